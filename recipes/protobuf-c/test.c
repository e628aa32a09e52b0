/* Packs and unpacks the example of the encoding guide, with a descriptor such as the generator writes. */
#undef NDEBUG
#include <assert.h>
#include <protobuf-c/protobuf-c.h>
#include <string.h>

typedef struct {
  ProtobufCMessage base;
  int32_t a;
  uint32_t b;
} Test;

static const ProtobufCFieldDescriptor fields[] = {
    {"a", 1, PROTOBUF_C_LABEL_REQUIRED, PROTOBUF_C_TYPE_INT32, 0, offsetof(Test, a)},
    {"b", 2, PROTOBUF_C_LABEL_REQUIRED, PROTOBUF_C_TYPE_FIXED32, 0, offsetof(Test, b)},
};
static const ProtobufCMessageDescriptor descriptor = {
    .magic = PROTOBUF_C__MESSAGE_DESCRIPTOR_MAGIC, .sizeof_message = sizeof(Test), .n_fields = 2, .fields = fields,
    .n_field_ranges = 1, .field_ranges = (const ProtobufCIntRange[]){{1, 0}, {0, 2}},
};

int main(void) {
  Test test = {PROTOBUF_C_MESSAGE_INIT(&descriptor), 150, 0x01020304};
  uint8_t wire[16];
  assert(protobuf_c_message_pack(&test.base, wire) == 8 && memcmp(wire, "\x08\x96\x01\x15\4\3\2\1", 8) == 0);
  Test *copy = (Test *)protobuf_c_message_unpack(&descriptor, NULL, 8, wire);
  assert(copy && copy->a == 150 && copy->b == test.b && !protobuf_c_message_unpack(&descriptor, NULL, 7, wire));
  return 0;
}
