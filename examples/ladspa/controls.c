/* The settings of libupmix as LADSPA's control ports.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "controls.h"

#include <math.h>

/* Every setting that can change while the sound plays, and that has an effect
 * with stereo input, the default method and no height speakers.
 *
 * Hosts address them by number, and PulseAudio and applyplugin insist on one
 * value for each. So neither their order nor their count may ever change: more
 * controls need new labels. */
static const char *const names[] = {
  "surround",
  "dialogue-gain",
  "lfe",
  "center",
  "wrap",
  "width",
  "ambience-gain",
  "envelopment",
  "steering",
  "rear-ratio",
  "dialogue-ratio",
  "matrix-decode",
  "fill",
  "front-gain",
  "center-gain",
  "rear-gain",
  "rear-delay",
  "rear-low-pass",
  "decorrelate",
  "lfe-cutoff",
  "lfe-gain",
  "match-loudness",
  "guard",
  "ceiling",
  "true-peak",
  "surround-fold-down",
};
_Static_assert(sizeof names / sizeof *names == CONTROL_COUNT, "one name each");

const UpmixSetting *
control_setting (int number)
{
  return upmix_setting_find (names[number]);
}

static bool
is_switch (const UpmixSetting *setting)
{
  return setting->whole && setting->minimum == 0 && setting->maximum == 1;
}

/* A default can be a few constants, a bound, or a point so many quarters of the
 * way between the bounds. For any other, the upper bound is raised until the
 * default lies at such a point. That keeps the element's units, and what the
 * range gains is clamped. */
LADSPA_PortRangeHint
control_hint (const UpmixSetting *setting)
{
  double low = setting->minimum, high = setting->maximum;
  double initial = setting->initial;
  int hints = LADSPA_HINT_BOUNDED_BELOW | LADSPA_HINT_BOUNDED_ABOVE;

  if (is_switch (setting))
    hints = LADSPA_HINT_TOGGLED;
  else if (setting->whole)
    hints |= LADSPA_HINT_INTEGER;

  if (initial == 0) {
    hints |= LADSPA_HINT_DEFAULT_0;
  } else if (initial == 1) {
    hints |= LADSPA_HINT_DEFAULT_1;
  } else if (initial == low) {
    hints |= LADSPA_HINT_DEFAULT_MINIMUM;
  } else if (initial >= (low + high) / 2) {
    hints |= LADSPA_HINT_DEFAULT_MIDDLE;
    high = low + 2 * (initial - low);
  } else {
    hints |= LADSPA_HINT_DEFAULT_LOW;
    high = low + 4 * (initial - low);
  }
  return (LADSPA_PortRangeHint){ hints, (float) low, (float) high };
}

bool
control_apply (
    const UpmixSetting *setting, LADSPA_Data port, UpmixConfig *config)
{
  double value = isnan (port) ? setting->initial : port;

  if (is_switch (setting))
    value = value > 0;
  else if (setting->whole)
    value = round (value);
  value = fmin (fmax (value, setting->minimum), setting->maximum);

  return value != upmix_setting_get (setting, config)
      && upmix_setting_set (setting, config, value) == UPMIX_OK;
}
