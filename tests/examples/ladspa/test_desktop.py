"""The "Upmix" sink in a private PipeWire and a private PulseAudio, and what the speakers get."""

import itertools
import os
import re
import time

import numpy as np
import tap

from media import write
from recipes import PAGE, block, shell
from scipy import signal
from servers import pipewire, pulseaudio, wait_until

FL, FR, FC, LFE, RL, RR, SL, SR = range(8)
CONFIGURATION = (tap.ROOT / "examples/ladspa/sink-upmix.conf").read_text()
# Tones in Hz, with their gains in left and right. Above them is noise, different on each side.
TONES = {"bass": (60, [1, 1]), "centre": (500, [1, 1]), "left": (1200, [1, 0]),
         "right": (2100, [0, 1])}
AMBIENCE = slice(4000, 16000)


def make_scene():
    seconds = np.arange(96000)[:, None] / 48000
    noise = np.random.default_rng(1).standard_normal((len(seconds), 2))
    high_pass = signal.butter(8, 3500, "high", fs=48000, output="sos")
    x = 0.03 * signal.sosfilt(high_pass, noise, axis=0)
    for hertz, gains in TONES.values():
        x += 0.1 * np.sin(2 * np.pi * hertz * seconds) * gains
    return os.path.abspath(write("scene.wav", x, options="-c:a pcm_f32le"))


SCENE = make_scene()


def listen(server, sink, file=SCENE):
    """A program that knows nothing of us plays to the default sink."""
    return server.record(sink, lambda: shell(f"paplay {file}", server.env))


def shares(heard, part):
    """Each speaker's power in that part, in dB of that of all."""
    hertz, power = signal.welch(heard, 48000, nperseg=4800, axis=0)
    low, high = (AMBIENCE.start, AMBIENCE.stop) if part == "ambience" else (
        TONES[part][0] - 10, TONES[part][0] + 10)
    power = power[(hertz >= low) & (hertz <= high)].sum(axis=0)
    return 10 * np.log10(power / power.sum() + 1e-20)


def assert_each_part_is_in_its_speaker(heard):
    for part, speaker in (("centre", FC), ("left", FL), ("right", FR)):
        assert shares(heard, part)[speaker] > -0.5, (part, shares(heard, part))
    ambience = shares(heard, "ambience")
    assert min(ambience[RL:]) > ambience[FL] - 3 and ambience[FC] < -13, ambience
    # The noise behind is that of its own side.
    hertz, _ = signal.coherence(heard[:, FL], heard[:, FL], 48000)
    band = (hertz > AMBIENCE.start) & (hertz < AMBIENCE.stop)
    for speaker in range(RL, heard.shape[1]):
        own, other = (signal.coherence(heard[:, speaker], heard[:, front], 48000)[1][band].mean()
                      for front in (speaker % 2, 1 - speaker % 2))
        assert own > 2 * other, (speaker, own, other)


def choose_upmix(server, sink):
    server.make_default(sink)
    wait_until(lambda: "upmix" in server.pactl("list", "short", "sinks").split())
    server.make_default("upmix")


def test_pipewire_with_the_shipped_file():
    with pipewire(["six"], CONFIGURATION) as server:
        choose_upmix(server, "six")
        assert "Description: Upmix\n" in server.pactl("list", "sinks")
        heard = listen(server, "six")
        assert_each_part_is_in_its_speaker(heard)
        assert not heard[:, LFE].any()

        shell(block("pw-cli").replace('dialogue-gain" 6', 'lfe" 2'), server.env)
        assert shares(listen(server, "six"), "bass")[LFE] > -1


def test_pipewire_with_the_file_changed_as_its_comments_say():
    changed = CONFIGURATION.replace("label = upmix_5_1", "label = upmix_7_1")
    changed = changed.replace("= [ FL FR FC LFE RL RR ]", "= [ FL FR FC LFE RL RR SL SR ]")
    changed = changed.replace("= upmix-ladspa", f"= {os.environ['LADSPA_PATH']}/upmix-ladspa.so")
    changed = re.sub("# target.object = .*", 'target.object = "eight"', changed)
    changed = changed.replace("# lfe = 1", "lfe = 1")
    with pipewire(["two", "six", "eight"], changed) as server:
        choose_upmix(server, "six")
        heard = listen(server, "eight")
    assert_each_part_is_in_its_speaker(heard)
    assert shares(heard, "bass")[LFE] > -15


def test_pipewire_still_starts_without_the_plugin():
    with pipewire(["six"], CONFIGURATION.replace("= upmix-ladspa", "= absent")) as server:
        sinks = server.pactl("list", "short", "sinks").split()
    assert "six" in sinks and "upmix" not in sinks


def test_pulseaudio_by_the_recipe():
    with pulseaudio(["six"]) as server:
        shell(block("sink_master"), server.env)
        assert_each_part_is_in_its_speaker(listen(server, "six"))

        # A film's centre is folded down, and so comes back.
        film = np.zeros((48000, 6))
        film[:, FC] = 0.3 * np.sin(2 * np.pi * TONES["centre"][0] * np.arange(48000) / 48000)
        heard = listen(server, "six", write("film.wav", film, "5.1"))
        assert shares(heard, "centre")[FC] > -0.5 and np.abs(heard).max() > 0.05


def test_pulseaudio_takes_other_controls_once_the_sinks_are_removed():
    recipe = block("sink_master")
    controls = re.search("`(control=,6,1,+)`", PAGE)[1]
    with pulseaudio(["six"]) as server:
        shell(recipe + block("unload-module") + re.sub("control=,+", controls, recipe), server.env)
        assert shares(listen(server, "six"), "bass")[LFE] > -15


def test_the_volume_of_pulseaudios_sink_leaves_no_gap():
    def play_and_turn_down():
        player = server.start("paplay", SCENE)
        for percent in itertools.cycle((90, 100)):
            server.pactl("set-sink-volume", "upmix", f"{percent}%")
            time.sleep(0.1)
            if player.poll() is not None:
                return

    with pulseaudio(["six"]) as server:
        shell(block("sink_master"), server.env)
        sounding = np.flatnonzero(server.record("six", play_and_turn_down).any(axis=1))
    assert len(sounding) > 48000 and np.diff(sounding).max() < 100, np.diff(sounding).max()


tap.main(globals())
