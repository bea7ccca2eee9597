/* The LADSPA plugin's controls.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "host.h"

#include <string.h>

/* With these, every control has something to act on. */
static const struct {
  const char *name;
  float value;
} busy[] = {
  { "lfe", 1 },
  { "steering", 1 },
  { "rear-ratio", -5 },
  { "ceiling", -18 },
};

/* Speech, over noise from all round. */
static Sound
scene (void)
{
  return sound_mix (
      sound_pan (sound_speech (24000, 0.1, 1), 1, 1, 0), 1, music (24000), 1);
}

/* Compares the plugin at one value of a port with the library at another. */
static void
expect_acts_as (const char *name, float port, double value, Sound in)
{
  UpmixConfig config = MIXER ("");
  Host host;

  test_case ("%s at %g", name, port);
  host_open (&host, "upmix_5_1", RATE);
  for (int i = 0; i < COUNT (busy); i++) {
    *host_port (&host, busy[i].name) = busy[i].value;
    upmix_setting_set (
        upmix_setting_find (busy[i].name), &config, busy[i].value);
  }
  *host_port (&host, name) = port;
  EXPECT (upmix_setting_set (upmix_setting_find (name), &config, value)
      == UPMIX_OK);
  /* The library knows where the sound ends, and the plugin does not. */
  EXPECT_BELOW (sound_error (sound_slice (host_play_aligned (&host, in), 0,
                                 in.frames / 2),
                    sound_slice (run (config, in), 0, in.frames / 2)),
      -100);
  host_close (&host);
}

TEST (each_control_is_its_setting_and_is_clamped_to_that_range)
{
  Sound in = sound_slice (scene (), 0, 12000);
  Host host;

  host_open (&host, "upmix_5_1", RATE);
  for (int port = 0; host_is_control_input (&host, port); port++) {
    const char *name = host.type->PortNames[port];
    const UpmixSetting *setting = upmix_setting_find (name);
    double low = setting->minimum, high = setting->maximum;

    EXPECT (!setting->fixed);
    expect_acts_as (name, port % 2 ? -INFINITY : (float) low - 1, low, in);
    expect_acts_as (name, port % 2 ? (float) high + 1 : INFINITY, high, in);
    expect_acts_as (name, NAN, setting->initial, in);
  }
  host_close (&host);
}

TEST (a_choice_is_rounded_and_a_switch_is_on_above_zero)
{
  Sound in = scene ();

  expect_acts_as ("surround", 0.25f, 0.25, in);
  expect_acts_as ("lfe", 0.4f, UPMIX_LFE_OFF, in);
  expect_acts_as ("lfe", 1.9f, UPMIX_LFE_MOVE, in);
  expect_acts_as ("envelopment", -0.9f, -1, in);
  expect_acts_as ("decorrelate", 0.1f, 1, in);
}

TEST (a_control_glides_while_the_sound_plays)
{
  Sound in = sound_pan (sound_sine (SECONDS (1), 200, 0.3), 1, 0, 0), out;
  Host host;

  host_open (&host, "upmix_stereo", RATE);
  out = host_play (&host, sound_slice (in, 0, 20000), 1, -1);
  *host_port (&host, "front-gain") = -12;
  out = sound_join (
      out, host_play (&host, sound_slice (in, 20000, 28000), 64, -1));
  host_close (&host);

  EXPECT_NEAR (sound_peak (sound_slice (out, 10000, 10000)), 0.3, 0.001);
  EXPECT_NEAR (sound_peak (sound_slice (out, 24000, 24000)),
      0.3 * pow (10, -0.6), 0.001);
  /* A jump of the gain would show at about 0.5. */
  EXPECT_BELOW (sound_roughness (sound_slice (out, 10000, 38000)), 0.002);
}

TEST (no_control_moves_the_delay)
{
  Sound click = sound_new (8000, 2);
  Host host;

  AT (click, 100, 0) = 0.01f;
  host_open (&host, "upmix_stereo", RATE);
  for (int port = 0; host_is_control_input (&host, port); port++) {
    float before = host.values[port];
    Sound out;

    test_case ("%s", host.type->PortNames[port]);
    host.values[port] = host.type->PortRangeHints[port].UpperBound;
    out = host_play (&host, click, 0, -1);
    EXPECT_NEAR (*host_port (&host, "latency"), 2087, 0);
    EXPECT_NEAR (AT (out, 2187, 0), sound_peak (out), 0);
    host.values[port] = before;
  }
  host_close (&host);
}

TEST (every_label_has_the_same_ports_before_its_outputs)
{
  static const char *const others[] = { "upmix_5_1", "upmix_7_1",
    "upmix_quad" };
  Host stereo;

  host_open (&stereo, "upmix_stereo", RATE);
  for (int i = 0; i < COUNT (others); i++) {
    const LADSPA_Descriptor *type = host_find (others[i]);

    EXPECT (type->UniqueID != stereo.type->UniqueID);
    for (int port = 0; port < stereo.outputs[0]; port++)
      EXPECT (
          strcmp (type->PortNames[port], stereo.type->PortNames[port]) == 0);
  }
  host_close (&stereo);
}
