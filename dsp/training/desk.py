"""What every kind of scene is mixed with.

Sounds are spectra of the whole scene, so that a change of speed, a tilt, a delay and a room are
one multiplication each. A tail that runs past the end comes back in at the start, which is how a
stream looks when it is joined in the middle.
"""

import numpy as np
import synthetic
from corpus import Corpus
from numpy.random import Generator
from scipy import fft
from synthetic import RATE

FRAMES = 245760
HERTZ = fft.rfftfreq(FRAMES, 1 / RATE).astype("f4")
OCTAVES = np.log2(np.maximum(HERTZ, 20) / 1000)
# Excerpts of these lengths are stretched to FRAMES.
LENGTHS = (196608, 204800, 221184, 230400, FRAMES, FRAMES, FRAMES, 262144, 276480, 294912)


def power(x: np.ndarray) -> float:
    return float(np.vdot(x, x).real) + 1e-20


def normalized(x: np.ndarray, decibels: float = 0) -> np.ndarray:
    return x * np.float32(10 ** (decibels / 20) / np.sqrt(power(x)))


def delay_by(samples: float) -> np.ndarray:
    phase = HERTZ * np.float32(2 * np.pi * samples / RATE)
    return np.cos(phase) - np.complex64(1j) * np.sin(phase)


def panned(x: np.ndarray, position: float, delay: float = 0) -> np.ndarray:
    """From -1 for left to 1 for right, with the right channel later by some samples."""
    angle = (position + 1) * np.pi / 4
    stereo = np.stack([x * np.float32(np.cos(angle)), x * np.float32(np.sin(angle))])
    if delay:
        stereo[1] *= delay_by(delay)
    return stereo


def widened(x: np.ndarray, width: float) -> np.ndarray:
    mid = (x[0] + x[1]) / 2
    return mid + (x - mid) * np.float32(width)


def frame_size(random: Generator, shares: dict[int, float]) -> int:
    return int(random.choice(list(shares), p=list(shares.values())))


class Desk:
    def __init__(self, corpus: Corpus, random: Generator) -> None:
        self.corpus, self.random = corpus, random
        self.ensemble = (random.choice(LENGTHS), random.integers(synthetic.PART_SECONDS * RATE))

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def choose(self, shares: dict[str, float]) -> str:
        weights = np.array(list(shares.values()))
        return str(self.random.choice(list(shares), p=weights / weights.sum()))

    def available(self, shares: dict[str, float]) -> str:
        """One of some kinds of recording, of those that the corpus has."""
        return self.choose({kind: share for kind, share in shares.items() if self.corpus.has(kind)})

    def tilt(self, cutoff: float, slope: float = 0) -> np.ndarray:
        knots = np.arange(-6, 6)
        decibels = self.random.normal(0, 2, 12) + self.random.normal(slope, 1.2) * knots
        gain = np.interp(OCTAVES, knots, 10 ** (decibels / 20)).astype("f4")
        rising = np.square(np.square(HERTZ / np.float32(cutoff)))
        return gain * rising / (1 + rising)

    def excerpt(self, x: np.ndarray, length: int = 0, start: int | None = None) -> np.ndarray:
        length = length or self.random.choice(LENGTHS)
        start = int(self.random.integers(x.shape[1])) if start is None else start
        x = np.tile(x, 1 + length // x.shape[1]) if x.shape[1] < length else x
        x = np.concatenate([x[:, start:start + length], x[:, :max(0, start + length - x.shape[1])]],
                           axis=1).astype("f4")
        x[:, :200] *= np.linspace(0, 1, 200)
        x[:, -200:] *= np.linspace(1, 0, 200)
        spectrum = fft.rfft(x)[:, :len(HERTZ)]
        return np.pad(spectrum, ((0, 0), (0, len(HERTZ) - spectrum.shape[1])))

    def recording(self, kind: str) -> np.ndarray:
        return self.excerpt(self.corpus.pick(self.random, kind))

    def instrument(self) -> np.ndarray:
        """Mono. All parts of the ensemble in one scene play together."""
        if self.corpus.has("part") and self.chance(0.55):
            return self.excerpt(self.corpus.pick(self.random, "part"), *self.ensemble)[0]
        return self.recording("instrument")[0]

    def paused(self, signal: np.ndarray) -> np.ndarray:
        """It pauses, or comes in late."""
        time = (np.arange(FRAMES, dtype="f4") / FRAMES + self.random.random()) % 1
        return signal * np.clip(200 * np.minimum(time, self.random.uniform(0.4, 0.8) - time), 0, 1)

    def reverberation(self, send: np.ndarray) -> np.ndarray:
        """Half of the rooms, plates and springs are measured. They lose their first echoes."""
        if not self.corpus.has("room") or not self.chance(0.5):
            return synthetic.room(self.random, FRAMES) * send * self.tilt(30)
        room: np.ndarray = self.corpus.pick(self.random, "room").astype("f4")
        tail = room[:, np.abs(room).max(axis=0).argmax():]
        tail[:, :int(self.random.uniform(0.02, 0.04) * RATE)] = 0
        return self.excerpt(np.pad(tail, ((0, 0), (0, max(LENGTHS)))), start=0) * send
