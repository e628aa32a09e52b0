/* Parses an fstab, and turns its options into the kernel's flags. */
#undef NDEBUG
#include <assert.h>
#include <libmount/libmount.h>
#include <string.h>

int main(void) {
  FILE *file = fopen("fstab", "w");
  assert(fputs("proc /proc proc defaults 0 0\nLABEL=data /my\\040data ext4 ro,nosuid 0 2\n", file) >= 0);
  assert(fclose(file) == 0);
  struct libmnt_table *table = mnt_new_table_from_file("fstab");
  assert(table && mnt_table_get_nents(table) == 2);
  struct libmnt_fs *entry = mnt_table_find_target(table, "/my data", MNT_ITER_FORWARD);
  const char *tag, *value;
  assert(entry && mnt_fs_get_tag(entry, &tag, &value) == 0 && strcmp(tag, "LABEL") == 0 && strcmp(value, "data") == 0);
  unsigned long flags = 0;
  assert(mnt_optstr_get_flags(mnt_fs_get_options(entry), &flags, mnt_get_builtin_optmap(MNT_LINUX_MAP)) == 0);
  assert(flags == (MS_RDONLY | MS_NOSUID));
  struct libmnt_context *context = mnt_new_context();
  assert(context && mnt_context_set_fs(context, entry) == 0 && strcmp(mnt_context_get_fstype(context), "ext4") == 0);
  return 0;
}
