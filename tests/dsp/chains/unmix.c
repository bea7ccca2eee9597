/* The mixtures against known ones, and the unmixer on mixes whose parts are
 * known.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "harness.h"
#include "chains/unmixer/mixture.h"

static void
expect_recovered (bool circular, const UpmixComponent *truth, int count)
{
  float counts[360] = { 0 };
  UpmixHistogram histogram = { counts, 360, circular };
  UpmixMixture mixture = { 0 };

  for (int j = 0; j < count; j++) {
    double density[360], sum = 0, radians = M_PI / 180;

    for (int i = 0; i < 360; i++) {
      double away = i - truth[j].mean;

      sum += density[i] =
          exp ((circular ? (cos (away * radians) - 1) / pow (radians, 2)
                         : -away * away / 2)
              / pow (truth[j].deviation, 2));
    }
    for (int i = 0; i < 360; i++)
      counts[i] += 1000 * truth[j].weight * density[i] / sum;
    mixture.component[j] =
        (UpmixComponent){ 0.9 / count, truth[j].mean - 12, 20 };
  }
  for (int step = 0; step < 300; step++)
    upmix_mixture_step (&mixture, histogram);
  for (int j = 0; j < count; j++) {
    test_case ("component %d", j);
    EXPECT_NEAR (mixture.component[j].weight, truth[j].weight, 0.005);
    EXPECT_NEAR (remainder (mixture.component[j].mean - truth[j].mean,
                     circular ? 360 : INFINITY),
        0, 0.2);
    EXPECT_NEAR (mixture.component[j].deviation / truth[j].deviation, 1, 0.02);
  }
}

TEST (gaussians_are_recovered)
{
  expect_recovered (false,
      (UpmixComponent[]){ { 0.2, 30, 4 }, { 0.5, 150, 20 }, { 0.3, 210, 12 } },
      3);
}

TEST (von_mises_distributions_are_recovered_across_both_wraps)
{
  expect_recovered (true,
      (UpmixComponent[]){
          { 0.3, 2, 9 }, { 0.25, 179, 1.5 }, { 0.45, 270, 30 } },
      3);
  expect_recovered (
      true, (UpmixComponent[]){ { 0.6, 181, 25 }, { 0.4, 357.5, 5 } }, 2);
}

enum {
  OBJECTS = 3
};

/* Front left alone, between the rears, and over three on the right. */
static const double pans[OBJECTS][6] = { { 1 }, { [RL] = 0.7, [RR] = 0.7 },
  { 0.5, 0.7, [RR] = 0.5 } };
static const double directions[OBJECTS] = { -45, 180, 45 };
static const double bed_gains[] = { 0.6, 0.6, 0, 0, 0.4, 0.4 };

typedef struct {
  Sound bed, object[OBJECTS], objects, mix;
} Film;

static Film
film (double seconds)
{
  Film f = { sound_speech (SECONDS (seconds), 0.04, 9),
    .objects = sound_new (SECONDS (seconds), 6) };

  for (int j = 0; j < OBJECTS; j++) {
    f.object[j] = sound_speech (f.bed.frames, 0.04, j + 1);
    f.objects =
        sound_mix (f.objects, 1, sound_place (f.object[j], 6, pans[j]), 1);
  }
  f.mix = sound_mix (f.objects, 1, sound_place (f.bed, 6, bed_gains), 1);
  return f;
}

#define FIVE_ONE(settings) UNMIXER ("channels=6 speakers=63 " settings)

static UpmixObjects
objects_in (Upmix *upmix, const UpmixConfig *config, Sound in)
{
  Sound out = room_for (config, in.frames + 4096);
  UpmixObjects found;

  push (upmix, in, &out);
  EXPECT (upmix_read_objects (upmix, &found, sizeof found));
  return found;
}

static int
index_at (const UpmixObjects *found, double direction)
{
  for (int j = 0; j < UPMIX_MAX_OBJECTS; j++)
    if (found->present[j]
        && fabs (remainder (found->direction[j] - direction, 360)) < 2)
      return j;
  return -1;
}

static int
count_of (const UpmixObjects *found)
{
  int count = 0;

  for (int j = 0; j < UPMIX_MAX_OBJECTS; j++)
    count += found->present[j];
  return count;
}

TEST (the_bed_and_the_objects_come_apart)
{
  Film f = film (4);
  Sound bed = run (FIVE_ONE ("unmix-output=1"), f.mix),
        rest = run (FIVE_ONE ("unmix-output=2"), f.mix);

  EXPECT_BELOW (sound_error (sound_tail (bed, 2),
                    sound_tail (sound_place (f.bed, 6, bed_gains), 2)),
      -12);
  EXPECT_BELOW (sound_error (sound_mix (bed, 1, rest, 1), f.mix), -100);
  EXPECT_BELOW (
      sound_error (
          run (FIVE_ONE ("common-gain=-20 objects-gain=6.0206"), f.mix),
          sound_mix (bed, 0.1, rest, 2)),
      -90);
}

