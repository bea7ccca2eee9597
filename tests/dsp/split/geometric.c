/* The geometric method against the paper's own equations, in double
 * precision, with its rotations and a transform by the definition.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"

#include <complex.h>
#include <string.h>

#define FRAME 256
#define HOP (FRAME / 2)
#define SIZE (2 * FRAME)
#define BINS (SIZE / 2 + 1)
#define HOPS 24

/* Ambience left and right, and the centre, each from left and right. */
typedef double Unmixing[3][2];

static double complex spectra[HOPS + 1][BINS][2];

static double
window (int i)
{
  return sin (M_PI * (i + 0.5) / FRAME);
}

static double complex
wave (int bin, int i)
{
  return cexp (2 * M_PI * I * (bin * i % SIZE) / SIZE);
}

/* (15): the rows are left, right and centre. */
static void
extract_center (double ll, double rr, double lr, double g[3][2])
{
  double d = ll * rr - lr * lr;
  const double rows[3][2] = {
    { (ll * rr - rr * lr) / d, (lr * lr - lr * ll) / d },
    { (lr * lr - lr * rr) / d, (ll * rr - ll * lr) / d },
    { (rr * lr - lr * lr) / d, (ll * lr - lr * lr) / d },
  };

  memcpy (g, rows, sizeof rows);
}

/* (16) to (22), and (15) within the range where its model can hold. */
static void
add_unmixing (Unmixing sum, double ll, double rr, double lr)
{
  double angle = atan2 (ll - rr, 2 * lr) / 2, c = cos (angle), s = sin (angle);
  const double r[2][2] = { { c, -s }, { s, c } };
  double g[3][2];

  extract_center (c * c * ll - 2 * c * s * lr + s * s * rr,
      s * s * ll + 2 * c * s * lr + c * c * rr,
      c * s * (ll - rr) + (c * c - s * s) * lr, g);
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      for (int m = 0; m < 4; m++)
        sum[i][j] += r[m / 2][i] * g[m / 2][m % 2] * r[m % 2][j] / 3;

  extract_center (ll, rr, fmin (fmax (lr, 0), fmin (ll, rr)), g);
  sum[2][0] += g[2][0] / 3;
  sum[2][1] += g[2][1] / 3;
}

static void
add_bin (Sound parts, int frame, int bin)
{
  Unmixing g = { { 0 } };
  double ll = 0, rr = 0, lr = 0;

  for (int age = 0; age < 5; age++) {
    const double complex *x = spectra[frame - age][bin];

    ll += creal (x[0] * conj (x[0]));
    rr += creal (x[1] * conj (x[1]));
    lr += creal (x[0] * conj (x[1]));
    if (age >= 2)
      add_unmixing (g, ll, rr, lr);
  }
  for (int i = 0; i < FRAME; i++) {
    const double complex *x = spectra[frame][bin];
    double complex weight =
        wave (bin, i) * window (i) * (bin % (BINS - 1) ? 2 : 1) / SIZE;

    for (int part = 0; part < 3; part++)
      AT (parts, (frame - 1) * HOP + i, part) +=
          creal ((g[part][0] * x[0] + g[part][1] * x[1]) * weight);
  }
}

static Sound
reference (Sound in)
{
  Sound parts = sound_new (in.frames, 3);

  memset (spectra, 0, sizeof spectra);
  for (int frame = 1; frame < HOPS; frame++)
    for (int bin = 0; bin < BINS; bin++)
      for (int i = 0; i < 2 * FRAME; i++)
        spectra[frame][bin][i % 2] += AT (in, (frame - 1) * HOP + i / 2, i % 2)
            * window (i / 2) * conj (wave (bin, i / 2));
  for (int frame = 5; frame < HOPS; frame++)
    for (int bin = 0; bin < BINS; bin++)
      add_bin (parts, frame, bin);
  return parts;
}

static Sound
comparable (Sound sound, int channel, double gain)
{
  return sound_scale (
      sound_slice (sound_channel (sound, channel), 5 * HOP, (HOPS - 6) * HOP),
      gain);
}

TEST (geometric_follows_the_paper)
{
  static const double rights[] = { 1, 0.3, -2 };
  static const int speaker[] = { RL, RR, FC };
  UpmixConfig config = MIXER ("surround=1 frame-size=256");

  config.method = UPMIX_METHOD_GEOMETRIC;
  for (int i = 0; i < COUNT (rights); i++) {
    Sound source =
        sound_pan (sound_noise (HOPS * HOP, 1, 0.03, 1), 1, rights[i], 0);
    Sound in = sound_mix (source, 1, sound_noise (HOPS * HOP, 2, 0.03, 2), 1);
    Sound out = run (config, in), wanted = reference (in);

    for (int part = 0; part < 3; part++) {
      test_case ("right gain %g, part %d", rights[i], part);
      EXPECT_BELOW (sound_error (comparable (out, speaker[part], M_SQRT1_2),
                        comparable (wanted, part, 1)),
          -90);
    }
  }
}
