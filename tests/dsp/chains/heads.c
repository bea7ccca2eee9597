/* What becomes of measurements: their colour, their timing and their faults.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "dummy_head.h"

#include <complex.h>

#define CLICK 0.01

/* The impulse responses of the channels that have a gain. */
static Sound
responses (UpmixConfig config, DummyHead head, int speakers, double left,
    double right, double seconds)
{
  Sound in =
      sound_new (lround (seconds * config.rate), __builtin_popcount (speakers));

  in.speakers = speakers;
  AT (in, 0, in.channels - 1) = (float) (CLICK * right);
  AT (in, 0, 0) = (float) (CLICK * left);
  return sound_scale (render (config, head, in), 1 / CLICK);
}

static double complex
gain_at (Sound response, int ear, double share_of_rate)
{
  double complex sum = 0, turn = cexp (2 * M_PI * I * share_of_rate);

  for (size_t i = response.frames; i-- > 0;)
    sum = sum * conj (turn) + AT (response, i, ear);
  return sum;
}

/* In dB, for pink noise in a third of an octave. */
static double
level_at (Sound response, int ear, double share_of_rate)
{
  double sum = 0;

  for (int i = -16; i <= 16; i++)
    sum += pow (
        cabs (gain_at (response, ear, share_of_rate * exp2 (i / 99.0))), 2);
  return decibels (sum / 33);
}

static double
worst_colour (Sound response, int rate, double top, double wanted)
{
  double worst = 0;

  for (int third = -10; third <= 10; third++) {
    double hertz = 1000 * exp2 (third / 3.0);

    for (int ear = 0; ear < 2 && hertz < top; ear++)
      worst =
          fmax (worst, fabs (level_at (response, ear, hertz / rate) - wanted));
  }
  return worst;
}

TEST (centred_sound_keeps_its_tone_with_any_head_at_any_rate)
{
  static const struct {
    int measured, played;
    double resonance;
  } cases[] = { { 48000, 48000, 3000 }, { 44100, 48000, 1000 },
    { 96000, 44100, 4000 }, { 48000, 8000, 2500 }, { 16000, 96000, 2000 } };

  for (int i = 0; i < COUNT (cases); i++) {
    int rate = cases[i].played;
    double top = 0.37 * fmin (rate, cases[i].measured);
    DummyHead head = dummy_head_new (
        cases[i].measured, cases[i].measured / 150, cases[i].resonance);
    UpmixConfig config = BINAURAL ("room=0");

    test_case ("%d to %d Hz", cases[i].measured, rate);
    config.rate = rate;
    EXPECT_BELOW (
        worst_colour (responses (config, head, 0x4, 1, 1, 0.04), rate, top, -3),
        3);
    EXPECT_BELOW (
        worst_colour (responses (config, head, 0x3, 1, 1, 0.04), rate, top, 0),
        3);
    config.equalize = 0;
    EXPECT_ABOVE (
        worst_colour (responses (config, head, 0x4, 1, 1, 0.04), rate, top, -3),
        6);
  }
}

TEST (equalizing_leaves_the_differences_between_the_ears)
{
  DummyHead head = dummy_head ();
  Sound plain = responses (BINAURAL (AS_MEASURED), head, 0x33, 0, 1, 0.02);
  Sound flat = responses (BINAURAL ("room=0"), head, 0x33, 0, 1, 0.02);

  for (int hertz = 600; hertz < 12000; hertz += 300) {
    double at = (double) hertz / RATE;

    test_case ("%d Hz", hertz);
    EXPECT_BELOW (cabs (gain_at (flat, 0, at) / gain_at (flat, 1, at)
                          * gain_at (plain, 1, at) / gain_at (plain, 0, at)
                      - 1),
        0.1);
  }
}

/* Multiplies every response, and moves it by whole samples. */
static DummyHead
altered (double gain, size_t lead, double delay)
{
  DummyHead head = dummy_head ();

  for (size_t i = 0; i < 2 * head.set.count; i++) {
    UpmixMeasurement *each = &head.measurements[i / 2];
    Sound own = { (float *) each->response[i % 2], head.set.length, 1 };

    each->response[i % 2] =
        sound_join (sound_new (lead, 1), sound_scale (own, gain)).samples;
    each->delay[i % 2] = delay;
  }
  head.set.length += lead;
  return head;
}

TEST (the_gain_and_the_polarity_of_a_measurement_do_not_matter)
{
  static const double gains[] = { 1e-25, 32768, 1e25, -1 };
  Sound in = music (3000), wanted = render (BINAURAL (""), dummy_head (), in);

  for (int i = 0; i < COUNT (gains); i++) {
    test_case ("%g", gains[i]);
    EXPECT_BELOW (
        sound_error (
            render (BINAURAL (""), altered (gains[i], 0, 0), in), wanted),
        -80);
  }
}

static size_t
onset_of (Sound response, int ear)
{
  size_t i = 0;

  while (fabsf (AT (response, i, ear)) < 1e-3f)
    i++;
  return i;
}

TEST (a_long_way_to_the_head_adds_at_most_2_ms)
{
  DummyHead heads[] = { altered (1, 1000, 0), altered (1, 0, 30000) };

  for (int i = 0; i < COUNT (heads); i++)
    EXPECT_BELOW (
        onset_of (responses (BINAURAL (""), heads[i], 0x4, 1, 1, 0.02), 0),
        SECONDS (0.002));
}

