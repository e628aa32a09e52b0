/* Loads a glyph from a bitmap font, and rasterises an outline with anti-aliasing. */
#undef NDEBUG
#include <assert.h>
#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_OUTLINE_H

static const char font[] =
    "STARTFONT 2.1\nFONT tiny\nSIZE 2 72 72\nFONTBOUNDINGBOX 8 2 0 0\n"
    "STARTPROPERTIES 5\nPIXEL_SIZE 2\nFONT_ASCENT 2\nFONT_DESCENT 0\n"
    "CHARSET_REGISTRY \"ISO10646\"\nCHARSET_ENCODING \"1\"\nENDPROPERTIES\nCHARS 1\n"
    "STARTCHAR A\nENCODING 65\nSWIDTH 1000 0\nDWIDTH 8 0\nBBX 8 2 0 0\nBITMAP\nA5\n3C\nENDCHAR\n"
    "ENDFONT\n";

static void load_glyph(FT_Library library) {
  FT_Face face;
  assert(FT_New_Memory_Face(library, (const FT_Byte *)font, sizeof font - 1, 0, &face) == 0);
  assert(FT_Select_Size(face, 0) == 0 && FT_Load_Char(face, 'A', FT_LOAD_RENDER) == 0);
  FT_Bitmap *glyph = &face->glyph->bitmap;
  assert(glyph->rows == 2 && glyph->buffer[0] == 0xa5 && glyph->buffer[glyph->pitch] == 0x3c);
}

static void rasterise(FT_Library library) {
  /* A rectangle of one and a half pixels, in units of 1/64. */
  FT_Vector corners[] = {{0, 0}, {0, 64}, {96, 64}, {96, 0}};
  FT_Outline outline;
  assert(FT_Outline_New(library, 4, 1, &outline) == 0);
  for (int i = 0; i < 4; i++) {
    outline.points[i] = corners[i];
    outline.tags[i] = FT_CURVE_TAG_ON;
  }
  outline.contours[0] = 3;
  unsigned char row[3] = {0};
  FT_Bitmap bitmap = {.rows = 1, .width = 3, .pitch = 3, .buffer = row, .num_grays = 256,
                      .pixel_mode = FT_PIXEL_MODE_GRAY};
  assert(FT_Outline_Get_Bitmap(library, &outline, &bitmap) == 0);
  assert(row[0] == 255 && (row[1] == 127 || row[1] == 128) && row[2] == 0);
}

int main(void) {
  FT_Library library;
  assert(FT_Init_FreeType(&library) == 0);
  load_glyph(library);
  rasterise(library);
  return 0;
}
