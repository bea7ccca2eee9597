/* An input as a row of packets, which ends in an error if it is damaged.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/read/input.h"

#include "converter/read/avi.h"
#include "converter/read/bare.h"
#include "converter/read/damage.h"
#include "converter/read/joins.h"
#include "converter/read/reader.h"

#include <libavutil/opt.h>

/* How far from the ends of a stream a broken frame is no damage. */
#define EDGE (100 * MILLISECOND)
#define RECORDING_EDGE (500 * MILLISECOND)
/* Encoders disagree on whether an MP3's own header counts as a frame. */
#define MP3_TOLERANCE (75 * MILLISECOND)

typedef struct {
  JoinsStream joins;
  DamageStream damage;
  AviStream avi;
  gint64 ticks; /* the sum of the packets' durations */
} StreamState;

struct _Input {
  Reader reader;
  gboolean salvage;
  gboolean bare, broadcast, avi; /* the kind of its format */
  gboolean recorded; /* it may begin and end in the middle of a frame */
  StreamState *streams;
  Bare frames;
  Joins joins;
  Damage damage;
};

Input *
input_open (const gchar *path, gboolean salvage, Notes *notes, GError **error)
{
  g_autoptr (Input) input = g_new0 (Input, 1);

  if (!reader_open (&input->reader, path, salvage, notes, error))
    return NULL;
  input->salvage = salvage;
  input->bare = input_is (input, BARE_FORMATS);
  input->broadcast = input_is (input, BROADCAST_FORMATS);
  input->avi = input_is (input, "avi");
  input->recorded =
      input->broadcast || (input->bare && !input->reader.starts_with_frame);
  input->damage.margin = input->recorded ? RECORDING_EDGE : EDGE;
  input->streams = g_new0 (StreamState, input->reader.count);
  return g_steal_pointer (&input);
}

AVFormatContext *
input_get_context (Input *input)
{
  return input->reader.first.context;
}

const Matroska *
input_get_matroska (Input *input)
{
  return &input->reader.matroska;
}

gboolean
input_is (Input *input, const gchar *names)
{
  return demuxer_is (&input->reader.first, names);
}

/* Other demuxers would not notice a cut in a packet that they skip. */
void
input_skip (Input *input, AVStream *stream)
{
  if (input->broadcast || input_is (input, "mov"))
    stream->discard = AVDISCARD_ALL;
}

gint64
input_find_start (Input *input, const AVStream *stream)
{
  return libav_to_time (stream, reader_find_start (&input->reader, stream));
}

static gboolean
is_shorter_than_declared (Input *input)
{
  gint sound = av_find_best_stream (
      input_get_context (input), AVMEDIA_TYPE_AUDIO, -1, -1, NULL, 0);

  return sound >= 0
      && libav_to_time (input_get_context (input)->streams[sound],
             input->reader.first.declared - input->streams[sound].ticks)
      > (input_is (input, "mp3") ? MP3_TOLERANCE : 0);
}

/* A fault in the last packet of a file that is too short is only a symptom. */
static void
blame_packet (Input *input, const gchar *cause)
{
  gboolean cut = !reader_peek (&input->reader)
      && (input->bare || reader_is_cut (&input->reader)
          || framing_finish (input->reader.framing)
          || is_shorter_than_declared (input));

  damage_add (&input->damage, cut ? _ ("it is cut off") : cause);
}

void
input_complain (Input *input, gint index, const gchar *cause)
{
  const AVStream *stream = input_get_context (input)->streams[index];
  gboolean from_broadcast =
      av_match_name (avcodec_get_name (stream->codecpar->codec_id),
          "mp2,mp3,aac,aac_latm,ac3,eac3,dts");

  /* In a container, the end of the file is checked apart from its frames. */
  if (input->recorded || (from_broadcast && !input->bare))
    damage_suspect (&input->damage, &input->streams[index].damage, cause);
  else
    blame_packet (input, cause);
}

static void
add_fault (Input *input, const gchar *detail, gint64 position)
{
  g_autofree gchar *cause = g_strdup_printf (_ ("it is damaged (%s)"), detail);

  input->damage.position = position;
  damage_add (&input->damage, cause);
}

/* The demuxer reads ahead, so its faults count once this byte has passed them.
 */
static void
collect_faults (Input *input, gint64 position)
{
  const Demuxer *demuxer = input->reader.demuxer;
  gint64 hole = input->reader.ogg ? ogg_take_hole (input->reader.ogg) : 0;
  gint64 stop;
  const gchar *fault = framing_get_fault (input->reader.framing, &stop);

  if (hole)
    add_fault (input, _ ("a page is missing"), hole);
  if (fault && position >= stop)
    add_fault (input, fault, stop);
  if (demuxer->complaint && position >= demuxer->complaint_position)
    add_fault (input, demuxer->complaint, demuxer->complaint_position);
}

static gboolean
is_whole (Input *input, const AVStream *stream, const AVPacket *packet)
{
  if (input->bare && !bare_is_whole (&input->frames, stream, packet))
    return FALSE;
  /* These are read in blocks, and so the last is short even in a whole file. */
  return !(packet->flags & AV_PKT_FLAG_CORRUPT)
      || input_is (input, "wav,w64,aiff,caf,au,loas,ac3,eac3,dts");
}

