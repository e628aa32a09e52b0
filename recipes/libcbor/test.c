/* Encodes and decodes values from RFC 8949's examples. */
#undef NDEBUG
#include <assert.h>
#include <cbor.h>
#include <string.h>

int main(void) {
  unsigned char bytes[16];
  cbor_item_t *array = cbor_new_definite_array(2);
  assert(cbor_array_push(array, cbor_build_uint16(1000)) && cbor_array_push(array, cbor_build_string("IETF")));
  assert(cbor_serialize(array, bytes, sizeof bytes) == 9 && memcmp(bytes, "\x82\x19\x03\xe8\x64IETF", 9) == 0);
  struct cbor_load_result result;
  cbor_item_t *half = cbor_load((cbor_data) "\xf9\x3e\x00", 3, &result);
  assert(half && cbor_float_get_float(half) == 1.5);
  assert(!cbor_load(bytes, 8, &result) && result.error.code == CBOR_ERR_NOTENOUGHDATA);
  return 0;
}
