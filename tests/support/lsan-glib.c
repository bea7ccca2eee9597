/* GLib replaces its first block of quarks, and never frees it. So LeakSanitizer
 * is told to ignore what the libraries allocate before the program starts. A
 * suppression could find that only with exact stack traces, which are slow.
 * Ask for those with ASAN_OPTIONS=fast_unwind_on_malloc=0 to trace a leak.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

__attribute__ ((section (".preinit_array"),
    used)) static void (*const before_the_libraries) (void) = __lsan_disable;

__attribute__ ((constructor)) static void
after_the_libraries (void)
{
  __lsan_enable ();
}
#endif
