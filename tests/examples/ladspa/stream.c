/* The LADSPA plugin's sound and delay, however a host cuts and lays out blocks.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "host.h"

#include <errno.h>

static const struct {
  const char *label;
  UpmixLayout layout;
} labels[] = {
  { "upmix_5_1", UPMIX_LAYOUT_5_1 },
  { "upmix_7_1", UPMIX_LAYOUT_7_1 },
  { "upmix_quad", UPMIX_LAYOUT_QUAD },
  { "upmix_stereo", UPMIX_LAYOUT_STEREO },
};

static Sound
play_anew (const char *label, Sound in, size_t block, int shared)
{
  Host host;
  Sound out;

  host_open (&host, label, RATE);
  out = host_play (&host, in, block, shared);
  host_close (&host);
  return out;
}

TEST (each_label_gives_the_librarys_sound)
{
  Sound in = music (20000);

  for (int i = 0; i < COUNT (labels); i++) {
    UpmixConfig config = MIXER ("");
    Host host;

    test_case ("%s", labels[i].label);
    config.layout = labels[i].layout;
    host_open (&host, labels[i].label, RATE);
    EXPECT_BELOW (
        sound_error (host_play_aligned (&host, in), run (config, in)), -120);
    host_close (&host);
  }
}

TEST (the_fold_down_is_the_input_after_the_reported_delay)
{
  static const int rates[] = { 8000, 11025, 44100, 48000, 96000, 384000 };

  for (int i = 0; i < COUNT (rates); i++) {
    Sound in = music (rates[i] / 4), out;
    size_t delay;
    Host host;

    test_case ("%d Hz", rates[i]);
    host_open (&host, "upmix_5_1", rates[i]);
    /* Hosts read it before the first run, or after any, and may overwrite it.
     */
    delay = (size_t) *host_port (&host, "latency");
    *host_port (&host, "latency") = 0;
    out = host_play (&host, in, 0, -1);
    EXPECT_NEAR (*host_port (&host, "latency"), delay, 0);
    host_close (&host);

    EXPECT_NEAR (sound_peak (sound_slice (out, 0, delay)), 0, 0);
    EXPECT_BELOW (sound_error (sound_fold_down (
                                   sound_slice (out, delay, in.frames - delay)),
                      sound_slice (in, 0, in.frames - delay)),
        -100);
  }
}

TEST (the_size_of_the_blocks_changes_nothing)
{
  static const size_t blocks[] = { 0, 1, 2, 63, 1023, 1024, 1025, 2087, 4096 };
  Sound in = music (10000), whole = play_anew ("upmix_7_1", in, in.frames, -1);

  EXPECT_ABOVE (sound_level (whole, RL), -60);
  for (int i = 0; i < COUNT (blocks); i++) {
    test_case ("%zu frames", blocks[i]);
    EXPECT (sound_equal (play_anew ("upmix_7_1", in, blocks[i], -1), whole));
  }
}

TEST (any_output_may_have_an_inputs_buffer)
{
  Sound in = music (10000);

  for (int i = 0; i < COUNT (labels); i++) {
    Sound apart = play_anew (labels[i].label, in, in.frames, -1);

    for (int c = 0; c < apart.channels; c++) {
      test_case ("%s, output %d", labels[i].label, c);
      EXPECT (sound_equal (
          play_anew (labels[i].label, in, c % 2 ? 0 : in.frames, c), apart));
    }
  }
}

TEST (activation_forgets_all_sound_and_an_empty_block_does_nothing)
{
  Sound in = music (10000), out;
  Host host;

  host_open (&host, "upmix_5_1", RATE);
  host_play (&host, sound_noise (7777, 2, 0.9, 5), 0, -1);
  host.type->activate (host.handle);
  out = host_play (&host, sound_slice (in, 0, 3000), 0, -1);
  host.type->run (host.handle, 0);
  out =
      sound_join (out, host_play (&host, sound_slice (in, 3000, 7000), 0, -1));
  host_close (&host);
  EXPECT (sound_equal (out, play_anew ("upmix_5_1", in, 0, -1)));
}

TEST (a_sample_that_is_no_number_counts_as_silence)
{
  Sound bad = music (10000), mended = music (10000);

  AT (bad, 3000, 0) = NAN;
  AT (bad, 5000, 1) = INFINITY;
  AT (mended, 3000, 0) = AT (mended, 5000, 1) = 0;
  EXPECT (sound_equal (play_anew ("upmix_5_1", bad, 0, 0),
      play_anew ("upmix_5_1", mended, 0, 0)));
}

TEST (a_rate_out_of_range_is_refused)
{
  /* On 64 bits, the last is 48000 once it is cut to an int. */
  static const unsigned long rates[] = { 0, 7999, 384001,
    ~0xfffffffful + 48000 };
  const LADSPA_Descriptor *type = host_find ("upmix_5_1");

  for (int i = 0; i < COUNT (rates) - (sizeof (long) == sizeof (int)); i++) {
    errno = 0;
    EXPECT (!type->instantiate (type, rates[i]) && errno == EINVAL);
  }
}
