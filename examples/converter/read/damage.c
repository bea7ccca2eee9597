/* Tells the faults that spoil an input from those at its edges that do not.
 *
 * A recording of a broadcast begins and ends in the middle of a frame, and
 * those frames stay with it when it is copied into another container.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/damage.h"

void
damage_advance (Damage *damage, DamageStream *state, const AVStream *stream,
    const AVPacket *packet, gboolean jumped)
{
  if (jumped) {
    g_clear_pointer (&state->doubt.cause, g_free);
    state->edge = state->played;
  }
  if (state->doubt.cause && !damage->first.cause
      && state->played > state->doubt.time + damage->margin) {
    damage->first = state->doubt;
    state->doubt.cause = NULL;
  }
  if (stream->codecpar->codec_type != AVMEDIA_TYPE_SUBTITLE)
    state->played += libav_to_time (stream, MAX (packet->duration, 0));
  damage->time = MAX (damage->time, state->played);
  damage->position = packet->pos >= 0 ? packet->pos : damage->position;
}

void
damage_add (Damage *damage, const gchar *cause)
{
  if (!damage->first.cause)
    damage->first = (Fault){ g_strdup (cause), damage->time, damage->position };
}

void
damage_suspect (Damage *damage, DamageStream *state, const gchar *cause)
{
  if (!state->doubt.cause && state->played > state->edge + damage->margin)
    state->doubt = (Fault){ g_strdup (cause), state->played, damage->position };
}

gchar *
damage_describe (const Damage *damage)
{
  const Fault *fault = &damage->first;
  g_autofree gchar *time = common_format_time (fault->time * GST_USECOND);

  return g_strdup_printf (_ ("at %s.%d (byte %lld), %s"), time,
      (gint) (fault->time / (SECOND / 10) % 10), (long long) fault->position,
      fault->cause);
}
