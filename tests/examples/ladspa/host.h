/* A small LADSPA host, which loads the file that UPMIX_LADSPA names, and knows
 * of it only what its descriptors say.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "harness.h"

#include <ladspa.h>

#define MOST_PORTS 64

typedef struct {
  const LADSPA_Descriptor *type;
  LADSPA_Handle handle;
  float values[MOST_PORTS]; /* of the control ports */
  int inputs[2], outputs[UPMIX_MAX_OUTPUTS], channels; /* port numbers */
} Host;

const LADSPA_Descriptor *host_find (const char *label);

/* Instantiates and activates the plugin, with each control at its default. */
void host_open (Host *host, const char *label, int rate);
void host_close (Host *host);

/* The value of the control port of that name, input or output. */
float *host_port (Host *host, const char *name);
bool host_is_control_input (const Host *host, int port);

/* Plays stereo in blocks of that size, or of random sizes for 0. Every buffer
 * is just as long as its block. Unless `shared` is -1, that output has the left
 * input's buffer, and the one after it the right's. */
Sound host_play (Host *host, Sound in, size_t block, int shared);
/* Plays it with silence after it, and takes the reported delay off. */
Sound host_play_aligned (Host *host, Sound in);
