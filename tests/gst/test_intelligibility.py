"""audiointelligibility and gst-upmix --analyze, on voices and a band that no training has seen."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import tap

import native
from converter import PROGRAM, convert, refuse, through_pipes
from launch import RATE, gstreamer
from media import ffmpeg, write
from scipy import special
from voices import SINGER, TALKER, at_level, band, panned, recording


def analyze(*arguments):
    done = convert("--analyze", "--json", *arguments)
    assert done.returncode == 0 and not done.stderr, done
    return [json.loads(line) for line in done.stdout.splitlines()]


def wav(name, x, layout="stereo", options=""):
    return write(f"{name}.wav", x, layout, f"-c:a pcm_f32le {options}")


def mix(voice, above):
    return at_level(panned(voice), above) + band(len(voice))


def scores_of(*arguments):
    return np.array([rating["score"] for rating in analyze(*arguments)], float)


SONG = wav("song", mix(SINGER, 0))


def test_the_score_falls_with_the_voice_and_the_ratio_follows_it():
    for voice in SINGER, TALKER:
        levels = np.array([12, 6, 0, -6, -12])
        ratings = analyze(*(wav(f"at{above}", mix(voice, above)) for above in levels))
        scores, ratios = (np.array([rating[field] for rating in ratings], float)
                          for field in ("score", "voice-to-accompaniment"))
        assert (np.diff(scores) < 0).all() and ratings[0]["class"] == "high", scores
        assert scores[0] - scores[-1] > 0.33 and np.abs(ratios - levels).max() < 4, ratings


def test_the_score_rises_with_dialogue_gain():
    files = wav("sung", mix(SINGER, -3)), wav("spoken", mix(TALKER, -6))
    scores = [scores_of(*files, f"dialogue-gain={gain}") for gain in (-6, 0, 6, 12)]
    assert (np.diff(scores, axis=0) > 0).all(), scores
    # An upmix folds down to its input.
    assert np.allclose(scores[1], scores_of(*files), atol=0.002)


def test_neither_level_nor_rate_nor_codec_matters():
    x = mix(SINGER, 0)
    usual, *levels = scores_of(SONG, wav("quiet", x / 1000), wav("loud", 20 * x))
    assert np.allclose(levels, usual, atol=0.001), (usual, levels)
    others = scores_of(write("song.mp3", x), write("short.flac", x / 10, options="-sample_fmt s16"),
                       *(wav(rate, x, options=f"-ar {rate}") for rate in (16000, 44100, 96000)))
    assert np.allclose(others, usual, atol=0.05), (usual, others)


def test_the_share_of_time_with_a_voice():
    voice = np.pad(at_level(panned(TALKER), 6), ((len(TALKER), len(TALKER)), (0, 0)))
    rating, = analyze(wav("third", voice + band(len(voice))))
    assert abs(rating["voice-share"] - 1 / 3) < 0.05, rating


def test_without_a_voice_there_is_no_score():
    time = np.arange(5 * RATE) / RATE
    sounds = (band(len(SINGER)), np.zeros((RATE, 2)), panned(np.sin(2000 * np.pi * time)),
              panned(np.random.default_rng(1).standard_normal(5 * RATE)),
              panned(recording("csoundqt/Examples/SourceMaterials/BratscheMono.wav")))
    files = [wav(f"none{i}", x) for i, x in enumerate(sounds)]
    for rating in analyze(*files):
        assert (rating["class"], rating["voice-share"]) == ("no-voice", 0), rating
        assert rating["score"] is None and rating["voice-to-accompaniment"] is None
    assert convert("--analyze", files[0]).stdout == "none0.wav: no voice\n"


def test_in_minutes_of_music_a_clear_sentence_counts_and_a_faint_word_does_not():
    music = np.tile(band(len(SINGER)), (120 * RATE // len(SINGER), 1))
    sentence, word = mix(TALKER, 12)[:4 * RATE], mix(TALKER, -3)[:2 * RATE]
    sounds = np.vstack([sentence, music]), word, np.vstack([word, music])
    scores = scores_of(*(wav(f"part{i}", x) for i, x in enumerate(sounds)))
    assert np.isnan(scores).tolist() == [False, False, True], scores


def test_a_quiet_voice_is_as_clear_after_a_loud_scene_and_a_word_after_long_silence():
    voice, word, loud = panned(TALKER), panned(TALKER[:RATE // 2]), 5 * band(len(SINGER))
    sounds = (voice, *(np.vstack([loud, voice * gain]) for gain in (0.3, 0.03, 0.003)), word,
              np.pad(word, ((120 * RATE, 0), (0, 0))))
    usual, *after_loud, alone, late = scores_of(*(wav(f"late{i}", x) for i, x in enumerate(sounds)))
    assert np.allclose(after_loud, usual, atol=0.05) and abs(late - alone) < 0.1, (
        usual, after_loud, alone, late)


def test_short_intervals_find_the_voice_and_the_music_after_it_has_none():
    x = np.vstack([mix(SINGER, 6)[3 * RATE:8 * RATE], band(len(SINGER))])
    for interval, least in (0.1, 0.7), (5, 1):
        printed = subprocess.check_output(
            f"gst-launch-1.0 -m filesrc location={wav('then', x)} ! wavparse ! audiointelligibility"
            f" interval={interval * 1e9:.0f} ! fakesink".split(), text=True)
        found = np.array(re.findall(r"false, class=\(string\)([\w-]+)", printed)) != "no-voice"
        assert found[:round(5 / interval)].mean() >= least, (interval, found)
        assert not found[round(5.5 / interval):].any(), (interval, found)


def test_the_score_is_the_linear_model_of_the_features():
    text = (tap.ROOT / "dsp/chains/intelligibility/weights.h").read_text()
    low, high, weights = np.array(re.findall(r"\{ (\S+), (\S+), (\S+) \}", text), float).T
    rows = native.passages([mix(SINGER, 0).T], 2048, RATE)
    sums = rows[:, 2:].clip(low, high) @ weights + float(re.search(r"bias = (\S+);", text)[1])
    assert abs(np.average(special.expit(sums), weights=rows[:, 0]) - scores_of(SONG)[0]) < 0.002


def test_gst_launch_gives_the_same_score_and_the_same_sound():
    x = mix(SINGER, 0).astype("f4")
    assert np.array_equal(gstreamer("audiointelligibility", x), x)
    printed = subprocess.check_output(
        f"gst-launch-1.0 -m filesrc location={SONG} ! wavparse ! audiointelligibility"
        " ! fakesink".split(), text=True)
    score, = re.findall(r"whole-stream=\(boolean\)true.* score=\(double\)([\d.]+)", printed)
    assert abs(float(score) - scores_of(SONG)[0]) < 1e-4


def test_analyze_prints_each_file_in_order_and_writes_nothing():
    names = [SONG, wav('a\\"short"', panned(TALKER[:2 * RATE]))]
    before = sorted(Path().iterdir())
    ratings, lines = analyze(*names), convert("-a", *names).stdout.splitlines()
    assert [rating["file"] for rating in ratings] == names and ratings[1]["seconds"] == 2
    for name, rating, line in zip(names, ratings, lines, strict=True):
        assert line.startswith(f"{name}: score {rating['score']:.2f} ({rating['class']}),"), line
    assert sorted(Path().iterdir()) == before
    piped = json.loads(through_pipes(SONG, "-a", "-j", "-").stdout)
    assert piped == {**ratings[0], "file": "-"}


def test_analyze_rates_each_track_of_a_film():
    x = mix(TALKER[:3 * RATE], -3)
    wav("stereo", x)
    wav("surround", gstreamer("audioupmix layout=7.1 guard=false", x), "7.1")
    ffmpeg("-f lavfi -i testsrc=d=3:s=64x48:r=5 -i stereo.wav -i surround.wav -map 0 -map 1 -map 2"
           " -c:v mpeg4 -c:a flac -metadata:s:a:1 language=deu film.mkv")
    first, second = analyze("film.mkv")
    assert (first["track"], second["track"]) == (1, 2)
    assert abs(first["score"] - second["score"]) < 0.002
    assert analyze("film.mkv", "--track", "ger") == [second]
    assert "film.mkv, audio track 2 (flac, deu): score" in convert("-a", "film.mkv").stdout
    assert "surround-input=process" in convert("-a", "film.mkv", "dialogue-gain=9").stderr
    raised = scores_of("film.mkv", "-t", "2", "dialogue-gain=9", "surround-input=process")
    assert raised[0] > second["score"]


def test_analyze_follows_a_change_of_format():
    x = panned(TALKER[:2 * RATE])
    parts = write("a.ac3", x), write("b.ac3", gstreamer("audioupmix", x), "5.1")
    Path("both.ac3").write_bytes(b"".join(Path(name).read_bytes() for name in parts))
    rating, = analyze("both.ac3")
    assert abs(rating["seconds"] - 4) < 0.1 and rating["voice-share"] > 0.6, rating


def test_analyze_names_what_is_wrong():
    whole = Path(write("whole.flac", panned(TALKER[:2 * RATE]))).read_bytes()
    Path("cut.flac").write_bytes(whole[:len(whole) // 2])
    ffmpeg("-f lavfi -i testsrc=d=1:s=64x48:r=5 mute.mkv")
    write("many.wav", np.zeros((100, 16)), "hexadecagonal")
    for reason, *arguments in (
            ("expected FILE",), ("cannot read absent.wav", "absent.wav"),
            ("cannot analyze cut.flac", "cut.flac"), ("no sound", "mute.mkv"),
            ("does not take --output-dir", "-o", "out", SONG), ("only once", "-", "-"),
            ("no audio track", "-t", "2", SONG), ("no property", SONG, "dialog-gain=3"),
            ("whole tracks", SONG, "interval=5"), ("track 1 (pcm_s16le) has more", "many.wav")):
        refuse(reason, "--analyze", *arguments)
    done = convert("-a", "--salvage", "absent.wav", "cut.flac")
    assert done.returncode == 1 and done.stdout.startswith("cut.flac: score"), done
    assert "warning: cut.flac" in done.stderr and "1 of 2 files failed" in done.stderr
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, "-a", "whole.flac"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"cannot write" in done.stderr


tap.main(globals())
