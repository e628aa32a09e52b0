/* Finds this program's code in its own file, and compresses a section of a new one. */
#undef NDEBUG
#include <assert.h>
#include <fcntl.h>
#include <gelf.h>
#include <string.h>

int main(int argc, char **argv) {
  assert(elf_version(EV_CURRENT) == EV_CURRENT);
  Elf *elf = elf_begin(open(argv[0], O_RDONLY), ELF_C_READ, NULL);
  size_t names;
  assert(gelf_getclass(elf) == (sizeof(void *) == 8 ? ELFCLASS64 : ELFCLASS32) && elf_getshdrstrndx(elf, &names) == 0);
  GElf_Shdr header;
  Elf_Scn *section = NULL;
  do assert((section = elf_nextscn(elf, section)) && gelf_getshdr(section, &header));
  while (strcmp(elf_strptr(elf, names, header.sh_name), ".text") != 0);
  assert(header.sh_flags & SHF_EXECINSTR);

  static char text[4096] = "hello";
  elf = elf_begin(creat("new.o", 0600), ELF_C_WRITE, NULL);
  elf32_newehdr(elf)->e_ident[EI_DATA] = ELFDATA2MSB;
  section = elf_newscn(elf);
  elf32_getshdr(section)->sh_type = SHT_PROGBITS;
  *elf_newdata(section) = (Elf_Data){.d_buf = text, .d_size = sizeof text, .d_version = EV_CURRENT, .d_align = 1};
  assert(elf_compress(section, ELFCOMPRESS_ZLIB, 0) == 1 && elf32_getshdr(section)->sh_size < 100);
  assert(elf_compress(section, 0, 0) == 1 && memcmp(elf_getdata(section, NULL)->d_buf, text, sizeof text) == 0);
  return 0;
}
