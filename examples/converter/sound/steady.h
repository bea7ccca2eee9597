/* Makes decoded sound continuous, with each sample at its own time.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

/* All times are in microseconds. */
typedef struct {
  /* These are for the caller to set. */
  gboolean (*emit) (gpointer data, const AVFrame *frame, GError **error);
  gpointer data;
  gboolean exact; /* a single missing frame counts, as there is a picture */

  gboolean started;
  gint64 start; /* the time of the first sample, once `started` */
  gint64 filled, cut; /* how much silence was put in, and sound taken out */

  GQueue frames;
  gdouble received; /* the length of all frames, without any correction */
  gint64 previous; /* the last frame's lateness, after the corrections */
} Steady;

/* Takes the frame's contents. Without a time, it follows the frame before.
 * Returns how far it lies from where it should. */
gint64 steady_add (Steady *steady, AVFrame *frame, gint64 time);
/* Takes the last frame to be where it should, and so those after it too. */
void steady_accept_last (Steady *steady);
/* Shortens the last frame, if it reaches over that time. */
void steady_end_at (Steady *steady, gint64 end);
/* Emits the frames whose place is certain, or all of them. */
gboolean steady_flush (Steady *steady, gboolean all, GError **error);
void steady_clear (Steady *steady);
