/* Makes a tree, and finds a device in it by what it is compatible with. */
#undef NDEBUG
#include <assert.h>
#include <libfdt.h>

int main(void) {
  static uint64_t tree[128];
  assert(fdt_create_empty_tree(tree, sizeof tree) == 0 && memcmp(tree, "\xd0\x0d\xfe\xed", 4) == 0);
  int node = fdt_add_subnode(tree, 0, "serial@1000");
  assert(fdt_setprop_string(tree, node, "compatible", "ns16550") == 0 && fdt_setprop_u32(tree, node, "reg", 4096) == 0);
  assert(fdt_pack(tree) == 0 && fdt_check_full(tree, sizeof tree) == 0);
  node = fdt_node_offset_by_compatible(tree, -1, "ns16550");
  assert(node == fdt_path_offset(tree, "/serial") && memcmp(fdt_getprop(tree, node, "reg", NULL), "\0\0\x10\0", 4) == 0);
  assert(fdt_path_offset(tree, "/none") == -FDT_ERR_NOTFOUND);
  return 0;
}