/* Returns FALSE if the packet holds nothing of use. */
static gboolean
inspect (Input *input, const AVStream *stream, AVPacket *packet)
{
  StreamState *state = &input->streams[packet->stream_index];
  gboolean jumped = input->broadcast
      && joins_apply (&input->joins, &state->joins, stream, packet);

  if (input->avi)
    avi_count_frames (&state->avi, stream, packet);
  if (input->bare && !bare_strip (&input->frames, stream, packet))
    return FALSE;
  /* After the whole of a declared length, any number of zeros is padding. */
  if (input->bare && !packet->data[0] && input->reader.first.declared > 0
      && !is_shorter_than_declared (input))
    return FALSE;
  collect_faults (input, packet->pos);
  damage_advance (&input->damage, &state->damage, stream, packet, jumped);
  state->ticks += packet->duration;
  if (jumped)
    notes_warn (
        input->reader.notes, _ ("its timestamps jump; the parts were joined"));
  if (input->avi && !avi_follows_index (&state->avi, stream, packet))
    blame_packet (input, _ ("a chunk is missing"));
  if (is_whole (input, stream, packet))
    return TRUE;
  if (input->recorded)
    input_complain (input, packet->stream_index, _ ("a packet is incomplete"));
  else
    blame_packet (input, _ ("a packet is incomplete"));
  return TRUE;
}

static gboolean
ends_abruptly (Input *input)
{
  gint64 size = input->reader.source.size, packet_size = 0;

  for (guint i = 0; i < input->reader.count; i++)
    if (input->streams[i].damage.doubt.cause)
      return TRUE;
  /* Only a transport stream has this option. */
  av_opt_get_int (input_get_context (input), "ts_packetsize",
      AV_OPT_SEARCH_CHILDREN, &packet_size);
  return packet_size > 0 && (size - input->damage.position) % packet_size != 0;
}

static void
check_end (Input *input)
{
  const Reader *reader = &input->reader;
  const Demuxer *demuxer = reader->demuxer;
  gint64 end = reader->ogg ? reader->source.position : reader->source.size;
  gboolean in_mid_unit = framing_finish (reader->framing);
  gboolean cut = reader_is_cut (reader) || (in_mid_unit && !input->recorded);

  /* After the whole of a declared length there are only tags to stumble on. */
  if (demuxer->declared > 0)
    cut |= is_shorter_than_declared (input);
  else if (demuxer->complaint && end >= 0 && demuxer->complaint_position >= end)
    cut |= !input->recorded;
  else if (!cut)
    collect_faults (input, G_MAXINT64);
  if (reader->second)
    add_fault (input, _ ("another file is joined to it"), reader->second);
  if (input->recorded && (in_mid_unit || ends_abruptly (input)))
    notes_warn (reader->notes, _ ("it ends in mid-frame, as recordings do"));
  if (cut) {
    input->damage.position = end >= 0 ? end : reader->source.position;
    damage_add (&input->damage, _ ("it is cut off"));
  }
}

static gboolean
next_packet (
    Input *input, AVPacket *packet, const AVStream **stream, GError **error)
{
  Reader *reader = &input->reader;

  while (input->salvage || !input->damage.first.cause) {
    g_autoptr (AVPacket) next = reader_next (reader);
    g_autoptr (GError) bad_link = NULL;

    if (next) {
      *stream = reader->demuxer->context->streams[next->stream_index];
      if (!inspect (input, *stream, next))
        continue;
      av_packet_move_ref (packet, next);
      return wav_check_packet (&reader->wav, packet, error);
    }
    check_end (input);
    if (!reader_next_link (reader, &bad_link)) {
      if (bad_link)
        damage_add (&input->damage, bad_link->message);
      break;
    }
  }
  return FALSE;
}

gboolean
input_read (
    Input *input, AVPacket *packet, const AVStream **stream, GError **error)
{
  Reader *reader = &input->reader;
  g_autofree gchar *damage = NULL;

  if (next_packet (input, packet, stream, error))
    return TRUE;
  if (!reader_check (reader, error)
      || (!input->salvage
          && !wav_check_length (&reader->wav, &reader->source, error))
      || !input->damage.first.cause)
    return FALSE;
  damage = damage_describe (&input->damage);
  if (input->salvage)
    notes_warn (reader->notes, _ ("%s; what could be read was kept"), damage);
  else
    common_fail (error, _ ("%s; --salvage keeps what can be read"), damage);
  return FALSE;
}

gdouble
input_get_progress (Input *input)
{
  const Source *source = &input->reader.source;
  gint64 position =
      input->reader.ogg ? source->position : input->damage.position;

  return source->seekable ? (gdouble) position / source->size : -1;
}

void
input_free (Input *input)
{
  for (guint i = 0; i < input->reader.count; i++)
    g_free (input->streams[i].damage.doubt.cause);
  g_free (input->streams);
  g_free (input->damage.first.cause);
  bare_clear (&input->frames);
  reader_close (&input->reader);
  g_free (input);
}
