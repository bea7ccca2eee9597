"""What the network sees of a stereo signal. analysis.c is the same in C.

Every feature is a ratio, and symmetric in left and right. Spectra are (frames, bins).
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

BANDS = 48
BAND_FEATURES = 29
BIN_FEATURES = 12
TOP_HERTZ, KNEE_HERTZ = 18000, 350
FAST, SLOW, FLOOR = 0.06, 0.5, 1.5  # seconds
TINY = np.float32(1e-30)


def stft(x: np.ndarray, size: int) -> np.ndarray:
    """The first frame holds one hop of signal."""
    padded = np.pad(x, [(0, 0)] * (x.ndim - 1) + [(size // 2, 0)])
    frames = np.lib.stride_tricks.sliding_window_view(padded, size, axis=-1)[..., ::size // 2, :]
    return fft.rfft(frames * np.sin(np.pi * (np.arange(size) + 0.5) / size).astype("f4"))


def band_centers(spacing: float) -> np.ndarray:
    """In Hz: even on a logarithmic scale above the knee, and at least a bin apart."""
    index = np.arange(BANDS)
    even = KNEE_HERTZ * ((1 + TOP_HERTZ / KNEE_HERTZ) ** (index / (BANDS - 1)) - 1)
    return np.maximum(even, index * spacing)


def band_weights(size: int, rate: int) -> np.ndarray:
    """Triangles, as (bins, BANDS). Each bin's weights add up to 1."""
    hertz, centers = fft.rfftfreq(size, 1 / rate), band_centers(rate / size)
    return np.stack([np.interp(hertz, centers, row) for row in np.eye(BANDS)], 1).astype("f4")


def follow(x: np.ndarray, hop_time: float, seconds: float) -> np.ndarray:
    """A single-pole mean over the frames, which starts as a plain mean."""
    out, mean = np.empty_like(x), np.zeros_like(x[0])
    steps = np.maximum(-np.expm1(-hop_time / seconds), 1 / np.arange(1, len(x) + 1)).astype("f4")
    for t, step in enumerate(steps):
        mean = np.add(mean, step * (x[t] - mean), out=out[t])
    return out


def squeeze(ratio: np.ndarray, least: float = 1e-4) -> np.ndarray:
    """About log10 (ratio) / 2: a float's bits are its logarithm, linear within each octave."""
    bits = np.minimum(ratio + np.float32(least), np.float32(1e4)).view(np.int32)
    return (bits - (127 << 23)).astype("f4") * np.float32(0.15 / (1 << 23))


def power(x: np.ndarray) -> np.ndarray:
    return x.real * x.real + x.imag * x.imag


def before(x: np.ndarray) -> np.ndarray:
    return np.concatenate([np.zeros_like(x[:1]), x[:-1]])


def around(x: np.ndarray, near: int) -> np.ndarray:
    """The mean of the bins that are `near` and `near + 1` away."""
    padded, bins = np.pad(x, ((0, 0), (3, 3))), x.shape[1]
    return sum(padded[:, 3 + d:3 + d + bins] for d in (-near - 1, -near, near, near + 1)) / 4


def covariance(x: np.ndarray) -> np.ndarray:
    """Left, right, and the real and imaginary cross term, as (frames, 4, bins)."""
    cross = x[0] * x[1].conj()
    return np.stack([power(x[0]), power(x[1]), cross.real, cross.imag], axis=1)


class Geometry:
    """A covariance divided by its trace, as in statistics.h."""

    def __init__(self, c: np.ndarray, real: bool) -> None:
        self.trace = c[:, 0] + c[:, 1]
        scale = 1 / (self.trace + 2 * TINY)
        self.left, self.right = (c[:, 0] + TINY) * scale, (c[:, 1] + TINY) * scale
        self.re = (c[:, 2] + TINY) * scale
        self.cross = self.re if real else self.re + 1j * (c[:, 3] * scale)
        self.lean = self.left - self.right
        squared = self.re * self.re if real else power(self.cross)
        self.spread = np.minimum(np.sqrt(self.lean * self.lean + 4 * squared), 1)
        self.minor = (1 - self.spread) / 2

    def residue(self, x: np.ndarray) -> np.ndarray:
        """What lies across the main direction."""
        scale = 1 / np.maximum(self.spread, 1e-6)
        lean, cross = self.lean * scale / 2, self.cross * scale
        return np.stack([x[0] * (0.5 - lean) - x[1] * cross,
                         x[1] * (0.5 + lean) - x[0] * cross.conj()])

    def center(self, x: np.ndarray) -> np.ndarray:
        shared = np.clip(self.re, 0, np.minimum(self.left, self.right))
        left, right = self.left - shared + 1e-7, self.right - shared + 1e-7
        scale = shared / (left * right + shared * (left + right))
        return x[0] * (right * scale) + x[1] * (left * scale)


