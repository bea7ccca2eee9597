/* One running upmixer, as a LADSPA host drives it.
 *
 * libupmix writes a hop at a time, and holds back a varying number of frames.
 * A host wants a frame for each frame. So the output passes through a queue,
 * which starts with as much silence as libupmix ever holds back. That is the
 * constant delay.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "instance.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  Upmix *upmix;
  UpmixConfig config;
  UpmixShape shape;
  const UpmixSetting *settings[CONTROL_COUNT];
  LADSPA_Data *ports[MAX_PORTS];
  atomic_bool restart;

  /* The queue has a plane of `capacity` frames for each channel. Those from
   * `start` to `end` have yet to go to the host. */
  size_t capacity, start, end;
  float queue[];
} Instance;

static LADSPA_Handle
refuse (unsigned long rate, UpmixStatus status)
{
  if (status == UPMIX_ERROR_SETTING)
    fprintf (stderr,
        "upmix-ladspa: the sample rate is %lu Hz, but must be from %d to %d\n",
        rate, UPMIX_MIN_RATE, UPMIX_MAX_RATE);
  else
    fprintf (stderr, "upmix-ladspa: %s\n", upmix_status_string (status));
  /* PipeWire takes its result from this, and would go on if it were 0. */
  errno = status == UPMIX_ERROR_MEMORY ? ENOMEM : EINVAL;
  return NULL;
}

LADSPA_Handle
instance_new (UpmixLayout layout, unsigned long rate)
{
  UpmixConfig config;
  UpmixShape shape;
  UpmixStatus status;
  Instance *self;
  size_t capacity;

  upmix_config_init (&config, sizeof config, UPMIX_KIND_MIXER);
  config.channels = INPUT_COUNT;
  config.layout = layout;
  status = upmix_setting_set (upmix_setting_find ("rate"), &config, rate);
  if (status == UPMIX_OK)
    status = upmix_config_shape (&config, &shape);
  if (status != UPMIX_OK)
    return refuse (rate, status);

  /* The delay, and one hop on top of it, which is shorter than a frame. */
  capacity = (size_t) shape.latency + shape.frame_size;
  self = malloc (sizeof *self + shape.channels * capacity * sizeof (float));
  if (!self)
    return refuse (rate, UPMIX_ERROR_MEMORY);
  *self = (Instance){
    .config = config, .shape = shape, .restart = true, .capacity = capacity
  };
  for (int i = 0; i < CONTROL_COUNT; i++)
    self->settings[i] = control_setting (i);

  status = upmix_create (&config, &self->upmix);
  if (status != UPMIX_OK) {
    free (self);
    return refuse (rate, status);
  }
  return self;
}

void
instance_cleanup (LADSPA_Handle handle)
{
  Instance *self = handle;

  /* FFmpeg also cleans up an instance that was refused. */
  if (self)
    upmix_destroy (self->upmix);
  free (self);
}

void
instance_connect_port (
    LADSPA_Handle handle, unsigned long port, LADSPA_Data *data)
{
  Instance *self = handle;

  if (port < MAX_PORTS)
    self->ports[port] = data;
}

static void
report_latency (const Instance *self)
{
  if (self->ports[PORT_LATENCY])
    *self->ports[PORT_LATENCY] = (LADSPA_Data) self->shape.latency;
}

/* PipeWire before 1.6 may call this while its other thread is still in run(),
 * so the reset is left to the next run(). Later releases read the latency right
 * after this call. */
void
instance_activate (LADSPA_Handle handle)
{
  Instance *self = handle;

  self->restart = true;
  report_latency (self);
}

static float *
queued (Instance *self, int channel, size_t frame)
{
  return self->queue + channel * self->capacity + frame;
}

static void
restart (Instance *self)
{
  upmix_reset (self->upmix);
  self->start = 0;
  self->end = self->shape.latency;
  for (int c = 0; c < self->shape.channels; c++)
    memset (queued (self, c, 0), 0, self->end * sizeof (float));
}

static void
read_controls (Instance *self)
{
  bool changed = false;

  for (int i = 0; i < CONTROL_COUNT; i++) {
    const LADSPA_Data *port = self->ports[PORT_CONTROLS + i];

    if (port)
      changed |= control_apply (self->settings[i], *port, &self->config);
  }
  if (changed)
    upmix_update (self->upmix, &self->config);
}

static void
move_queue_to_front (Instance *self)
{
  self->end -= self->start;
  for (int c = 0; c < self->shape.channels; c++)
    memmove (queued (self, c, 0), queued (self, c, self->start),
        self->end * sizeof (float));
  self->start = 0;
}

/* The frames are all read before any is written, so that the host may give an
 * output the buffer of an input. */
static void
exchange (Instance *self, size_t offset, size_t frames)
{
  UpmixBuffer input = { .stride = 1 }, output = { .stride = 1 };

  for (int c = 0; c < INPUT_COUNT; c++)
    input.channel[c] = self->ports[PORT_INPUTS + c] + offset;
  for (int c = 0; c < self->shape.channels; c++)
    output.channel[c] = queued (self, c, self->end);
  self->end += upmix_process (self->upmix, &input, frames, &output);

  for (int c = 0; c < self->shape.channels; c++)
    memcpy (self->ports[PORT_OUTPUTS + c] + offset,
        queued (self, c, self->start), frames * sizeof (float));
  self->start += frames;
}

void
instance_run (LADSPA_Handle handle, unsigned long frames)
{
  Instance *self = handle;

  if (atomic_exchange (&self->restart, false))
    restart (self);
  report_latency (self);

  for (size_t done = 0; done < frames;) {
    size_t count = upmix_frames_to_hop (self->upmix);

    /* Only a whole hop uses the settings, or adds to the queue. */
    if (count <= frames - done) {
      read_controls (self);
      move_queue_to_front (self);
    } else {
      count = frames - done;
    }
    exchange (self, done, count);
    done += count;
  }
}
