/* The published methods against the figures in their papers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

enum {
  ESR,
  LSR,
  DSR,
  ISR,
  ETSC,
  ICC,
  ICLD,
  MEASURES
};

static double
dot (Sound a, int channel_a, Sound b, int channel_b)
{
  double sum = 0;

  for (size_t i = 0; i < a.frames; i++)
    sum += (double) AT (a, i, channel_a) * AT (b, i, channel_b);
  return sum / a.frames;
}

/* A source and two ambiences that meet He's model exactly. */
static Sound
orthonormal_noise (size_t frames)
{
  Sound s = sound_noise (frames, 3, 1, 1);

  for (int c = 0; c < 3; c++) {
    for (int other = 0; other <= c; other++) {
      double overlap = dot (s, c, s, other);

      for (size_t i = 0; i < frames; i++)
        AT (s, i, c) = other < c ? AT (s, i, c) - overlap * AT (s, i, other)
                                 : AT (s, i, c) / sqrt (overlap);
    }
  }
  return s;
}

/* Table 4-1, for the left channel. */
static void
predict (double m[2][MEASURES], UpmixMethod method, double k, double g)
{
  double kk = k * k, n = 1 + kk, a = 2 * g / (1 + g), d = n * (1 + g) - 2 * g;
  double etsc = sqrt (kk / n + (1 - g) / (n * (1 + g)));
  double icc = 2 * k * g / sqrt (n * n - pow ((1 - kk) * g, 2));
  const double primary[2][MEASURES] = {
    { (1 - g) / (2 * g), (1 - g) / (2 * g), 0, 0, sqrt (a), 1, kk },
    { 1 - a, (1 - g) / (2 * g) * a * a, pow (1 - a, 2), 0, sqrt (a), 1, kk },
  };
  const double ambience[3][MEASURES] = {
    { 1 / n, 0, 1 / (n * n), kk / (n * n), sqrt (kk / n), 1, 1 / kk },
    { a / n, a * (1 - a) / n, pow (a / n, 2), pow (k * a / n, 2), etsc, icc,
        (1 + g + kk * (1 - g)) / (kk * (1 + g) + 1 - g) },
    { 2 * g / d, n * (1 - g) * 2 * g / (d * d), 0, pow (2 * k * g / d, 2), etsc,
        icc, (1 - g + kk * (1 + g)) / (kk * (1 - g) + 1 + g) },
  };

  for (int i = 0; i < MEASURES; i++) {
    m[0][i] =
        primary[method == UPMIX_METHOD_LS || method == UPMIX_METHOD_MLLS][i];
    m[1][i] = ambience[method == UPMIX_METHOD_LS ? 1
            : method == UPMIX_METHOD_MDLS        ? 2
                                                 : 0][i];
  }
}

/* Chapter 3. `level` is the amplitude of each of the model's signals in the
 * left channel; part 0 should be the first of them, and part 1 the second. */
static void
measure (double *m, Sound out, int part, Sound model, const double level[3])
{
  double power = sound_power (out, 2 * part), wanted = pow (level[part], 2),
         w[3];

  for (int c = 0; c < 3; c++)
    w[c] = dot (out, 2 * part, model, c);
  m[ESR] = (power - 2 * w[part] * level[part] + wanted) / wanted;
  m[LSR] = (part ? w[0] * w[0] : w[1] * w[1] + w[2] * w[2]) / wanted;
  m[DSR] = pow (w[part] / level[part] - 1, 2);
  m[ISR] = part ? w[2] * w[2] / wanted : 0;
  m[ETSC] = w[part] / sqrt (power);
  m[ICC] = fabs (sound_correlation (out, 2 * part, out, 2 * part + 1));
  m[ICLD] = sound_power (out, 2 * part + 1) / power;
}

/* The model's source, k times as strong on the right and with this share of the
 * power, over its two ambiences. It is played twice, so that the means have
 * settled in the second half. `level` is filled in for measure(). */
static Sound
he_mix (Sound model, double k, double ratio, double level[3])
{
  Sound in = sound_new (2 * model.frames, 2);

  level[0] = 0.05 * sqrt (ratio / (1 + k * k));
  level[1] = level[2] = 0.05 * sqrt ((1 - ratio) / 2);
  for (size_t f = 0; f < in.frames; f++)
    for (int c = 0; c < 2; c++)
      AT (in, f, c) = (c ? k : 1) * level[0] * AT (model, f % model.frames, 0)
          + level[1] * AT (model, f % model.frames, 1 + c);
  return in;
}

