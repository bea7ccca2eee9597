"""What people ask of a voice estimate, on a singer and on instruments that no training has seen:
Scratch's singers, the TimGM6mb sound font, and recordings of a viola, violins and an organ."""

import numpy as np
import tap

import phrases
from launch import RATE, fold_down, gstreamer
from library import decibels, k_weighted, loudness, si_sdr
from scipy import signal
from voices import FONT, SINGER, TALKER, at_level, band, panned, recording

TO_STEREO = "audioupmix surround-input=process layout=stereo"
SAXOPHONE, VIOLIN, ORGAN = 65, 40, 19


def chorused(x, delay, sway):
    """A stereo chorus: each side has the voice, and a copy whose delay sways its own way."""
    time = np.arange(len(x)) / RATE
    return at_level(np.column_stack([
        x + np.interp(time - delay - sway * np.sin(4 * time + phase), time, x, left=0)
        for phase in (0, 2)]))


def doubled(x, delay):
    return at_level(np.c_[x, np.pad(x, (int(delay * RATE), 0))[:len(x)]])


def what_is_left(out, *parts):
    """Of each part, in dB."""
    shares = np.linalg.lstsq(np.column_stack([x.ravel() for x in parts]), out.ravel(), None)[0]
    return 20 * np.log10(np.abs(shares))


def test_the_accompaniment_has_a_singer_10_db_down():
    for seed, above in ((1, 0), (2, 4), (3, -3)):
        voice, rest = at_level(panned(SINGER), above), band(len(SINGER), seed)
        left = what_is_left(gstreamer("audioupmix output=accompaniment", voice + rest), voice, rest)
        assert left[0] < -10 and left[1] > -3, (seed, left)


def test_the_accompaniment_has_a_chorused_voice_8_db_down():
    for x in SINGER, TALKER:
        rest = band(len(x))
        for voice in chorused(x, 0.02, 0.003), chorused(x, 0.012, 0.001), doubled(x, 0.018):
            left = what_is_left(gstreamer("audioupmix output=accompaniment", voice + rest), voice,
                                rest)
            assert left[0] < -8 and left[1] > -3, left


def test_dialogue_gain_leaves_a_solo_instrument_alone():
    solos = {program: phrases.from_font(np.random.default_rng(program), program, FONT)[0]
             for program in (SAXOPHONE, SAXOPHONE + 1, VIOLIN, ORGAN)}
    for path in ("csoundqt/Examples/SourceMaterials/BratscheMono.wav",
                 "csoundqt/Examples/SourceMaterials/violins.wav",
                 "lmms/samples/instruments/church_organ01.ogg"):
        solos[path] = recording(path)
    rises = {name: decibels(gstreamer("audioupmix layout=stereo dialogue-gain=9", panned(x)),
                            panned(x)) for name, x in solos.items()}
    assert max(rises.values()) < 1, rises


def test_a_wide_voice_stays_in_front():
    for x in SINGER, TALKER:
        rest = at_level(band(len(x)), -3)
        for voice in chorused(x, 0.02, 0.003), doubled(x, 0.018):
            # With the band inverted, it drops out of the sum of the two upmixes.
            out = sum(gstreamer("audioupmix layout=quad surround=1", voice + sign * rest)
                      for sign in (1, -1))
            assert decibels(out[:, 2:], out[:, :2]) < -10


def test_a_centre_from_the_voice_leaves_bass_and_drums_in_left_and_right():
    voice, rest = panned(SINGER), band(len(SINGER))
    usual, alone = (gstreamer(f"audioupmix layout=5.1 center-source={source}", voice + rest)[:, 2]
                    for source in ("paulus", "voice"))
    assert si_sdr(alone, voice[:, 0]) > si_sdr(usual, voice[:, 0]) + 4


def test_the_karaoke_preset_lowers_the_singer_in_any_layout():
    voice, rest = panned(SINGER), band(len(SINGER))
    for out in (gstreamer("audioupmix @preset=karaoke layout=stereo", voice + rest),
                fold_down(gstreamer("audioupmix @preset=karaoke layout=5.1", voice + rest))):
        left = what_is_left(out, voice, rest)
        assert left[0] < -8 and left[1] > -3, left


def film(speech, gains, above, music_in_centre=0.35):
    """The talker and the rest in 5.1. In the downmix the talker is so many dB above the rest."""
    music = band(len(speech))
    rest = np.c_[music, music_in_centre * music.sum(axis=1), 0 * speech, 0.3 * music[::-1]]
    talker = np.outer(speech, [*gains, 0, 0, 0])
    return talker * 10 ** ((above - decibels(fold_down(talker), fold_down(rest))) / 20), rest


def test_dialogue_gain_brings_a_films_speech_7_db_closer_in_stereo():
    for above, level, rate in (0, 1, 48000), (-3, 0.01, 48000), (4, 0.3, 44100), (0, 0.5, 96000):
        talker, rest = (signal.resample_poly(level * x, rate, RATE)
                        for x in film(TALKER, (0, 0, 1), above))
        out = gstreamer(f"{TO_STEREO} dialogue-gain=9", talker + rest, rate)
        wanted = fold_down(talker)
        closer = si_sdr(out, wanted) - si_sdr(fold_down(talker + rest), wanted)
        assert closer > 7, (above, rate, closer)


