"""A real song through playbin, to ALSA devices and to sound servers, and what their speakers get.

UPMIX_TEST_SONG names another song.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import tap

from launch import gstreamer
from library import decibels
from media import BUILD, ffmpeg, song, write
from scipy import signal
from servers import SIDE_SINKS, SINKS, pipewire, pulseaudio, wait_until

SONG = song(2)
# A server may miss the start of a stream. The sink's buffer holds all of it, so load does no harm.
PADDED = np.pad(SONG, ((14400, 4800), (0, 0)))
FILE = os.path.abspath(write("song.wav", PADDED, options="-c:a pcm_f32le"))
UPMIX = f"gst-launch-1.0 filesrc location={FILE} ! wavparse ! audioupmix"
ROOMY = "buffer-time=3000000"
LAYOUTS = {"two": "stereo", "six": "5.1", "eight": "7.1"}


def run(line, env):
    done = subprocess.run(shlex.split(line), env=env, stdin=subprocess.DEVNULL, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=120)
    assert done.returncode == 0, (line, done.stdout)
    return done.stdout


def playbin(settings, sink, env, player="playbin"):
    return run(f"gst-launch-1.0 {player} uri=file://{FILE} audio-filter='audioupmix {settings}'"
               f" audio-sink='{sink}'", env)


def warnings(output):
    return [line for line in output.splitlines() if "WARNING: " in line or "warning: " in line]


def fold(heard):
    """ITU-R BS.775, from stereo, 5.1 or 7.1."""
    if heard.shape[1] == 2:
        return heard
    return heard[:, :2] + np.sqrt(0.5) * (heard[:, 2:3] + heard[:, 4:6] + (
        heard[:, 6:] if heard.shape[1] == 8 else 0))


def error(heard):
    """Of the fold-down against the song, wherever that starts."""
    both = fold(heard)
    start = signal.correlate(both[:, 0], SONG[:, 0], "valid").argmax()
    return decibels(both[start:start + len(SONG)] - SONG, SONG)


def sounding(heard):
    return [c for c in range(heard.shape[1]) if decibels(heard[:, c], heard) > -45]


def independent_signals(heard):
    return np.linalg.matrix_rank(heard, 1e-3 * np.linalg.norm(heard))


def assert_upmixed(heard):
    assert sounding(heard) == [c for c in range(heard.shape[1]) if c != 3], sounding(heard)
    # A server that spreads fewer channels over the speakers would copy them.
    assert independent_signals(heard) == len(sounding(heard))


# ALSA's null device takes sound as fast as it comes, and would get gigabytes of silence.
Path("pace.py").write_text("""
import sys, time
with open("card.raw", "wb", 0) as file:
    while block := sys.stdin.buffer.read(4 * 2400 * int(sys.argv[1])):
        file.write(block)
        time.sleep(0.01)