TEST (he_table_4_1)
{
  static const double factors[] = { 0.2, 1, 3, 5 },
                      ratios[] = { 0.2, 0.5, 0.8 };
  UpmixConfig config = MIXER ("output=3 frame-size=64 time-constant=10");
  Sound model = orthonormal_noise (SECONDS (6));

  for (int i = 0; i < COUNT (factors) * COUNT (ratios); i++) {
    double k = factors[i / 3], ratio = ratios[i % 3], level[3];
    Sound in = he_mix (model, k, ratio, level);

    for (config.method = UPMIX_METHOD_PCA; config.method <= UPMIX_METHOD_MDLS;
         config.method++) {
      Sound out = sound_slice (run (config, in), model.frames, model.frames);
      double wanted[2][MEASURES], found[MEASURES];

      predict (wanted, config.method, k, ratio);
      for (int part = 0; part < 2; part++) {
        measure (found, out, part, model, level);
        for (int m = 0; m < MEASURES; m++) {
          test_case ("%s, k %g, ratio %g, part %d, measure %d",
              upmix_method_nick (config.method), k, ratio, part, m);
          EXPECT_NEAR (found[m], wanted[part][m],
              wanted[part][m] ? 0.05 * wanted[part][m] : 1e-3);
        }
      }
    }
  }
}

TEST (als_runs_in_a_line_from_mlls_to_mdls)
{
  UpmixConfig config = MIXER ("output=3");
  Sound in = music (SECONDS (1)), mlls, mdls;

  config.method = UPMIX_METHOD_MLLS;
  mlls = run (config, in);
  config.method = UPMIX_METHOD_MDLS;
  mdls = run (config, in);
  EXPECT_ABOVE (sound_error (mlls, mdls), -20);

  config.method = UPMIX_METHOD_ALS;
  EXPECT_BELOW (
      sound_error (run (config, in), sound_mix (mlls, 0.5, mdls, 0.5)), -120);
  for (int quarters = 0; quarters <= 4; quarters++) {
    double t = config.trade_off = quarters / 4.0;

    test_case ("%g", t);
    EXPECT_BELOW (
        sound_error (run (config, in), sound_mix (mlls, 1 - t, mdls, t)), -120);
  }
}

/* Each amplitude moves in a line, so the root of each ratio of Table 4-1 does.
 */
TEST (als_leaks_more_as_it_distorts_less)
{
  const double k = 3, ratio = 0.5;
  UpmixConfig config = MIXER ("output=3 frame-size=64 time-constant=10");
  double level[3], from[2][MEASURES], to[2][MEASURES], found[5][2][MEASURES];
  Sound model = orthonormal_noise (SECONDS (6));
  Sound in = he_mix (model, k, ratio, level);

  predict (from, UPMIX_METHOD_MLLS, k, ratio);
  predict (to, UPMIX_METHOD_MDLS, k, ratio);
  config.method = UPMIX_METHOD_ALS;
  for (int i = 0; i < COUNT (found); i++) {
    double t = config.trade_off = i / 4.0;
    Sound out = sound_slice (run (config, in), model.frames, model.frames);

    for (int part = 0; part < 2; part++) {
      test_case ("trade-off %g, part %d", t, part);
      measure (found[i][part], out, part, model, level);
      for (int m = LSR; m <= DSR; m++)
        EXPECT_NEAR (sqrt (found[i][part][m]),
            (1 - t) * sqrt (from[part][m]) + t * sqrt (to[part][m]), 0.01);
      EXPECT (i == 0 || found[i][part][LSR] > found[i - 1][part][LSR]);
      EXPECT (i == 0 || found[i][part][DSR] < found[i - 1][part][DSR]);
    }
  }
}

static Sound
primary_by (UpmixMethod method, const char *settings, Sound in)
{
  UpmixConfig config = MIXER (settings);

  config.method = method;
  config.output = UPMIX_OUTPUT_PRIMARY;
  return settled (run (config, in));
}

static Sound
with_noise (Sound primary, double ratio)
{
  double rms = sqrt (sound_power (primary, -1) * (1 - ratio) / ratio / 2);

  return sound_mix (primary, 1, sound_noise (primary.frames, 2, rms, 7), 1);
}

