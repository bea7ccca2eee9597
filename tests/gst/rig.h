/* An element in a GstHarness, fed and read as Sounds.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "sound.h"

#include <gst/audio/audio.h>
#include <gst/check/check.h>
#include <math.h>

typedef struct {
  GstHarness *harness;
  GstElement *element;
  GstBus *bus;
  GstAudioInfo info;
  GstClockTime origin; /* of the frame count */
  guint64 pushed;
} Rig;

/* Every element and mode that has to keep the base class's promises. With
 * these settings each gives back its input, if need be by the fold-down. */
typedef struct {
  const gchar *description;
  gint channels;
} Subject;

extern const Subject subjects[];
extern const gint subject_count;

#define assert_within(value, low, high) \
  rig_assert_within (value, low, high, #value, __LINE__)
#define assert_below(value, high) assert_within (value, -INFINITY, high)
#define assert_near(value, wanted, margin) \
  assert_within (value, (wanted) - (margin), (wanted) + (margin))
void rig_assert_within (
    double value, double low, double high, const gchar *what, gint line);

/* For 48 kHz float. With 0 channels there are no caps yet. */
Rig *rig_new (const gchar *description, gint channels);
Rig *rig_for (gint subject);
void rig_free (Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

void rig_set (Rig *rig, const gchar *property, const gchar *value);
void rig_set_format (Rig *rig, GstAudioFormat format, GstAudioLayout layout,
    gint rate, gint channels);
void rig_event (Rig *rig, GstEvent *event);
void rig_segment (Rig *rig, GstClockTime start, gdouble rate);
void rig_flush (Rig *rig, GstClockTime start);

/* Stamped to follow the buffer before. */
GstBuffer *rig_buffer (Rig *rig, Sound sound);
void rig_push_buffer (Rig *rig, GstBuffer *buffer);
void rig_push (Rig *rig, Sound sound, gsize block);

GstAudioInfo rig_output_info (Rig *rig);
Sound rig_read (const GstAudioInfo *info, GstBuffer *buffer);
/* All that has come out, which must run without a gap from `start`. */
Sound rig_pull (Rig *rig, GstClockTime start);
/* Pushes, ends the stream, and pulls. */
Sound rig_run (Rig *rig, Sound sound);

/* The text of the next error or warning, with its debug part, or NULL. */
gchar *rig_complaint (GstBus *bus, GstMessageType type);
/* Plays to the end and returns the error, or NULL. */
gchar *rig_play (GstElement *pipeline);

/* The input again, if the output is an upmix of it. */
Sound rig_restore (Sound output, gint channels);
/* Sounds without clicks: a mix of tones, and noise with a panned source. */
Sound rig_tones (gsize frames, gint channels);
Sound rig_music (gsize frames, gint channels);

Suite *rig_suite (const gchar *name, TCase **tcase);
