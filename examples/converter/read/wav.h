/* The header of a WAV file, where libavformat misreads or distrusts it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "converter/read/source.h"

typedef struct {
  enum AVCodecID codec; /* of linear PCM, or else AV_CODEC_ID_NONE */
  gboolean padded; /* the lowest byte of each 32-bit sample must be zero */
  gboolean endless; /* the sound goes on to the end of the file */
  gint64 end, file_end; /* of the sound and of all chunks by the header, or 0 */
} Wav;

/* Leaves all fields 0 for another kind of file. Fails if the samples are of a
 * kind that cannot be read. */
gboolean wav_read_header (Wav *wav, Source *source, GError **error);
/* Fails if more sound seems to follow where the header ends the file. */
gboolean wav_check_length (const Wav *wav, Source *source, GError **error);
/* For a file without a length: shortens a packet to the sound in it, and
 * returns TRUE if other chunks begin there. `next` is NULL for the last packet.
 */
gboolean wav_trim_packet (
    AVPacket *packet, const AVPacket *next, gint block_size);
/* Fails if the samples are not stored as the header says. */
gboolean wav_check_packet (
    const Wav *wav, const AVPacket *packet, GError **error);