TEST (a_delay_beside_a_response_counts_as_part_of_it)
{
  DummyHead head = dummy_head ();
  UpmixConfig config = BINAURAL (AS_MEASURED);
  Sound before = responses (config, head, 0x3, 1, 0, 0.02), after;

  dummy_head_at (head, -30, 0)->delay[1] = 17;
  after = responses (config, head, 0x3, 1, 0, 0.02);
  EXPECT (onset_of (after, 0) == onset_of (before, 0));
  EXPECT (onset_of (after, 1) == onset_of (before, 1) + 17);
}

TEST (a_response_is_faded_out_at_half_a_second)
{
  DummyHead head = dummy_head_new (8000, 8000, 2000);
  Sound out, tail = sound_noise (8000, 1, 0.01, 1);

  tail.samples[0] = 1;
  dummy_head_at (head, 0, 0)->response[0] = tail.samples;
  out = responses (BINAURAL ("rate=8000" AS_MEASURED), head, 0x4, 1, 1, 0.6);
  EXPECT_ABOVE (sound_correlation (sound_slice (out, 100, 3400), 0,
                    sound_slice (tail, 100, 3400), 0),
      0.9999);
  EXPECT_BELOW (sound_level (sound_slice (out, 3960, 40), 0),
      sound_level (sound_slice (out, 100, 3400), 0) - 15);
  EXPECT_BELOW (sound_peak (sound_slice (out, 4000, 800)), 1e-6);
}

TEST (of_two_distances_the_one_nearer_to_a_metre_counts)
{
  DummyHead head = dummy_head ();
  Sound in = music (1000), wanted = render (BINAURAL (AS_MEASURED), head, in);

  /* No speaker stands at these two. The first comes before its rival. */
  for (int azimuth = -170; azimuth <= 170; azimuth += 340) {
    dummy_head_at (head, azimuth, 0)->azimuth = 30;
    dummy_head_at (head, azimuth, 0)->distance = azimuth < 0 ? 0.2 : 3;
  }
  EXPECT (sound_equal (render (BINAURAL (AS_MEASURED), head, in), wanted));
}

TEST (without_a_measurement_ahead_the_centre_stays_in_the_middle)
{
  DummyHead head = dummy_head ();
  UpmixMeasurement pair[] = { *dummy_head_at (head, -30, 0),
    *dummy_head_at (head, 30, 0) };
  Sound noise = sound_noise (1500, 1, 0.02, 1), out;
  Sound near = dummy_head_hears (head, -30, 0, noise);

  head.set.measurements = pair;
  head.set.count = COUNT (pair);
  out = render (BINAURAL (AS_MEASURED), head, noise);
  for (int ear = 0; ear < 2; ear++)
    EXPECT_ABOVE (sound_correlation (out, ear, near, 0), 0.9999);
  EXPECT_NEAR (sound_level (out, 0), sound_level (out, 1), 0.01);
}

static void
expect_refused (DummyHead dummy, UpmixStatus status)
{
  UpmixHead *head;

  EXPECT_NEAR (upmix_head_create (&dummy.set, &head), status, 0);
  EXPECT (!head);
}

TEST (faulty_measurements_are_refused_with_the_cause)
{
  static const double rates[] = { 0, -48000, 7999, 384001, NAN };
  DummyHead head = dummy_head ();

  for (int i = 0; i < COUNT (rates); i++) {
    head.set.rate = rates[i];
    expect_refused (head, UPMIX_ERROR_SETTING);
  }
  head.set.rate = RATE;
  /* The last of these ends with the measurement straight ahead. */
  for (head.set.count = 0; head.set.count <= 36; head.set.count += 12)
    expect_refused (head, UPMIX_ERROR_DIRECTIONS);

  expect_refused (altered (0, 0, 0), UPMIX_ERROR_RESPONSES);
  expect_refused (altered (1, 0, NAN), UPMIX_ERROR_RESPONSES);
  expect_refused (altered (1, 0, 1e18), UPMIX_ERROR_RESPONSES);
  head = dummy_head ();
  ((float *) dummy_head_at (head, 110, 0)->response[1])[99] = INFINITY;
  expect_refused (head, UPMIX_ERROR_RESPONSES);
  head.set.length = 0;
  expect_refused (head, UPMIX_ERROR_RESPONSES);
}

TEST (a_head_with_a_deaf_ear_is_refused)
{
  DummyHead silent = dummy_head (), late = dummy_head ();

  for (size_t i = 0; i < silent.set.count; i++) {
    silent.measurements[i].response[1] =
        sound_new (silent.set.length, 1).samples;
    late.measurements[i].delay[0] = RATE;
  }
  expect_refused (silent, UPMIX_ERROR_RESPONSES);
  expect_refused (late, UPMIX_ERROR_RESPONSES);
}

/* render() checks that the output is finite. */
TEST (any_noise_makes_a_head_that_keeps_the_level)
{
  uint64_t seed = 1;

  for (int i = 0; i < 12; i++) {
    DummyHead head = dummy_head_new (8000 + 50000 * random_uniform (&seed),
        1 + (size_t) (400 * pow (random_uniform (&seed), 3)), 1000);
    Sound in = sound_pink (music (8000));

    for (size_t r = 0; r < 2 * head.set.count; r++) {
      head.measurements[r / 2].response[r % 2] =
          sound_noise (head.set.length, 1, 1, ++seed).samples;
      head.measurements[r / 2].delay[r % 2] = 20 * random_normal (&seed);
    }
    test_case ("%zu samples at %g Hz", head.set.length, head.set.rate);
    EXPECT_NEAR (sound_level (render (BINAURAL (""), head, in), -1),
        sound_level (in, -1), 6);
  }
}
