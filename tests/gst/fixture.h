/* An element in a GstHarness, whose input and output are Sounds.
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
  GstClockTime origin; /* the timestamp from which `pushed` counts frames */
  guint64 pushed;
} Fixture;

/* Every element and mode that has to keep the base class's promises. */
typedef struct {
  const gchar *description;
  gint channels;
  GstClockTime lookahead; /* that it has at any frame size */
} Subject;

extern const Subject subjects[];
extern const gint subject_count;
/* The first so many, which include every element, give back their input, if
 * need be by the fold-down. */
extern const gint restoring_count;

#define assert_within(value, low, high) \
  fixture_assert_within (value, low, high, #value, __LINE__)
#define assert_below(value, high) assert_within (value, -INFINITY, high)
#define assert_near(value, wanted, margin) \
  assert_within (value, (wanted) - (margin), (wanted) + (margin))
void fixture_assert_within (
    double value, double low, double high, const gchar *what, gint line);

/* Sets caps for 48 kHz float, unless `channels` is 0. */
Fixture *fixture_new (const gchar *description, gint channels);
Fixture *fixture_for (gint subject);
void fixture_free (Fixture *fixture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Fixture, fixture_free)

void fixture_set (Fixture *fixture, const gchar *property, const gchar *value);
void fixture_set_format (Fixture *fixture, GstAudioFormat format,
    GstAudioLayout layout, gint rate, gint channels);
void fixture_event (Fixture *fixture, GstEvent *event);
void fixture_segment (Fixture *fixture, GstClockTime start, gdouble rate);
void fixture_flush (Fixture *fixture, GstClockTime start);

/* Returns a buffer whose timestamp follows on from the one before. */
GstBuffer *fixture_buffer (Fixture *fixture, Sound sound);
void fixture_push_buffer (Fixture *fixture, GstBuffer *buffer);
void fixture_push (Fixture *fixture, Sound sound, gsize block);

GstAudioInfo fixture_output_info (Fixture *fixture);
Sound fixture_read (const GstAudioInfo *info, GstBuffer *buffer);
/* Returns all output so far, and checks that it runs gapless from `start`. */
Sound fixture_pull (Fixture *fixture, GstClockTime start);
/* Pushes, ends the stream, and pulls. */
Sound fixture_run (Fixture *fixture, Sound sound);

/* Returns the text and debug part of the next error or warning, or NULL. */
gchar *fixture_complaint (GstBus *bus, GstMessageType type);
/* Plays to the end and returns the error, or NULL. */
gchar *fixture_play (GstElement *pipeline);

/* Folds the output down if it has other channels than the input had. */
Sound fixture_restore (Sound output, gint channels);
/* Sounds without clicks: a mix of tones, and noise with a panned source. */
Sound fixture_tones (gsize frames, gint channels);
Sound fixture_music (gsize frames, gint channels);

Suite *fixture_suite (const gchar *name, TCase **tcase);
