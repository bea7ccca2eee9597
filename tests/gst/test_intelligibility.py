"""The scores of audiointelligibility, on voices and a band that no training has seen."""

import re
import subprocess

import numpy as np
import tap

import native
from converter import analyze, convert, wav
from launch import RATE, gstreamer
from media import write
from scipy import special
from voices import SINGER, TALKER, at_level, band, panned, recording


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
        # The network's memory is 1.5 s.
        assert not found[int(np.ceil(6.5 / interval)):].any(), (interval, found)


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


tap.main(globals())