static int
delay_of (Sound s)
{
  int best = 0;
  double highest = 0;

  for (int lag = -60; lag <= 60; lag++) {
    double x = dot (sound_slice (s, 60, s.frames - 120), 0,
        sound_slice (s, 60 + lag, s.frames - 120), 1);

    if (x > highest) {
      highest = x;
      best = lag;
    }
  }
  return best;
}

/* Section 5.3: speech, panned by 3 and delayed by 40 samples. */
TEST (shifted_pca_keeps_the_delay_and_the_level_difference)
{
  Sound primary = sound_pan (sound_speech (SECONDS (4), 0.02, 1), 1, 3, 40);
  Sound in = with_noise (primary, 0.8),
        truth = sound_channel (settled (primary), 0);
  Sound shifted = primary_by (UPMIX_METHOD_SHIFTED_PCA, "", in);
  Sound plain = primary_by (UPMIX_METHOD_PCA, "", in);

  EXPECT_NEAR (delay_of (shifted), 40, 1);
  EXPECT_NEAR (
      sound_level (shifted, 1) - sound_level (shifted, 0), decibels (9), 0.5);
  EXPECT_BELOW (sound_error (sound_channel (shifted, 0), truth),
      sound_error (sound_channel (plain, 0), truth) + decibels (0.5));
  /* The search stops where it is told to, and then the gain is gone. */
  EXPECT_ABOVE (
      sound_error (
          sound_channel (
              primary_by (UPMIX_METHOD_SHIFTED_PCA, "max-delay=0", in), 0),
          truth),
      sound_error (sound_channel (shifted, 0), truth) + 3);
}

TEST (a_sweeping_delay_makes_no_clicks)
{
  Sound in = sound_new (SECONDS (3), 2);

  for (size_t i = 0; i < in.frames; i++)
    for (int c = 0; c < 2; c++)
      for (int tone = 0; tone < 4; tone++)
        AT (in, i, c) += 0.1
            * sin (2 * M_PI * (190 + 113 * tone)
                * (i - c * (88.0 * i / in.frames - 44)) / RATE);
  for (int method = UPMIX_METHOD_SHIFTED_PCA;
       method <= UPMIX_METHOD_MULTISHIFT_PCA; method++)
    EXPECT_BELOW (sound_roughness (primary_by (method, "", in)), 1e-3);
}

TEST (multishift_beats_one_shift_on_two_sources)
{
  Sound second = sound_pan (sound_speech (SECONDS (4), 0.02, 2), 1, 1, 0);
  Sound primary = sound_pan (sound_speech (SECONDS (4), 0.02, 1), 1, 1, 40), in;

  primary = sound_mix (primary, 1, second, 1);
  in = with_noise (primary, 0.9);
  EXPECT_BELOW (sound_error (primary_by (UPMIX_METHOD_MULTISHIFT_PCA, "", in),
                    settled (primary)),
      sound_error (
          primary_by (UPMIX_METHOD_SHIFTED_PCA, "", in), settled (primary))
          - 1);
}

/* A power ratio of 0.6 is a dominance of 2 * 0.6 / 1.6 = 0.75. */
TEST (adaptive_pca_is_least_squares_above_its_threshold_and_nothing_below)
{
  Sound in = with_noise (
      sound_pan (sound_noise (SECONDS (2), 1, 0.05, 1), 1, 1, 0), 0.6);
  UpmixMethod adaptive = UPMIX_METHOD_ADAPTIVE_PCA;

  EXPECT_BELOW (
      sound_error (primary_by (adaptive,
                       "frame-size=64 time-constant=9 threshold=0.6", in),
          primary_by (UPMIX_METHOD_LS, "frame-size=64 time-constant=9", in)),
      -30);
  EXPECT_BELOW (
      sound_level (primary_by (adaptive,
                       "frame-size=64 time-constant=9 threshold=0.9", in),
          -1),
      -120);
}

TEST (the_coherence_mask_rises_as_the_coherence_falls)
{
  Sound source = sound_pan (sound_noise (SECONDS (2), 1, 0.05, 1), 1, 1, 0);
  double before = INFINITY;

  for (int tenths = 10; tenths >= 4; tenths -= 2) {
    Sound in = with_noise (source, tenths / 10.0);
    double kept =
        sound_level (
            primary_by (UPMIX_METHOD_COHERENCE, "frame-size=256", in), -1)
        - sound_level (in, -1);

    EXPECT_WITHIN (
        kept, tenths == 10 ? -0.1 : -INFINITY, tenths == 4 ? -20 : before - 1);
    before = kept;
  }
}
