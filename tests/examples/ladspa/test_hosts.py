"""The LADSPA plugin in FFmpeg, mpv and the tools of the LADSPA SDK, by the manual's recipes."""

import re
import subprocess
from pathlib import Path

import numpy as np
import tap

from launch import fold_down, gstreamer
from library import decibels
from media import ffmpeg, probe, read, song, write
from recipes import PAGE, block, shell

SONG = song(3)
LABELS = {"upmix_5_1": "5.1", "upmix_7_1": "7.1", "upmix_quad": "quad", "upmix_stereo": "stereo"}
# Users' command lines count on these numbers, and on there being no more.
CONTROLS = """surround dialogue-gain lfe center wrap width ambience-gain envelopment steering
    rear-ratio dialogue-ratio matrix-decode fill front-gain center-gain rear-gain rear-delay
    rear-low-pass decorrelate lfe-cutoff lfe-gain match-loudness guard ceiling true-peak
    surround-fold-down""".split()
TO_A_FILE = "--really-quiet --vo=null --ao=pcm --ao-pcm-file=mpv.wav"


def reported_delay(rate):
    said = shell(f"ffmpeg -v verbose -f lavfi -i anullsrc=r={rate}:d=0.01"
                 " -af ladspa=upmix-ladspa:upmix_5_1 -f null - 2>&1")
    return int(re.search(r"latency .*value (\d+)", said)[1])


def assert_is_the_elements(y, x, settings, rate=48000):
    wanted = gstreamer(f"audioupmix {settings}", x, rate)
    assert y.shape == wanted.shape, (settings, y.shape)
    for c in np.flatnonzero(wanted.any(axis=0)):
        assert decibels(y[:, c] - wanted[:, c], wanted[:, c]) < -60, (settings, c)
    assert not y[:, ~wanted.any(axis=0)].any()


def test_ffmpeg_gives_the_elements_samples_after_the_reported_delay():
    delay = reported_delay(48000)
    write("padded.wav", np.pad(SONG, ((0, delay), (0, 0))), options="-c:a pcm_f32le")
    for label, layout in LABELS.items():
        raw = ffmpeg(f"-i padded.wav -af ladspa=file=upmix-ladspa:plugin={label} -f f32le -")
        y = np.frombuffer(raw, "<f4").reshape(len(SONG) + delay, -1)
        assert_is_the_elements(y[delay:], SONG, f"layout={layout}")


def test_the_manual_has_the_delays():
    rates, frames = (re.findall(r"\d+", re.search(rf"^\| {name} \|.*", PAGE, re.M)[0])
                     for name in ("rate, Hz", "frames"))
    assert [reported_delay(rate) for rate in rates] == [int(count) for count in frames]


def by_the_recipe(source, changes={}):
    recipe = block("song-ffmpeg.flac").replace("song.flac", source)
    for old, new in changes.items():
        recipe = recipe.replace(old, new)
    Path("song-ffmpeg.flac").unlink(missing_ok=True)
    shell(recipe)
    return read("song-ffmpeg.flac"), probe("song-ffmpeg.flac")["streams"][0]


def test_the_ffmpeg_recipe_keeps_the_length_and_labels_the_speakers():
    write("song.wav", SONG, options="-c:a pcm_f32le")
    for label, layout in LABELS.items():
        y, stream = by_the_recipe("song.wav", {"upmix_5_1": label, "=5.1": f"={layout}"})
        assert stream["channel_layout"] == layout, stream
        assert_is_the_elements(y, SONG, f"layout={layout}")


def test_the_ffmpeg_recipe_keeps_the_first_and_the_last_frame():
    for frames in (100, 2087, 30001):
        clicks = np.zeros((frames, 2))
        clicks[0, 0] = clicks[-1, 1] = 0.5
        y, _ = by_the_recipe(write("clicks.wav", clicks))
        assert len(y) == frames and decibels(fold_down(y) - clicks, clicks) < -80, frames


def test_the_ffmpeg_recipe_keeps_the_timing_at_any_rate():
    for rate in (11025, 44100, 96000):
        x = read(write("other.wav", SONG, options=f"-ar {rate} -c:a pcm_f32le"))
        y, stream = by_the_recipe("other.wav")
        assert int(stream["sample_rate"]) == rate, stream
        assert_is_the_elements(y, x, "", rate)


def test_the_ffmpeg_recipe_puts_mono_in_the_centre():
    x = read(write("mono.wav", SONG[:, :1], "mono", "-c:a pcm_f32le"))
    y, _ = by_the_recipe("mono.wav")
    assert decibels(y[:, 2:3] - x, x) < -20
    assert decibels(fold_down(y) - np.sqrt(0.5) * x, x) < -80


