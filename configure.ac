AC_PREREQ([2.69])
AC_INIT([Minibase], [1.1.0], [], [minibase])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_SRCDIR([include/minibase/minibase.h])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_AWK
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
dnl Position-independent code serves both libraries, so each file is compiled once.
LT_INIT([pic-only])
dnl Without pkg-config, each library is looked for where the compiler looks.
m4_ifdef([PKG_PROG_PKG_CONFIG], [PKG_PROG_PKG_CONFIG([0.9.0], [:])])
AC_DEFUN([MB_ASK_PKG_CONFIG], [
  AS_IF([test -z "${$1}" && test -n "$PKG_CONFIG"], [$1=`$PKG_CONFIG $2 $3 2>/dev/null`])
])

dnl MB_FIND_LIBRARY(PREFIX, MODULE, HEADER, LIBRARY, FUNCTION, IF-MISSING) adds to PREFIX_CFLAGS
dnl and PREFIX_LIBS.
AC_DEFUN([MB_FIND_LIBRARY], [
  mb_cflags= mb_libs= mb_saved_cppflags=$CPPFLAGS mb_saved_libs=$LIBS mb_found=no
  MB_ASK_PKG_CONFIG([mb_cflags], [--cflags], [$2])
  MB_ASK_PKG_CONFIG([mb_libs], [--libs], [$2])
  $1_CFLAGS="${$1_CFLAGS} $mb_cflags"
  $1_LIBS="${$1_LIBS} ${mb_libs:--l$4}"
  CPPFLAGS="$CPPFLAGS ${$1_CFLAGS}" LIBS="${$1_LIBS} $LIBS"
  AC_CHECK_HEADER([$3], [AC_CHECK_FUNC([$5], [mb_found=yes])])
  CPPFLAGS=$mb_saved_cppflags LIBS=$mb_saved_libs
  AS_IF([test $mb_found = no], [$6])
])

dnl ---- Compiler flags: each is used only if the compiler knows it.

AC_DEFUN([MB_TRY_CFLAGS], [
  for mb_flag in $2; do
    AC_MSG_CHECKING([whether $CC accepts $mb_flag])
    mb_saved_cflags=$CFLAGS
    CFLAGS="$CFLAGS -Werror $mb_flag"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int main(void) { return 0; }]])],
      [AC_MSG_RESULT([yes]); $1="${$1} $mb_flag"], [AC_MSG_RESULT([no])])
    CFLAGS=$mb_saved_cflags
  done
])
MB_TRY_CFLAGS([MB_CFLAGS], [-std=c11 -pthread -fvisibility=hidden -fno-semantic-interposition])
MB_TRY_CFLAGS([MB_CFLAGS], [-Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wvla \
  -Wstrict-prototypes -Wmissing-prototypes -Wno-format-truncation])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [MB_CFLAGS="$MB_CFLAGS -Werror"])

AC_ARG_ENABLE([sanitizer], [AS_HELP_STRING([--enable-sanitizer=LIST],
  [build with -fsanitize=LIST, such as address,undefined or thread])])
AS_CASE([$enable_sanitizer], [""|no], [SANITIZER=], [yes], [SANITIZER=address,undefined],
  [SANITIZER=$enable_sanitizer])
AS_IF([test -n "$SANITIZER"],
  [MB_CFLAGS="$MB_CFLAGS -fsanitize=$SANITIZER -fno-sanitize-recover=all -fno-omit-frame-pointer"])
AC_SUBST([SANITIZER])
AC_SUBST([MB_CFLAGS])

dnl ---- The library.

dnl xxHash is compiled in from its header, so the library links nothing but libc.
AC_ARG_VAR([XXHASH_CFLAGS], [C compiler flags that find xxhash.h])
MB_ASK_PKG_CONFIG([XXHASH_CFLAGS], [--cflags], [libxxhash])
mb_saved_cppflags=$CPPFLAGS
CPPFLAGS="$CPPFLAGS $XXHASH_CFLAGS"
AC_MSG_CHECKING([for xxhash.h 0.8 or later])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#include <xxhash.h>
#if XXH_VERSION_NUMBER < 800
#error The hash that the file format uses was not yet fixed.
#endif]])], [AC_MSG_RESULT([yes])],
  [AC_MSG_RESULT([no])
   AC_MSG_ERROR([xxhash.h 0.8 or later is missing. Install xxHash (libxxhash-dev), or name its
folder with XXHASH_CFLAGS=-Ifolder])])
CPPFLAGS=$mb_saved_cppflags
AC_CHECK_HEADERS([valgrind/memcheck.h])

dnl ---- What goes beyond POSIX. base/platform.c has a fallback for each.

AC_ARG_ENABLE([fallbacks], [AS_HELP_STRING([--enable-fallbacks],
  [use nothing beyond POSIX that has a fallback, in order to test the fallbacks])])