def test_a_loud_film_with_raised_speech_does_not_clip():
    talker, rest = film(TALKER, (0, 0, 1), 0)
    out = gstreamer(f"{TO_STEREO} dialogue-gain=9", (talker + rest) / np.abs(talker + rest).max())
    assert 0.9 < np.abs(out).max() <= 1


def test_dialogue_gain_finds_speech_in_left_and_right_and_leaves_a_centre_of_music():
    for gains in (0.5, 0.5, 0.7), (0.7, 0.7, 0), (1, 0, 0), (0, 0.7, 0.7):
        talker, rest = film(TALKER, gains, 3)
        for layout in "stereo", "5.1":
            out = gstreamer(f"audioupmix surround-input=process layout={layout} dialogue-gain=9",
                            talker + rest)
            left = what_is_left(out if layout == "stereo" else fold_down(out), fold_down(talker),
                                fold_down(rest))
            assert left[0] > 5 and left[1] < 2, (gains, left)
    assert decibels(gstreamer(f"{TO_STEREO} dialogue-gain=9", rest), fold_down(rest)) < 1


def test_rain_goes_up_and_a_talker_does_not():
    rain = np.random.default_rng(1).standard_normal((len(TALKER), 6)) * [1, 1, 0, 0, 1, 1]
    for gains, below, layout in (((1, 1), 0, "7.1.4"), ((1, 1), 10, "5.1.2"),
                                 ((1, 0.4), 5, "7.1.4"),
                                 ((0, 0, 1, 0, 0, 0), 5, "7.1.4"), ((1, 1, 1, 0, 0, 0), 0, "7.1.2"),
                                 ((0, 0, 0, 0, 1, 0), 5, "5.1.4")):
        talker = at_level(np.outer(TALKER, gains))
        rest = at_level(rain[:, :len(gains)], -below)
        out = gstreamer(f"audioupmix surround-input=process layout={layout}", talker + rest)
        heights = out[:, -int(layout[-1]):]
        heard = np.outer(TALKER, TALKER @ heights / (TALKER @ TALKER))
        assert decibels(heard, talker) < -30 and decibels(heights, rest) > -10, (gains, layout)
        assert decibels(gstreamer(f"audioupmix surround-input=process layout={layout}",
                                  talker)[:, -2:], talker) < -60


def test_dialogue_ratio_lowers_the_rest_only_under_speech_and_as_far_as_needed():
    """The rest is in the LFE too, where its gain can be read sample by sample."""
    speech = np.pad(TALKER, (2 * RATE, 5 * RATE))
    speaking, after = slice(4 * RATE, -5 * RATE), slice(-RATE, None)
    for above, ratio in (-3, 9), (3, 9), (3, 15), (15, 9):
        talker, rest = (0.2 * x for x in film(speech, (0, 0, 1), 0, 0))
        talker *= 10 ** ((above - loudness(talker[speaking]) + loudness(rest[speaking])) / 20)
        rest[:, 3] = 0.01
        out = gstreamer(f"audioupmix surround-input=process dialogue-ratio={ratio}", talker + rest)
        cut = -20 * np.log10(out[:, 3] / 0.01)
        assert cut[:2 * RATE - 2048].max() < 0.001 and cut[after].max() < 0.2
        assert abs(cut[speaking].mean() - max(ratio - above, 0)) < 2, (above, cut[speaking].mean())
        # No pumping: within a quarter of a second, the cut moves by less than 2 dB.
        assert np.abs(cut[speaking][RATE // 4:] - cut[speaking][:-RATE // 4]).max() < 2
        assert abs(what_is_left(out[speaking], talker[speaking], rest[speaking])[0]) < 0.5


def test_dialogue_ratio_leaves_music_and_a_lone_talker_alone():
    viola = recording("csoundqt/Examples/SourceMaterials/BratscheMono.wav")
    for x in band(len(TALKER)), panned(viola), panned(TALKER), panned(TALKER, 0):
        x = np.pad(x, ((RATE, 0), (0, 0)))
        out, usual = (gstreamer(f"audioupmix wrap=1 dialogue-ratio={ratio}", x) for ratio in (9, 0))
        assert decibels(out - usual, usual) < -15


def test_the_night_preset_keeps_speech_above_the_rest_in_stereo_and_mono():
    for mix in (lambda x: x), (lambda x: x.mean(axis=1, keepdims=True) * [1, 1]):
        voice, rest = panned(TALKER), mix(band(len(TALKER)))
        voice *= 10 ** ((3 + loudness(rest) - loudness(voice)) / 20)
        out = gstreamer("audioupmix @preset=night layout=stereo", voice + rest)
        left = what_is_left(*(k_weighted(x)[RATE:] for x in (out, voice, rest)))
        assert abs(3 + left[0] - left[1] - 12) < 2.5, left


tap.main(globals())