def test_the_ffmpeg_recipe_writes_nothing_without_the_plugin():
    Path("song-ffmpeg.flac").unlink(missing_ok=True)
    write("song.flac", SONG)
    recipe = block("song-ffmpeg.flac").replace("upmix-ladspa", "absent")
    done = subprocess.run(["bash", "-c", recipe], stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode and b"the plugin" in done.stderr
    assert not Path("song-ffmpeg.flac").exists()


def make_film():
    """Its sound starts half a second after its picture, and has a click one second in."""
    x = 0.1 * SONG
    x[48000] = 0.5
    write("sound.flac", x)
    ffmpeg("-f lavfi -i testsrc=d=4:s=160x120:r=25 -itsoffset 0.5 -i sound.flac -c:a copy"
           " -c:v mpeg4 film.mkv")
    return read("film.mkv")


def test_the_ffmpeg_recipe_keeps_sound_and_picture_together():
    x = make_film()
    # AC-3 has a delay of its own.
    shell(block("film-ffmpeg.mkv").replace("ac3 -b:a:0 448k", "flac"))
    picture, sound = probe("film-ffmpeg.mkv")["streams"]
    assert float(sound["start_time"]) - float(picture["start_time"]) == 0.5, sound
    assert_is_the_elements(read("film-ffmpeg.mkv"), x, "dialogue-gain=6 lfe=copy")


def test_ffmpeg_changes_a_control_while_it_runs():
    write("song.wav", SONG, options="-c:a pcm_f32le")
    shell("ffmpeg -y -i song.wav -af \"asendcmd='1.5 ladspa c0 0', ladspa=upmix-ladspa:upmix_quad\""
          " -c:a pcm_f32le changed.wav")
    rears = read("changed.wav")[:, 2:]
    assert decibels(rears[:70000], SONG[:70000]) > -30 and not rears[80000:].any()


def test_a_rate_out_of_range_stops_ffmpeg_with_the_cause():
    done = subprocess.run("ffmpeg -f lavfi -i anullsrc=r=4000:d=1 -af ladspa=upmix-ladspa:upmix_5_1"
                          " -f null -".split(), stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode > 0 and b"4000 Hz, but must be from 8000 to 384000" in done.stderr


def from_mpv(line):
    Path("mpv.wav").unlink(missing_ok=True)
    shell(line.replace("mpv ", f"exec mpv {TO_A_FILE} ", 1))
    assert probe("mpv.wav")["streams"][0]["channel_layout"] == "5.1"
    return read("mpv.wav")


def test_the_mpv_recipe_gives_the_elements_samples():
    write("song.wav", SONG, options="-c:a pcm_f32le")
    line = block("mpv --").replace("film.mkv", "--no-config song.wav")
    assert_is_the_elements(from_mpv(line), SONG, "")


def test_the_mpv_recipe_keeps_the_timing_at_any_rate():
    x = np.zeros((48000, 2))
    x[24000] = 0.5
    for rate in (22050, 44100, 96000):
        write("other.flac", x, options=f"-ar {rate}")
        y = from_mpv(block("mpv --").replace("film.mkv", "--no-config other.flac"))
        assert len(y) == int(probe("mpv.wav")["streams"][0]["sample_rate"]), rate
        assert np.abs(fold_down(y)[:, 0]).argmax() == len(y) // 2, rate


def test_the_mpv_recipe_keeps_its_place_after_a_seek():
    make_film()
    y = from_mpv(block("mpv --").replace("film.mkv", "--no-config --start=1 --no-video film.mkv"))
    assert abs(np.abs(fold_down(y)).sum(axis=1).argmax() - 24000) <= 48  # Matroska counts in ms


def test_the_mpv_profile_upmixes_stereo_and_leaves_surround_alone():
    Path("mpv.conf").write_text(block("profile-cond"))
    write("song.wav", SONG, options="-c:a pcm_f32le")
    assert_is_the_elements(from_mpv("mpv --config-dir=. song.wav"), SONG, "")
    quieter = from_mpv("mpv --config-dir=. --af=lavfi=[volume=0.5] song.wav")
    assert_is_the_elements(quieter, SONG / 2, "")
    write("six.flac", 0.1 * np.random.default_rng(1).standard_normal((48000, 6)), "5.1")
    assert np.array_equal(from_mpv("mpv --config-dir=. six.flac"), read("six.flac"))


def elements_property(name):
    """Its default and its range, with choices by their numbers and times in seconds."""
    import gi
    gi.require_version("Gst", "1.0")
    from gi.repository import Gst
    Gst.init(None)
    element = Gst.ElementFactory.make("audioupmix")
    spec, value = element.find_property(name), element.get_property(name)
    if hasattr(spec, "maximum"):
        unit = 1e-9 if name == "rear-delay" else 1
        return unit * value, unit * spec.minimum, unit * spec.maximum
    return int(value), 0, 1 if isinstance(value, bool) else max(type(value).__enum_values__)


def test_analyseplugin_shows_the_elements_defaults_and_ranges():
    listing = shell("analyseplugin upmix-ladspa")
    assert "ERROR" not in listing and re.findall(r'Label: "(.*)"', listing) == list(LABELS)
    ports = re.findall(r'"(.*)" input, control, (?:(\S+) to (\S+)|toggled), default ([-\d.]+)',
                       listing)
    assert [port[0] for port in ports] == CONTROLS * len(LABELS)
    for number, (name, low, high, default) in enumerate(ports[:len(CONTROLS)]):
        wanted = elements_property(name)
        assert np.allclose([float(default), float(low or 0)], wanted[:2]), name
        assert float(high or 1) > wanted[2] - 1e-6, name
        row = re.search(rf"^\| {number} \| `{name}` \| (\S+) \| (\S+) to ([\d.]+)", PAGE, re.M)
        assert np.allclose([float(cell) for cell in row.groups()], wanted), name


def test_applyplugin_gives_the_elements_samples():
    """It reads only the plainest WAV header, and writes 16 bits."""
    x = read(write("plain.wav", SONG, options="-fflags +bitexact"))
    defaults = " ".join(str(elements_property(name)[0]) for name in CONTROLS)
    shell(f"applyplugin -s 0.1 plain.wav applied.wav upmix-ladspa upmix_5_1 {defaults}")
    y = read("applied.wav")[reported_delay(48000):][:len(x)]
    assert np.abs(y - gstreamer("audioupmix", x)).max() < 2 / 32768


tap.main(globals())
