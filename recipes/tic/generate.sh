# Makes the headers and tables that tic and infocmp need, with the answers that configure gives on musl and macOS.
set -e
export AWK=awk
read -r _ release patch <VERSION
caps="$PWD/include/Caps $PWD/include/Caps-ncurses"

answers="NCURSES_MAJOR=${release%.*} NCURSES_MINOR=${release#*.} NCURSES_PATCH=$patch NCURSES_MOUSE_VERSION=2
  NCURSES_CONST=const NCURSES_INLINE=inline NCURSES_SIZE_T=short NCURSES_OSPEED=short NCURSES_SBOOL=char
  NCURSES_TPARM_ARG=intptr_t NCURSES_CH_T=cchar_t NCURSES_CCHARW_MAX=5 NCURSES_WRAP_PREFIX=_nc_ cf_cv_1UL=1U
  cf_cv_typeof_chtype=uint32_t cf_cv_typeof_mmask_t=uint32_t cf_cv_type_of_bool=uint8_t"
for name in HAVE_STDINT_H HAVE_TCGETATTR HAVE_TERMIOS_H HAVE_VSSCANF NCURSES_EXT_COLORS NCURSES_EXT_FUNCS NCURSES_XNAMES \
  NCURSES_SP_FUNCS NCURSES_TPARM_VARARGS NCURSES_USE_DATABASE NEED_WCHAR_H cf_cv_header_stdbool_h; do
  answers="$answers $name=1"
done
for answer in $answers; do echo "s/@${answer%=*}@/${answer#*=}/g"; done >answers.sed
echo 's/@[A-Za-z][A-Za-z_0-9]*@/0/g' >>answers.sed

cd include
for name in curses.h MKterm.h.awk unctrl.h termcap.h ncurses_dll.h; do sed -f ../answers.sed $name.in >$name; done
{
  echo '#pragma once'
  for name in ACCESS BIG_CORE DIRENT_H FCNTL_H GETCWD GETOPT GETTIMEOFDAY LIMITS_H LINK LOCALE_H LONG_FILE_NAMES \
    INIT_EXTENDED_COLOR MBLEN MBTOWC SETENV \
    MKSTEMP NANOSLEEP POLL POLL_H REMOVE SIGACTION SNPRINTF STRDUP STRSTR SYMLINK SYS_IOCTL_H SYS_PARAM_H SYS_STAT_H \
    SYS_TIME_H SYS_TIME_SELECT SYS_TYPES_H TCGETATTR TERMIOS_H TSEARCH UNISTD_H UNLINK VSNPRINTF WCHAR_H WCTYPE_H; do
    echo "#define HAVE_$name 1"
  done
  for name in MIXEDCASE_FILENAMES NCURSES_EXT_FUNCS NCURSES_EXT_COLORS NCURSES_SP_FUNCS NCURSES_WIDECHAR \
    NCURSES_XNAMES STDC_HEADERS USE_ROOT_ACCESS USE_ROOT_ENVIRON USE_SETUID_ENVIRON USE_WIDEC_SUPPORT; do
    echo "#define $name 1"
  done
  echo "#define NCURSES_VERSION_STRING \"$release.$patch\""
  echo "#define NCURSES_PATCHDATE $patch"
  echo "#define NCURSES_PATHSEP ':'"
  echo '#define TERMINFO "/usr/share/terminfo"'
  echo '#define SIG_ATOMIC_T volatile sig_atomic_t'
  sh MKncurses_def.sh ncurses_defs
} >ncurses_cfg.h
{ sh MKkey_defs.sh $caps; cat curses.wide; sed -f ../answers.sed curses.tail; } >>curses.h
awk -f MKterm.h.awk $caps >term.h
sh MKhashsize.sh $caps >hashsize.h
sh MKparametrized.sh $caps >parametrized.h

cd ../ncurses
for table in names codes; do awk -f tinfo/MK$table.awk bigstrings=1 $caps >$table.c; done
echo | awk -f base/MKunctrl.awk bigstrings=1 >unctrl.c
for program in make_hash make_keys; do cc -w -DUSE_BUILD_CC -I. -I../include tinfo/$program.c -o $program; done
USE_SIGWINCH=0 sh tinfo/MKkeys_list.sh $caps | sort >keys.list
./make_keys keys.list >init_keytry.h
awk -f base/MKkeyname.awk use_sigwinch=0 bigstrings=1 keys.list >lib_keyname.c
sh tinfo/MKcaptab.sh awk 1 tinfo/MKcaptab.awk $caps >comp_captab.c
sh tinfo/MKuserdefs.sh awk 1 $caps >comp_userdefs.c
sh tinfo/MKfallback.sh - - - - >fallback.c

cd ../progs
sh MKtermsort.sh awk ../include/Caps >termsort.h
cat >transform.h <<END
#include <progs.priv.h>
extern bool same_program(const char *, const char *);
#define PROG_CAPTOINFO "captoinfo"
#define PROG_INFOTOCAP "infotocap"
END
