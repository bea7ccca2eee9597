/* A copy of a signal with the same spectrum, and no correlation with it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/decorrelator.h"

void
upmix_decorrelator_init (UpmixDecorrelator *self, UpmixArena *arena,
    const UpmixDecorrelatorDesign *design, int rate)
{
  self->gain = design->gain;
  for (int i = 0; i < UPMIX_DECORRELATOR_LINES; i++)
    self->line[i] = upmix_delay_line_new (arena, design->seconds[i], rate);
}

void
upmix_decorrelator_clear (UpmixDecorrelator *self)
{
  for (int i = 0; i < UPMIX_DECORRELATOR_LINES; i++)
    upmix_delay_line_clear (self->line[i]);
}

void
upmix_decorrelator_run (UpmixDecorrelator *self, float *signal, size_t frames)
{
  const float gains[UPMIX_DECORRELATOR_LINES] = { 0, self->gain, -self->gain };

  for (int i = 0; i < UPMIX_DECORRELATOR_LINES; i++)
    upmix_delay_line_all_pass (self->line[i], gains[i], signal, frames);
}
