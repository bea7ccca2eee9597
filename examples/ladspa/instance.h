/* One running upmixer, as a LADSPA host drives it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "controls.h"

#define INPUT_COUNT 2

/* The outputs come last, so a port has the same number under every label. */
enum {
  PORT_CONTROLS,
  PORT_LATENCY = PORT_CONTROLS + CONTROL_COUNT,
  PORT_INPUTS,
  PORT_OUTPUTS = PORT_INPUTS + INPUT_COUNT,
  MAX_PORTS = PORT_OUTPUTS + UPMIX_MAX_OUTPUTS,
};

/* On an error it says why on standard error, sets errno and returns NULL. */
LADSPA_Handle instance_new (UpmixLayout layout, unsigned long rate);

/* These are the members of a LADSPA_Descriptor. */
void instance_connect_port (
    LADSPA_Handle handle, unsigned long port, LADSPA_Data *data);
void instance_activate (LADSPA_Handle handle);
void instance_run (LADSPA_Handle handle, unsigned long frames);
void instance_cleanup (LADSPA_Handle handle);
