"""How a singer or a player moves in pitch. Curves are in semitones, at STEPS a second."""

import numpy as np
from numpy.random import Generator
from scipy import signal

STEPS = 200
SCALE = np.array([12 * octave + key for octave in (-1, 0, 1) for key in (0, 2, 4, 5, 7, 9, 11)])
# Depths of vibrato: from none to that of opera, those of most instruments, and those of long notes.
Depths = tuple[float, ...]
ANY, SHALLOW, DEEP = (0, 0.1, 0.25, 0.5, 1), (0, 0, 0.08, 0.15, 0.25), (0.2, 0.35, 0.5, 0.7, 1)


def wander(random: Generator, length: int, hertz: float) -> np.ndarray:
    """Smooth noise of about unit size."""
    knots = random.standard_normal(int(length * hertz / STEPS) + 2)
    return np.interp(np.arange(length) * hertz / STEPS, np.arange(len(knots)), knots)


def vibrato(random: Generator, length: int, depths: Depths = ANY) -> np.ndarray:
    depth = random.choice(depths) * random.uniform(0.6, 1.3)
    speed = random.uniform(4.5, 7) * (1 + 0.05 * wander(random, length, 2))
    swell = np.clip(1 + 0.4 * wander(random, length, 1), 0, None)
    return depth * swell * np.sin(2 * np.pi * np.cumsum(speed) / STEPS)


def tune(random: Generator, count: int) -> np.ndarray:
    """So many notes within about an octave."""
    degree, notes = 10, []
    for step in random.choice([0, 0, 1, -1, 1, -1, 2, -2, 3, -4], count):
        degree += step if 6 <= degree + step <= 14 else -step
        notes.append(SCALE[degree] - SCALE[10])
    return np.array(notes, float)


def sing(random: Generator, starts: np.ndarray, depths: Depths = ANY) -> np.ndarray:
    """A new note begins at each step where `starts` is true."""
    index = np.cumsum(starts)
    notes = tune(random, index[-1] + 1)[index]
    if random.random() < 0.12:  # as pitch correction leaves it
        return notes + 0.02 * wander(random, len(notes), 10)
    # A mass on a spring, which overshoots as a voice does.
    omega, damping = random.uniform(20, 70), random.uniform(0.45, 1)
    glided = signal.lfilter(
        *signal.bilinear([omega ** 2], [1, 2 * damping * omega, omega ** 2], STEPS), notes)
    age = np.arange(len(notes)) - np.maximum.accumulate(np.arange(len(notes)) * starts)
    scoop = -random.uniform(0, 1.5) * np.exp(-age / (0.05 * STEPS))
    return (glided + scoop
            + vibrato(random, len(notes), depths) * np.minimum(age / (0.3 * STEPS), 1)
            + random.uniform(0.03, 0.2) * wander(random, len(notes), 4)
            + random.uniform(0.02, 0.08) * wander(random, len(notes), 25))