""")


def recorded(device, channels):
    return (f'{{ type file file "|{sys.executable} pace.py {channels}" format raw'
            f" slave.pcm {device} }}")


def card(channels):
    """Like hardware, it takes that many channels and no others."""
    bindings = " ".join(f"{{ slave a channel {c} }}" for c in range(channels))
    return recorded(f"{{ type multi slaves.a {{ pcm {{ type null }} channels {channels} }}"
                    f" bindings [ {bindings} ] }}", channels)


def plug(channels):
    return (f"{{ type plug slave {{ pcm {recorded('{ type null }', channels)}"
            f" channels {channels} format FLOAT_LE }} }}")


def alsa(device, env=os.environ):
    Path("card.raw").unlink(missing_ok=True)
    Path("asound.conf").write_text(f"pcm.default {device}")
    return {"PULSE_SERVER": f"unix:{os.getcwd()}/no-server", **env,
            "ALSA_CONFIG_PATH": os.path.abspath("asound.conf")}


def from_card(channels):
    """ALSA has the rears before the centre."""
    order = [0, 1, 4, 5, 2, 3, 6, 7][:channels]
    return np.fromfile("card.raw", "<f4").reshape(-1, channels)[:, order].astype(float)


def test_a_stereo_card_behind_plug_loses_nothing_and_gets_one_warning():
    sink = f"alsasink {ROOMY}"
    for play in (lambda env: run(f"{UPMIX} ! audioconvert ! {sink}", env),
                 lambda env: run(f"{UPMIX} ! audio/x-raw,format=F32LE ! queue ! {sink}", env),
                 lambda env: playbin("", sink, env),
                 lambda env: playbin("", sink, env, "playbin3")):
        said = warnings(play(alsa(plug(2))))
        assert error(from_card(2)) < -100
        assert len(said) == 1 and 'set "layout"' in said[0], said


def test_plug_is_found_behind_other_elements():
    sink = f"audioconvert ! audio/x-raw,format=F32LE ! alsasink {ROOMY}"
    for chain in ("tee name=t ! queue ! audioconvert ! flacenc ! fakesink t. ! queue",
                  "audiomixer", "audioconvert ! audio/x-raw,channels=[2,8]"):
        assert len(warnings(run(f"{UPMIX} ! {chain} ! {sink}", alsa(plug(2))))) == 1, chain
        assert error(from_card(2)) < -100, chain


def test_a_stereo_card_behind_audiobinaural_leaves_it_the_upmix():
    if subprocess.run("gst-inspect-1.0 --exists audiobinaural".split()).returncode == 0:
        said = run(f"{UPMIX} ! audiobinaural name=ears ! audioconvert ! alsasink {ROOMY} -v",
                   alsa(plug(2)))
        assert not warnings(said) and re.search(r"ears.GstPad:sink.*channels=\(int\)6", said), said
        assert from_card(2).any()


def test_a_monitor_that_folds_down_leaves_the_recording_its_upmix():
    assert not warnings(run(
        f"{UPMIX} ! tee name=t ! queue ! audioconvert ! flacenc ! filesink location=recording.flac"
        " t. ! queue ! audioconvert ! audio/x-raw,channels=2 ! alsasink", alsa(plug(2))))
    assert len(ffmpeg("-i recording.flac -f f32le -")) == 4 * 6 * len(PADDED)


def test_plug_is_found_below_a_plugin_that_takes_few_formats():
    floats = f"{{ type lfloat slave {{ pcm {plug(2)} format S32_LE }} }}"
    assert len(warnings(playbin("", f"alsasink {ROOMY}", alsa(floats)))) == 1
    assert error(from_card(2)) < -100


def test_a_route_that_takes_any_count_gets_stereo_too():
    floats = f"{{ type lfloat slave {{ pcm {recorded('{ type null }', 2)} format FLOAT_LE }} }}"
    route = f"{{ type route slave {{ pcm {floats} channels 2 }} ttable.0.0 1 ttable.1.1 1 }}"
    assert len(warnings(playbin("", f"alsasink {ROOMY}", alsa(route)))) == 1
    assert error(from_card(2)) < -100


def test_the_player_passes_the_warning_on():
    said = warnings(run(f"{BUILD}/examples/gst-upmix-play {FILE}", alsa(plug(2))))
    assert len(said) == 1 and 'set "layout"' in said[0], said


def test_a_card_that_tells_its_channels_gets_them_all():
    for channels in (2, 6, 8):
        assert not warnings(playbin("", f"alsasink {ROOMY}", alsa(card(channels))))
        assert error(from_card(channels)) < -100
        assert_upmixed(from_card(channels))


def test_a_larger_card_behind_plug_loses_nothing_and_follows_the_layout():
    for channels, layout in ((6, "5.1"), (8, "7.1")):
        assert warnings(playbin("", f"alsasink {ROOMY}", alsa(plug(channels))))
        assert error(from_card(channels)) < -70  # ALSA adds channels by way of 16 bits
        assert not warnings(playbin(f"layout={layout}", f"alsasink {ROOMY}", alsa(plug(channels))))
        assert error(from_card(channels)) < -100
        assert_upmixed(from_card(channels))


def test_alsas_bridge_to_a_server_keeps_its_upmix():
    with pulseaudio() as server:
        env = alsa('{ type pulse device "eight" }', server.env)
        assert_upmixed(server.record("eight", lambda: playbin("", "alsasink", env)))


def check_pulsesink(server):
    for sink, layout in LAYOUTS.items():
        heard = server.record(sink, lambda: playbin(
            f"layout={layout}", f"pulsesink device={sink} {ROOMY}", server.env))
        assert error(heard) < -100, (sink, error(heard))
        assert_upmixed(heard)


def from_the_player(server, sink):
    server.make_default(sink)
    return server.record(sink, lambda: run(f"{BUILD}/examples/gst-upmix-play {FILE}", server.env))


def check_the_player(server):
    """It matches the loudness, which moves the fold-down's level a little."""
    for sink in SINKS:
        heard = from_the_player(server, sink)
        assert_upmixed(heard)
        mid, side = (decibels(fold(heard) @ [1, sign], SONG @ [1, sign]) for sign in (1, -1))
        assert abs(mid) < 2 and abs(side - mid) < 0.5, (sink, mid, side)


