# Writes the header for version $1 and the Unicode tables, as lib/Makefile.am does.
set -e
: >version-etc.h
cd lib
set -- "$1" $(echo "$1" | tr . ' ')
sed "s/@VERSION@/$1/; s/@MAJOR_VERSION@/$2/; s/@MINOR_VERSION@/$3/; s/@PATCH_VERSION@/$4/
     s/@NUMBER_VERSION@/$(printf 0x%02x%02x%04x "$2" "$3" "$4")/" idn2.h.in >idn2.h
for program in gendata gentr46map; do $CC_FOR_BUILD -O1 -I.. -DSRCDIR='"."' $program.c -o $program; done
./gendata <Idna2008.txt >data.c
./gentr46map >tr46map_data.c
