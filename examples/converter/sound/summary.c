/* Adds up the meter messages of a whole file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "converter/sound/summary.h"

#include "converter/json.h"

#include <math.h>

/* ITU-R BS.1770 gates blocks of 400 ms, which are four messages. */
#define BLOCK_STEPS 4
#define ABSOLUTE_GATE (-70) /* LUFS */
#define RELATIVE_GATE (-10) /* LU from the mean */
/* The blocks are kept in a histogram, whose size does not grow with the file.
 */
#define BINS_PER_LU 20
#define BINS (80 * BINS_PER_LU)
/* The messages give -200 dB for silence. */
#define SILENCE (-199)

typedef struct {
  gdouble recent[BLOCK_STEPS]; /* the K-weighted energies of the last steps */
  gdouble power[BINS]; /* the sum over the blocks of that loudness */
  guint blocks[BINS];
} Loudness;

/* What one element has measured. */
typedef struct {
  guint steps;
  gdouble recent_seconds[BLOCK_STEPS];
  Loudness in, out;
  gdouble seconds;
  gdouble peak, limited; /* the highest of each, in dB */
} Levels;

struct _Summary {
  Levels upmix, ears;
  gdouble front, rear; /* the energies of those speakers */
  gint64 delay; /* the last that "align" has undone, in ns */
  gboolean inverted, missed_settings;
};

Summary *
summary_new (void)
{
  Summary *summary = g_new0 (Summary, 1);

  summary->upmix.peak = summary->ears.peak = -INFINITY;
  return summary;
}

static gdouble
energy_of (const GstStructure *meter, const gchar *field, gdouble seconds)
{
  gdouble level = common_get_double (meter, field);

  return level > SILENCE ? seconds * pow (10, level / 10) : 0;
}

static gdouble
last_block (const Levels *levels, const Loudness *loudness)
{
  gdouble energy = 0, seconds = 0;

  for (gint i = 0; i < BLOCK_STEPS; i++) {
    energy += loudness->recent[i];
    seconds += levels->recent_seconds[i];
  }
  return energy / seconds;
}

/* Returns a negative number below the absolute gate. */
static gint
bin_of (gdouble power)
{
  gdouble bin = floor ((10 * log10 (power) - ABSOLUTE_GATE) * BINS_PER_LU);

  return bin >= 0 ? (gint) MIN (bin, BINS - 1) : -1;
}

static void
add_step (Levels *levels, Loudness *loudness, gdouble energy)
{
  gdouble power;
  gint bin;

  loudness->recent[levels->steps % BLOCK_STEPS] = energy;
  power = last_block (levels, loudness);
  bin = bin_of (power);
  if (levels->steps + 1 >= BLOCK_STEPS && bin >= 0) {
    loudness->power[bin] += power;
    loudness->blocks[bin]++;
  }
}

static void
add_alignment (Summary *summary, const GstStructure *meter)
{
  gint64 delay = 0;
  gboolean inverted = FALSE;

  gst_structure_get_int64 (meter, "align-delay", &delay);
  gst_structure_get_boolean (meter, "align-inverted", &inverted);
  if (delay || inverted) {
    summary->delay = delay;
    summary->inverted = inverted;
  }
}

/* Returns the seconds that the message covers. */
static gdouble
add_levels (Levels *levels, const GstStructure *meter)
{
  const GValue *peaks = gst_structure_get_value (meter, "peak");
  guint64 duration = 0;
  gdouble seconds;

  gst_structure_get_uint64 (meter, "duration", &duration);
  seconds = (gdouble) duration / GST_SECOND;
  levels->recent_seconds[levels->steps % BLOCK_STEPS] = seconds;
  add_step (levels, &levels->in, energy_of (meter, "loudness-in", seconds));
  add_step (levels, &levels->out, energy_of (meter, "loudness-out", seconds));
  levels->steps++;

  levels->seconds += seconds;
  levels->limited =
      fmax (levels->limited, common_get_double (meter, "limited"));
  for (guint c = 0; c < gst_value_array_get_size (peaks); c++) {
    gdouble peak = g_value_get_double (gst_value_array_get_value (peaks, c));

    levels->peak = peak > SILENCE ? fmax (levels->peak, peak) : levels->peak;
  }
  return seconds;
}

void
summary_add (Summary *summary, const GstStructure *meter)
{
  gdouble seconds = add_levels (&summary->upmix, meter);

  add_alignment (summary, meter);
  summary->front += energy_of (meter, "front-level", seconds);
  summary->rear += energy_of (meter, "rear-level", seconds);
}

