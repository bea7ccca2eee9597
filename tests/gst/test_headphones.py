"""audiobinaural against FFmpeg's filters, on SOFA files of every kind, and in the programs."""

import json
import subprocess
from pathlib import Path

import numpy as np
import tap

from converter import refuse, succeed
from headphones import KEMAR, LAYOUTS, colour, correlations, lufs, pink
from launch import gstreamer
from library import decibels
from media import BUILD, ffmpeg, music, probe, read, song, write
from scipy import signal

IDEAL = (tap.ROOT / "tests/support/ideal-head.cdl").read_text()
PLAIN = "audiobinaural room=0 equalize=false"
SONG = song(6)


def test_each_speaker_sounds_as_in_sofalizer():
    for mask, rate in zip(LAYOUTS, (44100, 48000, 48000)):
        assert correlations(mask, rate).min() > 0.98, (mask, rate)


def test_centred_pink_noise_keeps_its_tone():
    noise = pink(4 * 48000)
    for chain, rate in ("audiobinaural", 44100), ("audioupmix ! audiobinaural", 48000):
        out = gstreamer(chain, noise * [1, 1], rate)
        assert np.abs(colour(out, noise, rate)).max() < 3, chain


def test_a_song_keeps_its_loudness():
    before = lufs(SONG)
    for chain in "audiobinaural", "audioupmix ! audiobinaural":
        assert abs(lufs(gstreamer(chain, SONG)) - before) < 1.5, chain


def test_a_clipped_song_stays_below_the_ceiling_between_its_samples():
    out = gstreamer("audioupmix ! audiobinaural true-peak=true ceiling=-1",
                    np.clip(4 * SONG[:96000], -1, 1))
    assert -2 < 20 * np.log10(np.abs(signal.resample_poly(out, 4, 1)).max()) <= -1


def sofa(*changes):
    """The ideal head, with each text replaced by the one after it."""
    text = IDEAL
    for old, new in zip(changes[::2], changes[1::2]):
        assert old in text, old
        text = text.replace(old, new)
    subprocess.run("ncgen -k nc4 -o head.sofa".split(), input=text, text=True, check=True)
    return "head.sofa"


PLACES = "0, 0, 1, 30, 0, 1, 110, 0, 1, 180, 0, 1, 250, 0, 1, 330, 0, 1"


def test_places_may_be_cartesian_or_negative_and_delays_are_kept():
    x = music(0.1)
    for changes in (('"spherical"', '"cartesian"', "degree, degree, ", "", PLACES,
                     "2, 0, 0, 1.7, 1, 0, -0.7, 1.9, 0, -2, 0, 0, -0.7, -1.9, 0, 1.7, -1, 0"),
                    ("250, 0", "-110, 0", "330, 0", "-30, 0")):
        assert decibels(gstreamer(f"{PLAIN} sofa={sofa(*changes)}", x) - x, x) < -100, changes
    late = np.c_[x[:, 0], np.pad(x[:-10, 1], (10, 0))]
    for changes in (("Delay = 0, 0", "Delay = 0, 80"),
                    ("Delay(I, R)", "Delay(M, R)", "Delay = 0, 0", f"Delay = {'0, ' * 11}80")):
        assert decibels(gstreamer(f"{PLAIN} sofa={sofa(*changes)}", x) - late, x) < -100, changes


def launch(path):
    return subprocess.run(f"gst-launch-1.0 audiotestsrc num-buffers=1 ! audiobinaural sofa={path}"
                          " ! fakesink".split(), capture_output=True, text=True, timeout=60,
                          errors="replace")


def test_a_sofa_file_that_holds_no_head_is_named_with_the_cause():
    for cause, *changes in (
            ("convention is GeneralFIR", "SimpleFreeFieldHRIR", "GeneralFIR"),
            ("3 receivers", "R = 2", "R = 3"),
            ("data are missing", "Data.IR", "Data.Real"),
            ("do not follow the convention", '"FIR"', '"TF"'),
            ("sample rate is 44.1 Hz", "384000", "44.1"),
            ("no measurement near one of the front", "330, 0", "240, 0"),
            ("not numbers", "0.5, 0, 0.5", "NaN, 0, 0.5"),
            ("not a SOFA file", ':Conventions = "SOFA"', ':Conventions = "CF-1.8"')):
        done = launch(sofa(*changes))
        assert done.returncode > 0 and '"head.sofa"' in done.stderr and cause in done.stderr, done


def test_a_file_with_random_damage_plays_or_is_refused():
    whole = np.fromfile(sofa(), "u1")
    for seed in range(20):
        random, data = np.random.default_rng(seed), whole.copy()
        data[random.choice(np.flatnonzero(whole), 3)] = random.integers(0, 256, 3)
        data.tofile("damaged.sofa")
        done = launch("damaged.sofa")
        assert done.returncode == 0 or '"damaged.sofa"' in done.stderr, (seed, done)


