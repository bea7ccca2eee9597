/* A small LADSPA host.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "host.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

const LADSPA_Descriptor *
host_find (const char *label)
{
  void *module = dlopen (getenv ("UPMIX_LADSPA"), RTLD_LAZY);
  LADSPA_Descriptor_Function describe =
      module ? dlsym (module, "ladspa_descriptor") : NULL;

  for (unsigned long i = 0; describe && describe (i); i++)
    if (strcmp (describe (i)->Label, label) == 0)
      return describe (i);
  abort ();
}

/* By ladspa.h, on a linear scale. */
static float
default_of (LADSPA_PortRangeHint range)
{
  EXPECT (!LADSPA_IS_HINT_LOGARITHMIC (range.HintDescriptor));
  switch (range.HintDescriptor & LADSPA_HINT_DEFAULT_MASK) {
    case LADSPA_HINT_DEFAULT_MINIMUM:
      return range.LowerBound;
    case LADSPA_HINT_DEFAULT_LOW:
      return range.LowerBound * 0.75f + range.UpperBound * 0.25f;
    case LADSPA_HINT_DEFAULT_MIDDLE:
      return range.LowerBound * 0.5f + range.UpperBound * 0.5f;
    case LADSPA_HINT_DEFAULT_0:
      return 0;
    case LADSPA_HINT_DEFAULT_1:
      return 1;
    default:
      abort ();
  }
}

bool
host_is_control_input (const Host *host, int port)
{
  return host->type->PortDescriptors[port]
      == (LADSPA_PORT_CONTROL | LADSPA_PORT_INPUT);
}

void
host_open (Host *host, const char *label, int rate)
{
  const LADSPA_Descriptor *type = host_find (label);
  int inputs = 0;

  *host = (Host){ type, type->instantiate (type, rate) };
  EXPECT (host->handle && type->PortCount <= MOST_PORTS);
  for (int port = 0; port < (int) type->PortCount; port++) {
    LADSPA_PortDescriptor kind = type->PortDescriptors[port];

    if (LADSPA_IS_PORT_CONTROL (kind))
      type->connect_port (host->handle, port, &host->values[port]);
    else if (LADSPA_IS_PORT_INPUT (kind))
      host->inputs[inputs++] = port;
    else
      host->outputs[host->channels++] = port;
    if (host_is_control_input (host, port))
      host->values[port] = default_of (type->PortRangeHints[port]);
  }
  type->activate (host->handle);
}

void
host_close (Host *host)
{
  host->type->cleanup (host->handle);
}

float *
host_port (Host *host, const char *name)
{
  for (unsigned long port = 0; port < host->type->PortCount; port++)
    if (strcmp (host->type->PortNames[port], name) == 0)
      return &host->values[port];
  abort ();
}

static void
play_block (Host *host, Sound in, Sound out, int shared)
{
  float *buffers[2 + UPMIX_MAX_OUTPUTS] = { NULL }, *outputs[UPMIX_MAX_OUTPUTS];
  const int channels = out.channels;

  for (int i = 0; i < COUNT (buffers); i++)
    buffers[i] = i < 2 + channels ? malloc (in.frames * sizeof (float)) : NULL;
  memcpy (outputs, buffers + 2, sizeof outputs);
  for (int c = 0; c < 2; c++) {
    for (size_t i = 0; i < in.frames; i++)
      buffers[c][i] = AT (in, i, c);
    host->type->connect_port (host->handle, host->inputs[c], buffers[c]);
    if (shared >= 0)
      outputs[(shared + c) % host->channels] = buffers[c];
  }
  for (int c = 0; c < channels; c++)
    host->type->connect_port (host->handle, host->outputs[c], outputs[c]);

  host->type->run (host->handle, in.frames);
  for (int c = 0; c < channels && outputs[c]; c++)
    for (size_t i = 0; i < in.frames; i++)
      AT (out, i, c) = outputs[c][i];
  for (int i = 0; i < COUNT (buffers); i++)
    free (buffers[i]);
}

Sound
host_play (Host *host, Sound in, size_t block, int shared)
{
  Sound out = sound_new (in.frames, host->channels);
  uint64_t seed = 1;

  for (size_t done = 0, count; done < in.frames; done += count) {
    count = block ? block : (size_t) pow (5000, random_uniform (&seed));
    count = count < in.frames - done ? count : in.frames - done;
    play_block (host, sound_slice (in, done, count),
        sound_slice (out, done, count), shared);
  }
  return out;
}

Sound
host_play_aligned (Host *host, Sound in)
{
  size_t delay = (size_t) *host_port (host, "latency");
  Sound out = host_play (host, sound_join (in, sound_new (delay, 2)), 0, -1);

  return sound_slice (out, delay, in.frames);
}
