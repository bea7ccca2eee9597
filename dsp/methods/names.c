/* What the methods are called.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "methods/method.h"

static const struct {
  const char *nick, *summary;
} names[UPMIX_METHOD_COUNT] = {
  [UPMIX_METHOD_AUTO] = { "auto", "The best available method" },
#define METHOD(id, name, nick, summary) [UPMIX_METHOD_##id] = { nick, summary },
#include "methods/list.h"
#undef METHOD
};

const char *
upmix_method_nick (UpmixMethod method)
{
  return (unsigned) method < UPMIX_METHOD_COUNT ? names[method].nick : NULL;
}

const char *
upmix_method_summary (UpmixMethod method)
{
  return (unsigned) method < UPMIX_METHOD_COUNT ? names[method].summary : NULL;
}
