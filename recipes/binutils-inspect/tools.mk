# Builds the tools that only read files, for the formats and CPUs of tspkg's targets. They are apart from the recipe
# `binutils`, so that the first `strip` does not wait for the disassemblers. config.h holds configure's answers.

TOOLS = addr2line c++filt objdump readelf strings

# One reader for each format: with two, a file is "ambiguous". The first is the default.
VECTORS = x86_64_elf64 i386_elf32 arm_elf32_le aarch64_elf64_le riscv_elf64 mips_elf32_trad_le powerpc_elf64_le \
  s390_elf64 x86_64_pe x86_64_pei x86_64_pe_big i386_pe i386_pei x86_64_mach_o aarch64_mach_o
CPUS = i386 arm aarch64 riscv mips powerpc rs6000 s390

BFD = archive archive64 archures bfd bfdio binary cache coff-bfd compress corefile format hash ihex libbfd linker \
  merge opncls reloc section simple srec stab-syms stabs syms targets tekhex verilog dwarf1 dwarf2 \
  elf elf32 elf64 elflink elf-attrs elf-eh-frame elf-ifunc elf-nacl elf-properties elf-sframe elf-strtab elf-vxworks \
  elf32-i386 elf64-x86-64 elfxx-x86 elf32-arm elf64-aarch64 elfxx-aarch64 elf64-riscv elfxx-riscv \
  elf32-mips elfxx-mips ecofflink elf32-ppc elf64-ppc elf64-s390 \
  coffgen cofflink pe-i386 pei-i386 peigen pe-x86_64 pei-x86_64 pex64igen \
  mach-o mach-o-x86-64 mach-o-aarch64 $(CPUS:%=cpu-%)
IBERTY = argv choose-temp concat cp-demangle cp-demint cplus-dem d-demangle filename_cmp floatformat getopt getopt1 \
  getpwd hashtab hex lbasename lrealpath make-temp-file objalloc obstack rust-demangle \
  safe-ctype splay-tree unlink-if-ordinary vprintf-support xasprintf xatexit xexit xmalloc \
  xmemdup xstrdup xstrerror xstrndup xvasprintf
ZLIB = adler32 compress crc32 deflate inffast inflate inftrees trees zutil
COMMON = $(IBERTY:%=libiberty/%.o) $(ZLIB:%=zlib/%.o) libsframe/sframe.o libsframe/sframe-error.o \
  binutils/version.o
BFD_COMMON = $(BFD:%=bfd/%.o) binutils/bucomm.o binutils/filemode.o
OPCODES = disassemble dis-buf dis-init i386-dis arm-dis aarch64-asm aarch64-asm-2 aarch64-dis aarch64-dis-2 aarch64-opc \
  aarch64-opc-2 riscv-dis riscv-opc mips-dis mips-opc mips16-opc micromips-opc ppc-dis ppc-opc s390-dis s390-opc
DWARF = binutils/dwarf.o binutils/elfcomm.o binutils/demanguse.o libiberty/dwarfnames.o libsframe/sframe-dump.o

HEADERS = bfd/bfd.h bfd/bfdver.h bfd/targmatch.h bfd/elf32-target.h bfd/elf64-target.h
DEFINES = -DHAVE_CONFIG_H $(VECTORS:%=-DHAVE_%_vec)
INCLUDES = -I$(dir $(lastword $(MAKEFILE_LIST))) -Ibfd -Iinclude -Izlib -Ilibctf

all: $(TOOLS:%=bin/%)

bin/addr2line: binutils/addr2line.o $(BFD_COMMON)
bin/c++filt: binutils/cxxfilt.o $(BFD_COMMON)
bin/objdump: $(patsubst %,binutils/%.o,objdump prdbg rddbg debug stabs rdcoff) $(OPCODES:%=opcodes/%.o) $(DWARF) $(BFD_COMMON)
bin/readelf: binutils/readelf.o binutils/unwind-ia64.o $(DWARF)
bin/strings: binutils/strings.o $(BFD_COMMON)
$(TOOLS:%=bin/%): $(COMMON)
	mkdir -p bin
	$(CC) $(LDFLAGS) -s -o $@ $^ $(LDLIBS)

# Most of bfd is the linker's, which these tools never run: only the loops over every byte are worth optimising.
OPTIMISE = -O0
zlib/%.o libiberty/%.o bfd/libbfd.o bfd/hash.o: OPTIMISE = -O2

# With no built-in rules, make does not try to run yacc on a grammar that is newer than its parser.
MAKEFLAGS += --no-builtin-rules
.SECONDARY:
%.o: %.c $(HEADERS)
	$(CC) $(CFLAGS) $(OPTIMISE) -std=gnu11 -w $(DEFINES) $(INCLUDES) -c -o $@ $<

comma = ,
bfd/targets.o: DEFINES += -DDEFAULT_VECTOR=$(firstword $(VECTORS))_vec '-DSELECT_VECS=$(subst _vec &,_vec$(comma)&,$(VECTORS:%=&%_vec))'
bfd/archures.o: DEFINES += '-DSELECT_ARCHITECTURES=$(subst _arch &,_arch$(comma)&,$(CPUS:%=&bfd_%_arch))'
opcodes/disassemble.o: DEFINES += $(CPUS:%=-DARCH_%)

opcodes/s390-opc.o: opcodes/s390-opc.tab
opcodes/s390-opc.tab: opcodes/s390-mkopc.o
	$(CC) $(LDFLAGS) -o s390-mkopc $^
	./s390-mkopc <opcodes/s390-opc.txt >$@

bfd/bfd.h:
	sed 's/@supports_plugins@/0/; s/@wordsize@/64/; s/@bfd_default_target_size@/64/; s/@bfd_file_ptr@/int64_t/; s/@bfd_ufile_ptr@/uint64_t/' bfd/bfd-in2.h >$@
bfd/bfdver.h:
	sed 's/@bfd_version@/244000000/; s/@bfd_version_package@/"(GNU Binutils) "/; s/@bfd_version_string@/"2.44"/; s/@report_bugs_to@/""/' bfd/version.h >$@
bfd/targmatch.h:
	sed -f bfd/targmatch.sed bfd/config.bfd >$@
bfd/elf%-target.h:
	sed s/NN/$*/g bfd/elfxx-target.h >$@
bfd/elf64-aarch64.c bfd/elf64-riscv.c: bfd/elf64-%.c:
	sed s/NN/64/g bfd/elfnn-$*.c >$@
bfd/peigen.c bfd/pex64igen.c: bfd/%igen.c:
	sed s/XX/$*/g bfd/peXXigen.c >$@
