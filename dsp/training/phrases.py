"""Solo lines, which have the vibrato and the legato of a singer and must not count as one."""

import re
from pathlib import Path

import melody
import numpy as np
import sounds
import synthetic
from melody import Depths
from numpy.random import Generator
from scipy import fft
from scipy.special import expit
from synthetic import RATE

KEYS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
# General MIDI's organs, reeds, strings, brass, pipes and leads, and the electric guitars.
PROGRAMS = [*range(16, 24), 29, 30, *range(40, 45), 48, *range(56, 85), 109, 110, 111]


def key_of(path: Path) -> int:
    found = re.search(r"(?:^|_)([a-g])(b?)(\d)_", path.name.lower())
    assert found, path
    return KEYS[found[1]] - len(found[2]) + 12 * int(found[3])


def bend(random: Generator, x: np.ndarray, depths: Depths, semitones: float = 0) -> np.ndarray:
    """Transposes, and adds vibrato."""
    steps = len(x) * melody.STEPS // RATE + 2
    curve = (semitones + melody.vibrato(random, steps, depths)
             + 0.05 * melody.wander(random, steps, 4))
    times = np.cumsum(np.interp(np.arange(len(x)) * melody.STEPS / RATE, np.arange(steps),
                                2 ** (curve / 12)))
    return sounds.read_at(x, times[times < len(x) - 1])


def from_notes(random: Generator, files: list[Path], depths: Depths) -> np.ndarray:
    """Joins recordings of single held notes."""
    keys = np.array([key_of(path) for path in files])
    middle, pace = random.uniform(keys.min() + 5, keys.max()), random.choice([0.2, 0.4, 0.8])
    out: np.ndarray = np.zeros(synthetic.PART_SECONDS * RATE, "f4")
    at, fade = 0, RATE // 25
    for key in middle + melody.tune(random, 100):
        index = np.argmin(np.abs(keys - key) + random.random(len(keys)))
        x = sounds.decode(files[index], 4)[0]
        start = int(np.argmax(np.abs(x) > 0.05 * np.abs(x).max()))
        start += RATE // 5 * (random.random() < 0.6)  # slurred, and so without an attack
        x = bend(random, x[start:start + int(RATE * pace * random.choice([1, 1, 2, 4]))],
                 depths, key - keys[index])[:len(out) - at]
        if len(x) > 2 * fade:
            ramp = np.minimum(np.arange(len(x)) / fade, 1)
            out[at:at + len(x)] += x * ramp * ramp[::-1] / x.std() * random.uniform(0.6, 1)
            at += len(x) - fade + RATE // 3 * (random.random() < 0.1)
        if at > len(out) - 3 * fade:
            break
    return out[None]


def held_notes(random: Generator, files: list[Path], depths: Depths) -> np.ndarray:
    """Whole notes with rests between them, up to an octave higher than they were played."""
    parts: list[np.ndarray] = []
    while sum(map(len, parts)) < synthetic.PART_SECONDS * RATE:
        x = sounds.decode(files[random.integers(len(files))], 8)[0]
        x = x[:np.flatnonzero(np.abs(x) > 0.02 * np.abs(x).max())[-1]]
        semitones = random.uniform(-2, 12)
        x = (bend(random, x, depths, semitones) if random.random() < 0.5
             else sounds.read_at(x, np.arange(0, len(x) - 1, 2 ** (semitones / 12))))
        parts += [x / x.std(), np.zeros(random.integers(RATE), "f4")]
    return np.concatenate(parts)[None]


def drone(random: Generator) -> np.ndarray:
    """Long notes of an instrument that was never built. Its formants may be those of a voice, but
    they stay put, and its pitch is steadier than a singer can hold it."""
    octaves = np.arange(6, 14.5, random.uniform(0.25, 0.8))
    formants = (random.normal(0, 5, len(octaves)) - random.uniform(2, 8) * octaves
                - random.uniform(0, 10) * np.maximum(octaves - random.uniform(11, 13), 0))
    roughness, parts = random.uniform(2, 7), []
    for _ in range(3):
        frames, pitch = int(RATE * random.uniform(1.2, 5)), 110 * 2 ** random.uniform(0, 2.5)

        def wander(hertz: float) -> np.ndarray:
            return sounds.read_at(melody.wander(random, frames * melody.STEPS // RATE + 2, hertz),
                                  np.arange(frames) * melody.STEPS / RATE)

        hertz = pitch * np.arange(1, 14000 // pitch)
        partials = 10 ** (np.interp(np.log2(hertz), octaves, formants) / 20) * np.exp(
            random.normal(0, roughness / 8.7, len(hertz)) + 7j * random.random(len(hertz)))
        still, moving = (fft.irfft(np.r_[0, x], 4096)
                         for x in (partials, partials * random.normal(0, 0.25, len(hertz))))
        at = np.cumsum(1 + random.uniform(0, 0.0015) * wander(3)) * 4096 * pitch / RATE
        x = sounds.read_at(still, at) + wander(2) * sounds.read_at(moving, at)
        seconds = np.arange(frames) / RATE
        onset, rise = random.uniform(0.1, 0.45), 10 ** random.uniform(-1.9, -1)
        x *= np.exp(random.uniform(0, 0.3) * wander(1)) * expit((seconds - onset) / rise) / x.std()
        # The scratch of a bow, or the breath in a pipe, comes before the note as a consonant does.
        spectrum = fft.rfft(synthetic.noise(random, 2 ** 18))
        pitches = np.log2(np.linspace(1, RATE / 2, len(spectrum)))
        noise = fft.irfft(spectrum * 10 ** (np.interp(
            pitches, octaves, formants + random.uniform(0, 4) * octaves) / 20))[:frames]
        early = seconds - onset + random.uniform(0.03, 0.2) + 2 * rise
        x += (noise / noise.std() * 10 ** random.uniform(-2.1, -1.1) * expit(early / 0.015)
              * (1 + random.uniform(0, 2) * expit(-(early - 0.15) / 0.05)))
        x *= np.minimum(seconds[::-1] * 8, 1)
        parts += [x, np.zeros(int(RATE * random.uniform(0.2, 1.6)))]
    return np.concatenate(parts)[None]


def from_font(random: Generator, program: int, font: Path, slow: bool = False,
              depths: Depths = melody.ANY) -> np.ndarray:
    return bend(random, synthetic.play(random, program, font, solo=True, slow=slow), depths)[None]
