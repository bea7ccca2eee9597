"""gst-upmix --analyze: its lines, tracks and errors. test_intelligibility.py has its scores."""

import json
import subprocess
from pathlib import Path

import numpy as np
import soundfile
import tap

from converter import PROGRAM, analyze, convert, refuse, through_pipes, wav
from media import ffmpeg, write

SPEECH = soundfile.read("/usr/share/sounds/alsa/Front_Center.wav")[0]


def talk(seconds, noise=0.001):
    x = np.resize(SPEECH, 48000 * seconds)[:, None] / 2
    return x + noise * np.random.default_rng(1).standard_normal((len(x), 2))


LONGER = wav("longer", talk(5))


def test_it_prints_each_file_in_order_and_writes_nothing():
    names = [LONGER, wav('a\\"short"', talk(2))]
    before = sorted(Path().iterdir())
    ratings, lines = analyze(*names), convert("-a", *names).stdout.splitlines()
    assert [rating["file"] for rating in ratings] == names and ratings[1]["seconds"] == 2
    for name, rating, line in zip(names, ratings, lines, strict=True):
        assert line.startswith(f"{name}: score {rating['score']:.2f} ({rating['class']}),"), line
    assert sorted(Path().iterdir()) == before
    piped = json.loads(through_pipes(LONGER, "-a", "-j", "-").stdout)
    assert piped == {**ratings[0], "file": "-"}


def test_it_rates_each_track_of_a_film():
    x = talk(3, 0.02)
    wav("stereo", x)
    wav("surround", np.c_[x / 2, np.zeros((len(x), 4)), x * 0.5 ** 0.5], "7.1")
    ffmpeg("-f lavfi -i testsrc=d=3:s=64x48:r=5 -i stereo.wav -i surround.wav -map 0 -map 1 -map 2"
           " -c:v mpeg4 -c:a flac -metadata:s:a:1 language=deu film.mkv")
    first, second = analyze("film.mkv")
    assert (first["track"], second["track"]) == (1, 2)
    assert abs(first["score"] - second["score"]) < 0.002
    assert analyze("film.mkv", "--track", "ger") == [second]
    assert "film.mkv, audio track 2 (flac, deu): score" in convert("-a", "film.mkv").stdout
    assert "surround-input=process" in convert("-a", "film.mkv", "dialogue-gain=9").stderr
    raised, = analyze("film.mkv", "-t", "2", "dialogue-gain=9", "surround-input=process")
    assert raised["score"] > second["score"]


def test_it_follows_a_change_of_format():
    x = talk(2)
    parts = write("a.ac3", x), write("b.ac3", np.tile(x, 3) / 3, "5.1")
    Path("both.ac3").write_bytes(b"".join(Path(name).read_bytes() for name in parts))
    rating, = analyze("both.ac3")
    assert abs(rating["seconds"] - 4) < 0.1 and rating["voice-share"] > 0.6, rating


def test_it_names_what_is_wrong():
    whole = Path(write("whole.flac", talk(2))).read_bytes()
    Path("cut.flac").write_bytes(whole[:len(whole) // 2])
    ffmpeg("-f lavfi -i testsrc=d=1:s=64x48:r=5 mute.mkv")
    write("many.wav", np.zeros((100, 16)), "hexadecagonal")
    for reason, *arguments in (
            ("expected FILE",), ("cannot read absent.wav", "absent.wav"),
            ("cannot analyze cut.flac", "cut.flac"), ("no sound", "mute.mkv"),
            ("does not take --output-dir", "-o", "out", LONGER), ("only once", "-", "-"),
            ("no audio track", "-t", "2", LONGER), ("no property", LONGER, "dialog-gain=3"),
            ("whole tracks", LONGER, "interval=5"), ("track 1 (pcm_s16le) has more", "many.wav")):
        refuse(reason, "--analyze", *arguments)
    done = convert("-a", "--salvage", "absent.wav", "cut.flac")
    assert done.returncode == 1 and done.stdout.startswith("cut.flac: score"), done
    assert "warning: cut.flac" in done.stderr and "1 of 2 files failed" in done.stderr
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, "-a", "whole.flac"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"cannot write" in done.stderr


tap.main(globals())
