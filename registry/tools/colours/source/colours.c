#include "enums.h"
#include "lamp.h"
#include "marshal.h"

GClosureMarshal colours_marshaller = colours_marshal_VOID__INT_INT;

const char *hue_name(int hue) { return g_enum_get_value(g_type_class_ref(COLOURS_TYPE_HUE), hue)->value_nick; }

const char *method_name(void) { return colours_lamp_interface_info()->methods[0]->name; }
