"""What people ask of a voice estimate, on a singer and on instruments that no training has seen:
Scratch's singers, the TimGM6mb sound font, and recordings of a viola, violins and an organ."""

from pathlib import Path

import numpy as np
import tap

import phrases
import sounds
import synthetic
from launch import RATE, fold_down, gstreamer
from library import decibels, si_sdr

FONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
# Where the package is not installed, tests/run unpacks it.
VOCALS = Path("/" if Path("/usr/share/scratch").is_dir() else tap.ROOT / "build-check/scratch",
              "usr/share/scratch/Media/Sounds/Vocals")
SAXOPHONE, VIOLIN, ORGAN = 65, 40, 19


def recording(path):
    return sounds.decode(Path("/usr/share", path))[0].astype(float)


def at_level(x, level=0):
    return x * 0.04 * 10 ** (level / 20) / x.std()


def panned(x, degrees=45):
    return at_level(np.outer(x, [np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]))


def phrase(*names):
    return np.concatenate([recording(VOCALS / name) for name in names])


def band(frames, seed=1):
    """Drums, bass, piano, guitar and strings."""
    random = np.random.default_rng(seed)
    return at_level(sum(panned(np.resize(synthetic.play(random, program, FONT), frames), degrees)
                        for program, degrees in ((128, 45), (33, 45), (0, 25), (27, 70), (48, 10))))


SINGER = phrase("Oooo-badada.mp3", "Sing-me-a-song.mp3", "Got-inspiration.mp3")
TALKER = np.concatenate([recording(path)
                         for path in sorted(Path("/usr/share/sounds/alsa").glob("*_*.wav"))])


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


tap.main(globals())