def test_the_converter_writes_what_the_elements_give():
    write("song.wav", SONG[:96000], options="-c:a pcm_f32le")
    done = succeed("--headphones", "--json", "-l", "7.1", "song.wav", "out.flac", "room=0.8",
                   f"sofa={KEMAR}", "surround=0.7")
    wanted = gstreamer("audioupmix layout=7.1 surround=0.7 ! audiobinaural room=0.8", SONG[:96000])
    assert decibels(read("out.flac") - wanted, wanted) < -100
    summary = json.loads(done.stdout)
    assert abs(summary["loudness-out"] - lufs(wanted)) < 0.2, summary


def test_matched_loudness_is_that_at_the_ears():
    name = write("song.flac", SONG)
    for i, setting in enumerate(("--preset=broadcast", "envelopment=15")):
        succeed("--headphones", name, f"matched-{i}.flac", setting)
        assert abs(lufs(read(f"matched-{i}.flac")) - lufs(SONG)) < 0.5, setting


def test_the_converter_renders_the_surround_of_a_film_and_keeps_the_rest():
    x = 0.03 * np.random.default_rng(1).standard_normal((48000, 6))
    ffmpeg(f"-f lavfi -i testsrc=d=1:s=64x48 -i {write('six.flac', x, '5.1')} -c:a copy film.mkv")
    succeed("--headphones", "--keep-original", "film.mkv", "out.mkv")
    streams = probe("out.mkv")["streams"]
    assert [each.get("channels") for each in streams] == [None, 2, 6], streams
    assert streams[1]["tags"]["title"] == "binaural"
    wanted = gstreamer("audiobinaural", x)
    assert decibels(read("out.mkv") - wanted, wanted) < -80


def test_the_converter_refuses_what_does_not_go_with_headphones():
    name = write("short.flac", music(0.2))
    refuse('"nobody.sofa": No such file', "--headphones", name, "no.flac", "sofa=nobody.sofa")
    refuse("room needs --headphones", name, "no.flac", "room=1")
    refuse('the nearest is "room"', "--headphones", name, "no.flac", "rom=1")
    refuse("takes 0 to 1", "--headphones", name, "no.flac", "room=2")
    refuse("output=split", "--headphones", name, "no.wav", "output=split")


def test_the_player_plays_each_file_on_headphones():
    x, six = music(0.5), 0.03 * np.random.default_rng(1).standard_normal((9600, 6))
    files = [write("two.wav", x, options="-c:a pcm_f32le"),
             write("six.wav", six, "5.1", "-c:a pcm_f32le")]
    command = [BUILD / "examples/gst-upmix-play", "--headphones", "-a",
               "identity ! audio/x-raw,format=F32LE ! fdsink fd=2", *files]
    done = subprocess.run([*command, "room=1"], stdin=subprocess.DEVNULL, capture_output=True,
                          check=True, timeout=60)
    wanted = np.frombuffer(b"".join(subprocess.check_output(
        ["gst-launch-1.0", "-q", "playbin", f"uri={Path(name).absolute().as_uri()}",
         "audio-filter=audioupmix match-loudness=true ! audiobinaural room=1 match-loudness=true",
         "audio-sink=identity ! audio/x-raw,format=F32LE ! fdsink"], timeout=60)
        for name in files), "f4").reshape(len(x) + len(six), 2)
    assert decibels(np.frombuffer(done.stderr, "f4").reshape(-1, 2) - wanted, wanted) < -100

    Path("text.sofa").write_text("This is no head.\n")
    done = subprocess.run([*command, "sofa=text.sofa"], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, timeout=60)
    assert done.returncode and '"text.sofa": it is not a SOFA file' in done.stderr, done


def test_the_player_takes_six_channels_without_labels_for_five_one():
    x = 0.03 * np.random.default_rng(1).standard_normal((9600, 6))
    ffmpeg(f"-i {write('side.wav', x, '5.1(side)')} -c:a aac side.m4a")
    done = subprocess.run([BUILD / "examples/gst-upmix-play", "--headphones", "side.m4a", "-a",
                           "identity ! audio/x-raw,format=F32LE ! filesink location=ears.raw"],
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0 and done.stderr.count("taken for 5.1") == 1, done
    wanted = gstreamer("audiobinaural", read("side.m4a")[:9600])
    out = np.fromfile("ears.raw", "f4").reshape(-1, 2)
    start = signal.correlate(out[:, 0], wanted[:8000, 0], "valid").argmax()
    assert np.corrcoef(out[start:start + 8000].ravel(), wanted[:8000].ravel())[0, 1] > 0.99


tap.main(globals())
