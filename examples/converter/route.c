/* Where the packets of one stream of the input go.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/route.h"

guint
route_count (const Route *route)
{
  return !!route->upmixed + !!route->copy + !!route->recoded
      + !!route->subtitles;
}

void
route_set_origin (const Route *route, gint64 origin)
{
  if (route->upmixed)
    track_set_origin (route->upmixed, origin);
  if (route->copy)
    copy_set_origin (route->copy, origin);
  if (route->recoded)
    track_set_origin (route->recoded, origin);
  if (route->subtitles)
    subtitles_set_origin (route->subtitles, origin);
}

gboolean
route_push (const Route *route, const AVStream *stream, const AVPacket *packet,
    GError **error)
{
  return (!route->upmixed || track_push (route->upmixed, stream, packet, error))
      && (!route->copy || copy_push (route->copy, stream, packet, error))
      && (!route->recoded || track_push (route->recoded, stream, packet, error))
      && (!route->subtitles
          || subtitles_push (route->subtitles, packet, error));
}

gboolean
route_finish (const Route *route, GError **error)
{
  return (!route->upmixed || track_finish (route->upmixed, error))
      && (!route->copy || copy_finish (route->copy, error))
      && (!route->recoded || track_finish (route->recoded, error))
      && (!route->subtitles || subtitles_finish (route->subtitles, error));
}

void
route_clear (Route *route)
{
  g_clear_pointer (&route->upmixed, track_free);
  g_clear_pointer (&route->summary, g_free);
  g_clear_pointer (&route->copy, copy_free);
  g_clear_pointer (&route->recoded, track_free);
  g_clear_pointer (&route->subtitles, subtitles_free);
  av_packet_free (&route->cover);
}
