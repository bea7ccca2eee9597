/* The version, in each of the places that give it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

#include <stdio.h>
#include <string.h>

#if !UPMIX_CHECK_VERSION(0, 2, 0) || !UPMIX_CHECK_VERSION(0, 1, 99)
#error "a version check must work in the preprocessor"
#endif

TEST (the_header_the_library_and_the_project_agree)
{
  char joined[32];

  snprintf (joined, sizeof joined, "%d.%d.%d", UPMIX_VERSION_MAJOR,
      UPMIX_VERSION_MINOR, UPMIX_VERSION_MICRO);
  EXPECT (strcmp (joined, PROJECT_VERSION) == 0);
  EXPECT (strcmp (UPMIX_VERSION, PROJECT_VERSION) == 0);
  EXPECT (strcmp (upmix_version (), PROJECT_VERSION) == 0);
}

TEST (a_later_version_fails_the_check)
{
  const int major = UPMIX_VERSION_MAJOR, minor = UPMIX_VERSION_MINOR;

  EXPECT (UPMIX_CHECK_VERSION (major, minor, UPMIX_VERSION_MICRO));
  EXPECT (!UPMIX_CHECK_VERSION (major, minor, UPMIX_VERSION_MICRO + 1));
  EXPECT (!UPMIX_CHECK_VERSION (major, minor + 1, 0));
  EXPECT (!UPMIX_CHECK_VERSION (major + 1, 0, 0));
}