@dataclass
class Candidates:
    """What the gains are applied to. Stereo ones have the channel first."""

    mix: np.ndarray
    fast_residue: np.ndarray
    slow_residue: np.ndarray
    center: np.ndarray
    mid: np.ndarray
    spill: np.ndarray  # what the side predicts of the mid
    doubt: np.ndarray  # 0 for a lone panned source, whose split geometry knows exactly


class Analysis:
    def __init__(self, x: np.ndarray, rate: int) -> None:
        size = 2 * (x.shape[-1] - 1)
        self.x, self.hop_time, self.spacing = x, size / 2 / rate, rate / size
        self.weights = band_weights(size, rate)
        self.now = covariance(x)
        self.slow_covariance = follow(self.now, self.hop_time, SLOW)
        self.fast = Geometry(follow(self.now[:, :3], self.hop_time, FAST), real=True)
        self.slow = Geometry(self.slow_covariance, real=False)
        self.fast_residue, self.slow_residue = self.fast.residue(x), self.slow.residue(x)
        self.center = self.fast.center(x)
        self.power = self.now[:, 0] + self.now[:, 1]
        self.size = np.sqrt(self.power)
        floor = np.square(np.square(follow(np.sqrt(self.size), self.hop_time, FLOOR)))
        # Powers that count against the power of a bin, and of a band.
        self.measures = [
            power(self.fast_residue).sum(axis=0), power(self.slow_residue).sum(axis=0),
            self.fast.minor * self.fast.trace, self.slow.minor * self.slow.trace,
            self.fast.trace, self.slow.trace, floor,
            4 * self.now[:, 3] * (self.now[:, 3] / (self.power + TINY)), power(x[0] - x[1]),
        ]

    def bin_features(self, at: tuple) -> np.ndarray:
        scale = 1 / (self.power[at] + TINY)
        measures = [*self.measures, around(self.power, 2), around(self.measures[1], 1)]
        return np.stack([squeeze(m[at] * scale) for m in measures] + [np.ones_like(scale)], -1)

    def candidates(self, at: tuple) -> Candidates:
        both = (slice(None), *at)
        x, slow, minor = self.x[both], self.slow, np.square(self.fast.minor[at])
        cross = slow.cross[at]
        slope = (slow.lean[at] - 2j * cross.imag) / (1.01 - 2 * cross.real)
        return Candidates(x, self.fast_residue[both], self.slow_residue[both], self.center[at],
                          (x[0] + x[1]) / 2, slope * (x[0] - x[1]) / 2, minor / (minor + 2e-6))

    def band_features(self) -> np.ndarray:
        """(frames, BANDS, BAND_FEATURES)"""
        now = self.now @ self.weights
        slow = follow(now, self.hop_time, SLOW)
        band_power = now[:, 0] + now[:, 1]
        total = band_power.sum(axis=1, keepdims=True)
        # Bands without sound hold rounding noise, which must not count.
        quiet = 1e-9 * total + TINY
        scale, slow_scale = 1 / (band_power + quiet), 1 / (slow[:, 0] + slow[:, 1] + quiet)
        size, center, steady, lasting = (m @ self.weights for m in (
            self.size, power(self.center), self.size * before(self.size),
            self.size * np.sqrt(self.slow.trace)))
        whole = Geometry(slow.sum(axis=2, keepdims=True), real=True)

        features = [squeeze(m @ self.weights * scale) for m in self.measures]
        features += [
            squeeze(before(band_power) * scale),
            squeeze(band_power / (total + TINY), 1e-7),
            squeeze(band_power / (follow(total, self.hop_time, FLOOR) + TINY), 1e-7),
            size * size * scale / np.maximum(self.weights.sum(axis=0), 1e-3),
            squeeze(1 - np.minimum(2 * steady / (band_power + before(band_power) + quiet), 1)),
            2 * lasting / (band_power + slow[:, 0] + slow[:, 1] + quiet),
            2 * center * scale,
            ((now[:, 0] - now[:, 1]) * whole.lean + 4 * now[:, 2] * whole.re) * scale,
        ]
        for c, per in ((now, scale), (slow, slow_scale)):
            lean, re, im = np.abs(c[:, 0] - c[:, 1]) * per, 2 * c[:, 2] * per, 2 * c[:, 3] * per
            features += [lean, re, np.abs(im),
                         squeeze(1 - np.minimum(lean * lean + re * re, 1))]
        age = np.minimum(np.arange(1, len(now) + 1)[:, None] * self.hop_time, 1)
        position = np.log1p(np.minimum(band_centers(self.spacing), 24000) / KNEE_HERTZ) / 2 - 1
        duration = np.clip(np.log2(self.hop_time * 48000 / 1024), -3, 2) / 2
        features += [squeeze(np.maximum(slow[:, 0] + slow[:, 1] - 2 * slow[:, 2], 0) * slow_scale),
                     1 - age, position, duration]
        return np.stack([np.broadcast_to(f, scale.shape) for f in features], -1, dtype="f4")
