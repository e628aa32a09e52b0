/* Shapes Arabic with a font whose glyphs are numbered as Unicode is, and checks the joined forms and their order. */
#undef NDEBUG
#include <assert.h>
#include <hb.h>

static hb_bool_t same(hb_font_t *font, void *data, hb_codepoint_t character, hb_codepoint_t *glyph, void *more) {
  *glyph = character;
  return 1;
}

int main(void) {
  hb_font_funcs_t *functions = hb_font_funcs_create();
  hb_font_funcs_set_nominal_glyph_func(functions, same, 0, 0);
  hb_font_t *font = hb_font_create(hb_face_builder_create());
  hb_font_set_funcs(font, functions, 0, 0);
  hb_buffer_t *buffer = hb_buffer_create();
  hb_buffer_add_utf8(buffer, "\u0628\u0628\u0628", -1, 0, -1);
  hb_buffer_guess_segment_properties(buffer);
  assert(hb_buffer_get_script(buffer) == HB_SCRIPT_ARABIC && hb_buffer_get_direction(buffer) == HB_DIRECTION_RTL);
  hb_shape(font, buffer, 0, 0);
  unsigned count;
  hb_glyph_info_t *glyphs = hb_buffer_get_glyph_infos(buffer, &count);
  assert(count == 3 && glyphs[0].codepoint == 0xfe90 && glyphs[1].codepoint == 0xfe92 && glyphs[2].codepoint == 0xfe91);
  return 0;
}