void
summary_add_ears (Summary *summary, const GstStructure *meter)
{
  add_levels (&summary->ears, meter);
}

/* The levels of the first and the last element that worked on the sound. */

static const Levels *
first_of (const Summary *summary)
{
  return summary->upmix.steps ? &summary->upmix : &summary->ears;
}

static const Levels *
last_of (const Summary *summary)
{
  return summary->ears.steps ? &summary->ears : &summary->upmix;
}

void
summary_set_missed_settings (Summary *summary)
{
  summary->missed_settings = TRUE;
}

gboolean
summary_tells_more (const Summary *summary, const Summary *other)
{
  return !last_of (other)->steps
      && (last_of (summary)->steps || summary->missed_settings);
}

static gdouble
mean_from (const Loudness *loudness, gint first_bin)
{
  gdouble power = 0, blocks = 0;

  for (gint bin = MAX (first_bin, 0); bin < BINS; bin++) {
    power += loudness->power[bin];
    blocks += loudness->blocks[bin];
  }
  return blocks > 0 ? power / blocks : 0;
}

/* Returns the integrated loudness in LUFS, with both gates of ITU-R BS.1770. A
 * file that is shorter than a block counts as one. */
static gdouble
integrate (const Levels *levels, const Loudness *loudness)
{
  gdouble gate = mean_from (loudness, 0) * pow (10, RELATIVE_GATE / 10.0);
  gdouble power = levels->steps < BLOCK_STEPS
      ? last_block (levels, loudness)
      : mean_from (loudness, bin_of (gate));

  return bin_of (power) >= 0 ? 10 * log10 (power) : -INFINITY;
}

static gdouble
rear_to_front (const Summary *summary)
{
  return summary->front > 0 ? 10 * log10 (summary->rear / summary->front)
                            : -INFINITY;
}

static void
print_field (FILE *stream, const gchar *name, gdouble value)
{
  json_add_number (stream, name, "%.2f", value);
}

void
summary_print_json (const Summary *summary, const gchar *path, FILE *stream)
{
  const Levels *first = first_of (summary), *last = last_of (summary);

  json_begin (stream, "output", path);
  print_field (stream, "seconds", last->steps ? last->seconds : NAN);
  print_field (stream, "loudness-in", integrate (first, &first->in));
  print_field (stream, "loudness-out", integrate (last, &last->out));
  print_field (stream, "peak", last->peak);
  print_field (stream, "rear-to-front", rear_to_front (summary));
  print_field (stream, "limited",
      last->steps ? fmax (first->limited, last->limited) : NAN);
  if (summary->upmix.steps)
    fprintf (stream, ", \"align-delay\": %lld, \"align-inverted\": %s}\n",
        (long long) summary->delay, summary->inverted ? "true" : "false");
  else
    fputs (", \"align-delay\": null, \"align-inverted\": null}\n", stream);
}

static void
print_alignment (const Summary *summary, FILE *stream)
{
  gdouble delay = (gdouble) summary->delay / GST_MSECOND;

  if (delay > 0)
    fprintf (
        stream, _ ("Undid a delay of %.3f ms in the right channel.\n"), delay);
  else if (delay < 0)
    fprintf (
        stream, _ ("Undid a delay of %.3f ms in the left channel.\n"), -delay);
  if (summary->inverted)
    fprintf (stream, "%s\n", _ ("Undid the inversion of one channel."));
}

void
summary_print (const Summary *summary, const gchar *path, FILE *stream)
{
  const Levels *first = first_of (summary), *last = last_of (summary);

  fprintf (stream, _ ("Wrote %s\n"), path);
  if (summary->upmix.steps)
    fprintf (stream,
        _ ("Loudness %.1f LUFS (input %.1f), peak %.1f dBFS, rear-to-front "
           "ratio %.1f dB\n"),
        integrate (last, &last->out), integrate (first, &first->in), last->peak,
        rear_to_front (summary));
  else if (summary->ears.steps)
    fprintf (stream,
        _ ("Loudness %.1f LUFS (input %.1f), peak %.1f dBFS, from the input's "
           "own speakers\n"),
        integrate (last, &last->out), integrate (first, &first->in),
        last->peak);
  else if (summary->missed_settings)
    fprintf (stream, "%s\n",
        _ ("The input already was surround, and passed unchanged. Add "
           "surround-input=process to apply the settings to it."));
  else
    fprintf (stream, "%s\n",
        _ ("The input already was surround, and passed unchanged."));
  print_alignment (summary, stream);
}
