"""Solo lines, which have the vibrato and the legato of a singer and must not count as one."""

import re
from pathlib import Path

import melody
import numpy as np
import sounds
import synthetic
from numpy.random import Generator
from synthetic import RATE

KEYS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
# General MIDI's organs, reeds, strings, brass, pipes and leads, and the electric guitars.
PROGRAMS = [*range(16, 24), 29, 30, *range(40, 45), 48, *range(56, 85), 109, 110, 111]


def key_of(path: Path) -> int:
    found = re.search(r"(?:^|_)([a-g])(b?)(\d)_", path.name.lower())
    assert found, path
    return KEYS[found[1]] - len(found[2]) + 12 * int(found[3])


def bend(random: Generator, x: np.ndarray, semitones: float = 0) -> np.ndarray:
    """Transposes, and adds vibrato."""
    steps = len(x) * melody.STEPS // RATE + 2
    curve = semitones + melody.vibrato(random, steps) + 0.05 * melody.wander(random, steps, 4)
    times = np.cumsum(np.interp(np.arange(len(x)) * melody.STEPS / RATE, np.arange(steps),
                                2 ** (curve / 12)))
    return sounds.read_at(x, times[times < len(x) - 1])


def from_notes(random: Generator, files: list[Path]) -> np.ndarray:
    """Joins recordings of single held notes."""
    keys = np.array([key_of(path) for path in files])
    middle, pace = random.uniform(keys.min() + 5, keys.max()), random.choice([0.2, 0.4, 0.8])
    out, at, fade = np.zeros(synthetic.PART_SECONDS * RATE, "f4"), 0, RATE // 25
    for key in middle + melody.tune(random, 100):
        index = np.argmin(np.abs(keys - key) + random.random(len(keys)))
        x = sounds.decode(files[index], 4)[0]
        start = int(np.argmax(np.abs(x) > 0.05 * np.abs(x).max()))
        start += RATE // 5 * (random.random() < 0.6)  # slurred, and so without an attack
        x = bend(random, x[start:start + int(RATE * pace * random.choice([1, 1, 2, 4]))],
                 key - keys[index])[:len(out) - at]
        if len(x) > 2 * fade:
            ramp = np.minimum(np.arange(len(x)) / fade, 1)
            out[at:at + len(x)] += x * ramp * ramp[::-1] / x.std() * random.uniform(0.6, 1)
            at += len(x) - fade + RATE // 3 * (random.random() < 0.1)
        if at > len(out) - 3 * fade:
            break
    return out[None]


def held_notes(random: Generator, files: list[Path]) -> np.ndarray:
    """Whole notes with rests between them, up to an octave higher than they were played."""
    parts: list[np.ndarray] = []
    while sum(map(len, parts)) < synthetic.PART_SECONDS * RATE:
        x = sounds.decode(files[random.integers(len(files))], 8)[0]
        x = x[:np.flatnonzero(np.abs(x) > 0.02 * np.abs(x).max())[-1]]
        semitones = random.uniform(-2, 12)
        x = (bend(random, x, semitones) if random.random() < 0.5
             else sounds.read_at(x, np.arange(0, len(x) - 1, 2 ** (semitones / 12))))
        parts += [x / x.std(), np.zeros(random.integers(RATE), "f4")]
    return np.concatenate(parts)[None]


def from_font(random: Generator, program: int, font: Path, slow: bool = False) -> np.ndarray:
    return bend(random, synthetic.play(random, program, font, solo=True, slow=slow))[None]
