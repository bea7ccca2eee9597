"""More singers than there are recordings of, by the WORLD vocoder (Morise and others, "WORLD: A
Vocoder-Based High-Quality Speech Synthesis System for Real-Time Applications").

Instruments pass through it too, or a network would learn that the vocoder means a voice.
"""

from dataclasses import dataclass

import melody
import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal
from synthetic import RATE

WORLD_RATE = 32000
PERIOD = 1000 / melody.STEPS  # in ms


@dataclass
class Analysis:
    """By step, and then by bin."""

    pitch: np.ndarray  # in Hz, or 0 where there is none
    envelope: np.ndarray
    noisiness: np.ndarray


def analyze(sound: np.ndarray) -> Analysis:
    import pyworld  # which nothing else needs

    x = signal.resample_poly(sound.astype(float), WORLD_RATE, RATE)
    pitch, times = pyworld.dio(x, WORLD_RATE, f0_ceil=1100, frame_period=PERIOD, speed=4,
                               allowed_range=0.15)
    pitch = pyworld.stonemask(x, pitch, times, WORLD_RATE)
    # Every second step is enough for the slow parts.
    slow = (x, pitch[::2].copy(), times[::2].copy(), WORLD_RATE)
    return Analysis(pitch, *(np.repeat(part(*slow), 2, axis=0)[:len(pitch)]
                             for part in (pyworld.cheaptrick, pyworld.d4c)))


def synthesize(a: Analysis, formants: float = 1) -> np.ndarray:
    import pyworld

    bins = np.arange(a.envelope.shape[1])
    envelope = a.envelope[:, np.minimum(np.round(bins / formants).astype(int), bins[-1])]
    x = pyworld.synthesize(a.pitch, np.ascontiguousarray(envelope), a.noisiness, WORLD_RATE, PERIOD)
    return signal.resample_poly(x, RATE, WORLD_RATE)[None]


def between(rows: np.ndarray, at: np.ndarray) -> np.ndarray:
    index = np.minimum(at.astype(int), len(rows) - 2)
    return rows[index] + (rows[index + 1] - rows[index]) * (at - index)[:, None]


def sing(random: Generator, speech: np.ndarray, style: str = "plain") -> np.ndarray:
    """Holds a talker's vowels, and gives them a melody. It may be "soft" or "long"."""
    a = analyze(speech)
    voiced = a.pitch > 0
    if voiced.mean() < 0.2:
        return np.zeros((1, 0))
    level = ndimage.gaussian_filter1d(np.log(a.envelope[:, :150].sum(axis=1)), 3)
    dips: np.ndarray = np.zeros(len(level), bool)
    dips[signal.find_peaks(-level, prominence=0.5, distance=20)[0]] = True
    syllable = np.cumsum(dips)
    peak = ndimage.maximum(level, syllable, np.arange(syllable[-1] + 1))[syllable]
    is_vowel = voiced * np.exp(level - peak) ** 2 * (peak > level.max() - 4)
    holds = random.choice([1.5, 3, 6, 10]) * random.lognormal(0, 0.8, syllable[-1] + 1)
    holds += 25 * (style == "long")
    ends = np.cumsum(1.1 + is_vowel * holds[syllable])
    steps = np.arange(min(ends[-1], 16 * melody.STEPS))
    at = np.asarray(np.interp(steps, ends, np.arange(len(ends))))
    nearest: np.ndarray = np.round(at).astype(int)

    starts = np.diff(syllable[nearest], prepend=0) > 0
    most_notes = 0.6 if style == "long" else 2  # a second, within a syllable
    starts |= random.random(len(at)) < random.uniform(0, most_notes) / melody.STEPS
    is_high = np.median(a.pitch[voiced]) > 165 or random.random() < 0.35
    middle = 2 ** random.uniform(*np.log2([220, 640] if is_high else [115, 330]))
    # Singers keep their level, and their vowels are purer than a talker's.
    gain = np.exp(0.5 * (level.max() - peak).clip(0, 3))[nearest]
    gain = ndimage.gaussian_filter1d(gain, 4) * np.exp(0.3 * melody.wander(random, len(at), 3))
    semitones = melody.sing(random, starts, melody.DEEP if style == "long" else melody.ANY)
    song = Analysis(
        voiced[nearest] * middle * 2 ** (semitones / 12),
        between(a.envelope, at) * gain[:, None],
        between(a.noisiness, at) ** (1 + is_vowel[nearest, None] * random.uniform(0, 1)))
    if style == "soft":  # lower, and breathier
        song.pitch *= random.uniform(0.65, 1) if is_high else random.uniform(0.85, 1)
        song.noisiness **= random.uniform(0.4, 1)
    return synthesize(song, random.uniform(1, 1.18) if is_high else random.uniform(0.93, 1.07))


def transpose(random: Generator, singing: np.ndarray) -> np.ndarray:
    """A singer in another register, and with another throat."""
    a, semitones = analyze(singing), random.uniform(-7, 12)
    a.pitch *= 2 ** ((semitones + melody.vibrato(random, len(a.pitch))) / 12)
    return synthesize(a, 2 ** (semitones / 60) * random.uniform(0.93, 1.07))


def copy(_: Generator, sound: np.ndarray) -> np.ndarray:
    return synthesize(analyze(sound))
