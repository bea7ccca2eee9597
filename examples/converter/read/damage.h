/* Tells the faults that spoil an input from those at its edges that do not.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/libav.h"

/* All times are in microseconds. */
typedef struct {
  gchar *cause; /* NULL if there is no fault */
  gint64 time, position;
} Fault;

typedef struct {
  gint64 played; /* how long the stream is so far */
  gint64 edge; /* that, at the last jump of its timestamps */
  Fault doubt; /* a fault that is harmless if the stream ends soon */
} DamageStream;

typedef struct {
  gint64 margin; /* how far the edges reach into a stream */
  gint64 time, position; /* of the last packet */
  Fault first;
} Damage;

/* Follows the reading. `jumped` marks a packet that begins a new recording. */
void damage_advance (Damage *damage, DamageStream *state,
    const AVStream *stream, const AVPacket *packet, gboolean jumped);
/* Records a fault at the last packet, unless there is an earlier one. */
void damage_add (Damage *damage, const gchar *cause);
/* Does so unless the packet turns out to lie at an edge of its stream. */
void damage_suspect (Damage *damage, DamageStream *state, const gchar *cause);
/* Returns a text that says where the first fault is, and what it is. */
gchar *damage_describe (const Damage *damage);