TEST (each_object_has_its_direction_its_stem_and_its_gain)
{
  static const double sums[OBJECTS] = { 1, 1.4, 1.7 };
  UpmixConfig config = FIVE_ONE ("unmix-output=3 report=1");
  Film f = film (4);
  UpmixObjects found = objects_in (open_core (&config, 6), &config, f.mix);
  Sound stems = sound_tail (run (config, f.mix), 2);

  EXPECT (count_of (&found) == OBJECTS);
  EXPECT_NEAR (found.common_strength, 0.25, 0.06);
  EXPECT_BELOW (sound_error (sound_channel (stems, UPMIX_STEM_BED),
                    sound_scale (sound_tail (f.bed, 2), 0.5)),
      -12);
  for (int j = 0; j < OBJECTS; j++) {
    int index = index_at (&found, directions[j]);
    UpmixConfig louder = FIVE_ONE ("");

    test_case ("object %d", j);
    EXPECT (index >= 0);
    EXPECT_NEAR (found.strength[index], 0.25, 0.06);
    EXPECT_BELOW (
        sound_error (sound_channel (stems, UPMIX_STEM_OBJECTS + index),
            sound_scale (sound_tail (f.object[j], 2), sums[j])),
        -12);
    louder.object_gain[index] = 6.0206;
    EXPECT_BELOW (
        sound_error (
            sound_tail (sound_mix (run (louder, f.mix), 1, f.mix, -1), 2),
            sound_tail (sound_place (f.object[j], 6, pans[j]), 2)),
        -12);
  }
}

TEST (an_object_keeps_its_index_while_others_come_and_go)
{
  UpmixConfig config = FIVE_ONE ("report=1 memory=0.3");
  Upmix *upmix = open_core (&config, 6);
  Film f = film (4);
  Sound first = sound_place (f.object[0], 6, pans[0]),
        second = sound_place (f.object[1], 6, pans[1]);
  UpmixObjects alone = objects_in (upmix, &config, first);
  UpmixObjects both =
      objects_in (upmix, &config, sound_mix (first, 1, second, 1));
  UpmixObjects after = objects_in (upmix, &config, second);

  EXPECT_NEAR (count_of (&alone), 1, 0);
  EXPECT_NEAR (count_of (&both), 2, 0);
  EXPECT_NEAR (count_of (&after), 1, 0);
  EXPECT (index_at (&alone, -45) == 0 && index_at (&both, -45) == 0);
  EXPECT (index_at (&both, 180) == 1 && index_at (&after, 180) == 1);
}

TEST (a_set_number_of_objects_takes_the_strongest)
{
  UpmixConfig config = FIVE_ONE ("report=1 objects=1 unmix-output=3");
  Film f = film (3);
  Sound in = sound_mix (f.objects, 1, sound_place (f.object[1], 6, pans[1]), 3);
  UpmixObjects found = objects_in (open_core (&config, 6), &config, in);

  EXPECT (count_of (&found) == 1 && index_at (&found, 180) == 0);
  EXPECT (run (config, in).channels == 4);
}

TEST (a_mix_without_a_bed_yields_none)
{
  Sound objects = film (4).objects, diffuse = sound_noise (RATE, 6, 0.05, 1);

  EXPECT_BELOW (sound_level (run (FIVE_ONE ("unmix-output=1"), objects), -1)
          - sound_level (objects, -1),
      -40);
  EXPECT_BELOW (sound_level (run (FIVE_ONE ("unmix-output=1"), diffuse), -1)
          - sound_level (diffuse, -1),
      -40);
}

TEST (unity_gain_is_exact_and_centre_and_lfe_are_only_delayed)
{
  static const int masks[] = { 0x33, 0x37, 0x3f, 0xc0f, 0xc3f };
  Sound in = sound_mix (film (1).mix, 1, sound_noise (RATE, 6, 0.001, 1), 1);
  Sound remixed = run (FIVE_ONE ("objects-gain=-9"), in),
        stems = run (FIVE_ONE ("unmix-output=3"), in);
  UpmixConfig config = UNMIXER ("");

  for (int c = FC; c <= LFE; c++) {
    EXPECT (sound_equal (sound_channel (remixed, c), sound_channel (in, c)));
    EXPECT (sound_equal (sound_channel (stems, c - 1), sound_channel (in, c)));
  }
  for (int i = 0; i < COUNT (masks); i++) {
    in = sound_widen (music (9000), __builtin_popcount (masks[i]), 0.01);
    config.speakers = masks[i];
    EXPECT (sound_equal (run (config, in), in));
  }
}

TEST (silence_and_single_sources_stay_finite_at_any_level)
{
  static const double levels[] = { 0, 1e-18, 1e-7, 0.1, 100 };
  Sound mono = sound_noise (12000, 1, 1, 1);

  for (int i = 0; i < COUNT (levels) * (OBJECTS + 1); i++) {
    int source = i / COUNT (levels);
    Sound in = sound_scale (
        sound_place (mono, 6, source < OBJECTS ? pans[source] : bed_gains),
        levels[i % COUNT (levels)]);

    test_case ("case %d", i);
    EXPECT_BELOW (sound_peak (run (FIVE_ONE ("unmix-output=3"), in)),
        3 * sound_peak (in));
  }
}

TEST (the_vector_builds_agree)
{
  expect_builds_agree (FIVE_ONE ("unmix-output=3"), film (1).mix, -50);
  expect_builds_agree (UNMIXER ("speakers=0xc3f unmix-output=3"),
      sound_widen (film (1).mix, 8, 1e-4), -50);
}
