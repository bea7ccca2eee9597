/* Gathers the kernels of one instruction set.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kernels/build.h"
#include "methods/method.h"

#define METHOD(id, name, nick, summary) \
  extern const UpmixSplitter KERNEL (name);
#include "methods/list.h"
#undef METHOD

static const UpmixSplitter *const splitters[] = {
#define METHOD(id, name, nick, summary) [UPMIX_METHOD_##id] = &KERNEL (name),
#include "methods/list.h"
#undef METHOD
};

const UpmixKernels KERNEL (kernels) = {
  .import = KERNEL (import),
  .export = KERNEL (export),
  .window = KERNEL (window),
  .unpack = KERNEL (unpack),
  .pack = KERNEL (pack),
  .overlap = KERNEL (overlap),
  .mix = KERNEL (mix),
  .weigh = KERNEL (weigh),
  .energy = KERNEL (energy),
  .peak = KERNEL (peak),
  .true_peaks = KERNEL (true_peaks),
  .weigh_center = KERNEL (weigh_center),
  .survey = KERNEL (survey),
  .separate = KERNEL (separate),
  .splitters = splitters,
};
