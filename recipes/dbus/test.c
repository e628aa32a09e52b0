/* Sends a method call through the wire format and reads it back. */
#undef NDEBUG
#include <assert.h>
#include <dbus/dbus.h>
#include <string.h>

int main(void) {
  DBusMessage *call = dbus_message_new_method_call("org.example.A", "/a", "org.example.A", "Add");
  const char *text = "hello";
  dbus_int64_t number = -5000000000;
  assert(dbus_message_append_args(call, DBUS_TYPE_STRING, &text, DBUS_TYPE_INT64, &number, DBUS_TYPE_INVALID));
  dbus_message_set_serial(call, 7);
  char *wire;
  int size;
  assert(dbus_message_marshal(call, &wire, &size) && wire[1] == DBUS_MESSAGE_TYPE_METHOD_CALL);
  assert(!dbus_message_demarshal(wire, size - 1, NULL));
  DBusMessage *copy = dbus_message_demarshal(wire, size, NULL);
  assert(copy && dbus_message_is_method_call(copy, "org.example.A", "Add") && dbus_message_has_signature(copy, "sx"));
  text = NULL, number = 0;
  assert(dbus_message_get_args(copy, NULL, DBUS_TYPE_STRING, &text, DBUS_TYPE_INT64, &number, DBUS_TYPE_INVALID));
  assert(strcmp(text, "hello") == 0 && number == -5000000000);
  return 0;
}
