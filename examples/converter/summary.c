/* Adds up the meter messages of a whole file.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "summary.h"

#include <math.h>
#include <stdio.h>

/* ITU-R BS.1770 gates blocks of 400 ms, which are four messages. */
#define BLOCK_STEPS 4
#define ABSOLUTE_GATE 1e-7 /* -70 LUFS */
#define RELATIVE_GATE 0.1 /* 10 LU below the mean */
/* The messages give -200 dB for silence. */
#define SILENCE (-199)

enum {
  INPUT,
  OUTPUT
};

typedef struct {
  gdouble seconds;
  gdouble energy[2]; /* K-weighted, of the INPUT and the OUTPUT */
} Step;

static gdouble
energy_of (const GstStructure *meter, const gchar *field, gdouble seconds)
{
  gdouble level = common_get_double (meter, field);

  return level > SILENCE ? seconds * pow (10, level / 10) : 0;
}

void
summary_add (Summary *summary, const GstStructure *meter)
{
  const GValue *peaks = gst_structure_get_value (meter, "peak");
  guint64 duration = 0;
  Step step;

  gst_structure_get_uint64 (meter, "duration", &duration);
  step.seconds = (gdouble) duration / GST_SECOND;
  step.energy[INPUT] = energy_of (meter, "loudness-in", step.seconds);
  step.energy[OUTPUT] = energy_of (meter, "loudness-out", step.seconds);
  if (!summary->steps)
    *summary =
        (Summary){ g_array_new (FALSE, FALSE, sizeof step), .peak = -INFINITY };
  g_array_append_val (summary->steps, step);

  summary->seconds += step.seconds;
  summary->front += energy_of (meter, "front-level", step.seconds);
  summary->rear += energy_of (meter, "rear-level", step.seconds);
  summary->limited =
      fmax (summary->limited, common_get_double (meter, "limited"));
  for (guint c = 0; c < gst_value_array_get_size (peaks); c++) {
    gdouble peak = g_value_get_double (gst_value_array_get_value (peaks, c));

    summary->peak = peak > SILENCE ? fmax (summary->peak, peak) : summary->peak;
  }
}

/* Returns the mean power of the overlapping blocks that pass the gate. */
static gdouble
mean_above (const GArray *steps, gint which, gdouble gate)
{
  guint length = MIN (BLOCK_STEPS, steps->len), count = 0;
  gdouble sum = 0;

  for (guint first = 0; first + length <= steps->len; first++) {
    gdouble energy = 0, seconds = 0;

    for (guint i = first; i < first + length; i++) {
      energy += g_array_index (steps, Step, i).energy[which];
      seconds += g_array_index (steps, Step, i).seconds;
    }
    if (energy > gate * seconds) {
      sum += energy / seconds;
      count++;
    }
  }
  return count ? sum / count : 0;
}

/* Returns the integrated loudness in LUFS, with both gates of ITU-R BS.1770. */
static gdouble
loudness (const Summary *summary, gint which)
{
  gdouble gate;

  if (!summary->steps)
    return NAN;
  gate = RELATIVE_GATE * mean_above (summary->steps, which, ABSOLUTE_GATE);
  return 10
      * log10 (mean_above (summary->steps, which, fmax (gate, ABSOLUTE_GATE)));
}

static void
print_field (const gchar *name, gdouble value)
{
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];

  printf (", \"%s\": %s", name,
      isfinite (value) ? g_ascii_formatd (text, sizeof text, "%.2f", value)
                       : "null");
}

static void
print_json (const Summary *summary, const gchar *path, gdouble ratio)
{
  g_autofree gchar *name = g_utf8_make_valid (path, -1);

  fputs ("{\"output\": \"", stdout);
  for (const guchar *c = (guchar *) name; *c; c++)
    printf (*c < ' ' || *c == '"' || *c == '\\' ? "\\u%04x" : "%c", *c);
  putchar ('"');
  print_field ("seconds", summary->steps ? summary->seconds : NAN);
  print_field ("loudness-in", loudness (summary, INPUT));
  print_field ("loudness-out", loudness (summary, OUTPUT));
  print_field ("peak", summary->steps ? summary->peak : NAN);
  print_field ("rear-to-front", ratio);
  print_field ("limited", summary->steps ? summary->limited : NAN);
  puts ("}");
}

void
summary_print (const Summary *summary, const gchar *path, gboolean json)
{
  gdouble ratio = summary->front > 0
      ? 10 * log10 (summary->rear / summary->front)
      : -INFINITY;

  if (json) {
    print_json (summary, path, ratio);
    return;
  }
  printf (_ ("Wrote %s\n"), path);
  if (summary->steps)
    printf (_ ("Loudness %.1f LUFS (input %.1f), peak %.1f dBFS, rear-to-front "
               "ratio %.1f dB\n"),
        loudness (summary, OUTPUT), loudness (summary, INPUT), summary->peak,
        ratio);
  else
    puts (_ ("The input already was surround, and passed unchanged."));
}

void
summary_clear (Summary *summary)
{
  g_clear_pointer (&summary->steps, g_array_unref);
}
