/* The methods by number: their names, and their code.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/method.h"

static const struct {
  const char *nick, *summary;
} names[UPMIX_METHOD_COUNT] = {
  [UPMIX_METHOD_AUTO] = { "auto", "The best available method" },
#define METHOD(id, name, nick, summary) [UPMIX_METHOD_##id] = { nick, summary },
#include "split/list.h"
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

const UpmixMethodClass *
upmix_method_find (UpmixMethod method, UpmixCpu cpu)
{
  switch (method == UPMIX_METHOD_AUTO ? UPMIX_METHOD_BEST : method) {
#define METHOD(id, name, nick, summary) \
  case UPMIX_METHOD_##id: \
    return FIND_KERNEL (cpu, name);
#include "split/list.h"
#undef METHOD
    default:
      return NULL;
  }
}