def check_the_player_reaches_side_speakers(server):
    """A server would fill them from the fronts."""
    for sink in SIDE_SINKS:
        heard = from_the_player(server, sink)
        assert independent_signals(heard) == heard.shape[1], sink


def check_the_player_follows_its_stream(server):
    write("long.flac", np.tile(SONG, (60, 1)))
    player = server.start(BUILD / "examples/gst-upmix-play", "long.flac", "-a",
                          "pulsesink device=six")
    for before, sink in (("6ch", "two"), ("2ch", "eight")):
        wait_until(lambda: before in server.stream())
        server.move_stream(sink)
    wait_until(lambda: "8ch" in server.stream())
    assert_upmixed(server.record("eight", lambda: None))
    player.kill()


def test_pulsesink_into_pulseaudio():
    with pulseaudio() as server:
        check_pulsesink(server)


def test_how_the_servers_fold_five_one_down():
    """The manual's figures: the level of a rear, against that of a front."""
    tones = np.zeros((48000, 6))
    tones[:, [0, 4]] = 0.2 * np.sin(2 * np.pi * np.arange(48000)[:, None] / [48, 16])
    name = write("tones.flac", tones, "5.1")
    for start, wanted in ((pulseaudio, -19), (pipewire, -3)):
        with start() as server:
            heard = server.record("two", lambda: run(
                f"gst-launch-1.0 filesrc location={name} ! decodebin ! audioconvert"
                f" ! pulsesink device=two {ROOMY}", server.env))
        power = signal.welch(heard[:, 0], nperseg=480)[1]
        assert abs(10 * np.log10(power[30] / power[10]) - wanted) < 1, power[30] / power[10]


def test_pulsesink_into_pipewire():
    """PipeWire drops a cycle that a busy machine is late for, so these are its longest."""
    with pipewire(addition="context.properties = { default.clock.max-quantum = 8192"
                           " default.clock.min-quantum = 8192 vm.overrides = {} }") as server:
        check_pulsesink(server)


def test_the_player_asks_pulseaudio_for_the_speakers():
    with pulseaudio() as server:
        check_the_player(server)
        check_the_player_reaches_side_speakers(server)
        check_the_player_follows_its_stream(server)


def test_the_player_asks_pipewire_for_the_speakers():
    with pipewire() as server:
        check_the_player(server)
        check_the_player_reaches_side_speakers(server)
        check_the_player_follows_its_stream(server)


def test_pipewiresink_gets_a_layout_that_it_places_rightly():
    """PipeWire makes a centre and an LFE of its own, so those tell nothing."""
    quad = gstreamer("audioupmix layout=quad", PADDED)
    said = []
    with pipewire() as server:
        server.make_default("six")
        heard = server.record(
            "six", lambda: said.extend(warnings(playbin("", "pipewiresink", server.env))))
        for speaker, channel in ((1, 1), (4, 2), (5, 3)):
            assert abs(decibels(heard[:, speaker], heard[:, 0])
                       - decibels(quad[:, channel], quad[:, 0])) < 1, speaker
        assert len(said) == 1 and "pulsesink" in said[0], said
        assert "pulsesink" in warnings(playbin("layout=5.1", "pipewiresink", server.env))[0]


tap.main(globals())