AS_IF([test "$enable_fallbacks" != yes], [
  AC_CHECK_FUNCS([clock_getcpuclockid fdatasync mallinfo2 preadv pwritev renameat2 renamex_np \
    sched_getaffinity])
  AC_CHECK_DECLS([F_OFD_SETLK, O_TMPFILE, MADV_HUGEPAGE, _SC_PHYS_PAGES], [], [], [[
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>]])
  AC_MSG_CHECKING([whether a weak symbol may stay undefined])
  AC_LINK_IFELSE([AC_LANG_SOURCE([[
#ifndef __ELF__
#error Other object formats need linker options for it.
#endif
extern void mb_absent(void) __attribute__((weak));
int main(void) { return mb_absent != 0; }]])],
    [AC_MSG_RESULT([yes])
     mb_weak_symbols=yes
     AC_DEFINE([HAVE_WEAK_SYMBOLS], [1], [Define if a weak symbol may stay undefined.])],
    [AC_MSG_RESULT([no])])
])
AS_IF([test "$mb_weak_symbols" != yes], [AC_SEARCH_LIBS([dlopen], [dl])])

dnl ---- The minibase program.

AC_ARG_ENABLE([program], [AS_HELP_STRING([--disable-program],
  [build the library alone, without the minibase program and the labs])], [], [enable_program=yes])
AC_SUBST([WITH_PROGRAM], [$enable_program])
AM_CONDITIONAL([PROGRAM], [test "$enable_program" != no])
AC_ARG_VAR([PROGRAM_CFLAGS], [further C compiler flags for the libraries of the program])
AC_ARG_VAR([PROGRAM_LIBS], [further linker flags for the libraries of the program])
AC_DEFUN([MB_PROGRAM_NEEDS], [MB_FIND_LIBRARY([PROGRAM], [$1], [$2], [$3], [$4],
  [AC_MSG_ERROR([the program needs lib$3 and $2. Run ./bootstrap to install them, or
build the library alone with --disable-program])])])
AS_IF([test "$enable_program" != no], [
  MB_PROGRAM_NEEDS([libxxhash], [xxhash.h], [xxhash], [XXH3_64bits])
  MB_PROGRAM_NEEDS([libzstd], [zstd.h], [zstd], [ZSTD_decompressStream])
  MB_PROGRAM_NEEDS([zlib], [zlib.h], [z], [inflate])
  MB_PROGRAM_NEEDS([libedit], [histedit.h], [edit], [el_init])
  MB_PROGRAM_NEEDS([jansson], [jansson.h], [jansson], [json_object])
  MB_PROGRAM_NEEDS([libcsv], [csv.h], [csv], [csv_parse])
  MB_PROGRAM_NEEDS([libutf8proc], [utf8proc.h], [utf8proc], [utf8proc_iterate])
  dnl These are part of the C library on some systems, and libraries of their own on others.
  mb_saved_libs=$LIBS LIBS=
  AC_SEARCH_LIBS([iconv_open], [iconv], [], [AC_MSG_ERROR([the program needs iconv])])
  AC_SEARCH_LIBS([dlopen], [dl])
  AC_SEARCH_LIBS([log], [m])
  PROGRAM_LIBS="$PROGRAM_LIBS $LIBS" LIBS=$mb_saved_libs
])

dnl A plug-in calls functions of the program that loads it, which macOS's linker must be told.
AS_CASE([$host_os], [darwin*], [PLUGIN_FLAGS='-shared -fPIC -undefined dynamic_lookup'],
  [PLUGIN_FLAGS='-shared -fPIC'])
AC_SUBST([PLUGIN_FLAGS])

dnl ---- Tests and labs. Nothing here is needed to build and install.

AC_ARG_VAR([CUNIT_CFLAGS], [further C compiler flags for CUnit])
AC_ARG_VAR([CUNIT_LIBS], [further linker flags for CUnit])
MB_FIND_LIBRARY([CUNIT], [cunit], [CUnit/CUnit.h], [cunit], [CU_add_test],
  [AC_MSG_WARN([CUnit is missing, so "make check" will not build (libcunit1-dev)])])

mb_lmdb=yes
MB_FIND_LIBRARY([LMDB], [lmdb], [lmdb.h], [lmdb], [mdb_env_create], [mb_lmdb=no LMDB_LIBS=])
AS_IF([test $mb_lmdb = yes], [AC_DEFINE([HAVE_LMDB], [1], [Define if tests can compare with LMDB.])])
AC_SUBST([LMDB_CFLAGS])
AC_SUBST([LMDB_LIBS])

mb_linker_wraps=no
AS_IF([test "$enable_fallbacks" != yes], [
  AC_MSG_CHECKING([whether the linker has --wrap])
  mb_saved_ldflags=$LDFLAGS
  LDFLAGS="$LDFLAGS -Wl,--wrap=getpid"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[int __real_getpid(void);]], [[return __real_getpid();]])],
    [mb_linker_wraps=yes
     AC_DEFINE([HAVE_LINKER_WRAP], [1], [Define if the linker has --wrap.])])
  LDFLAGS=$mb_saved_ldflags
  AC_MSG_RESULT([$mb_linker_wraps])
])
AM_CONDITIONAL([LINKER_WRAPS], [test $mb_linker_wraps = yes])
AC_PATH_PROG([VALGRIND], [valgrind])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin$PATH_SEPARATOR$PATH])

AC_CONFIG_FILES([Makefile minibase.pc minibase-uninstalled.pc
  minibase-testing.pc minibase-testing-uninstalled.pc])
AC_OUTPUT
