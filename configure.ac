AC_PREREQ([2.69])
AC_INIT([Minibase], [1.0.0], [], [minibase])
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
PKG_PROG_PKG_CONFIG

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
PKG_CHECK_MODULES([XXHASH], [libxxhash >= 0.8.0])
AC_CHECK_HEADERS([valgrind/memcheck.h])

dnl ---- What goes beyond POSIX. base/platform.c has a fallback for each.

AC_ARG_ENABLE([fallbacks], [AS_HELP_STRING([--enable-fallbacks],
  [use nothing beyond POSIX that has a fallback, in order to test the fallbacks])])
AS_IF([test "$enable_fallbacks" != yes], [
  AC_CHECK_FUNCS([clock_getcpuclockid fdatasync mallinfo2 preadv pwritev renameat2 renamex_np \
    sched_getaffinity sched_getcpu])
  AC_CHECK_DECLS([O_TMPFILE, MADV_HUGEPAGE, _SC_PHYS_PAGES], [], [], [[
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
     AC_DEFINE([HAVE_WEAK_SYMBOLS], [1], [Define if a weak symbol may stay undefined.])],
    [AC_MSG_RESULT([no])])
])

dnl ---- The minibase program.

PKG_CHECK_MODULES([PROGRAM], [libzstd zlib libedit jansson])
AC_CHECK_LIB([csv], [csv_parse], [PROGRAM_LIBS="$PROGRAM_LIBS -lcsv"],
  [AC_MSG_ERROR([libcsv is missing (Debian and Ubuntu: libcsv-dev)])])
AC_CHECK_LIB([dl], [dlopen], [PROGRAM_LIBS="$PROGRAM_LIBS -ldl"])
AC_CHECK_LIB([m], [log], [PROGRAM_LIBS="$PROGRAM_LIBS -lm"])

dnl ---- Tests and labs. Nothing here is needed to build and install.

PKG_CHECK_MODULES([CUNIT], [cunit], [],
  [AC_MSG_WARN([CUnit is missing, so "make check" will not build (libcunit1-dev)])])
AC_PATH_PROG([VALGRIND], [valgrind])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin$PATH_SEPARATOR$PATH])

AC_CONFIG_FILES([Makefile minibase.pc minibase-uninstalled.pc])
AC_OUTPUT
