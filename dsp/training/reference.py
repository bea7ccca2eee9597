"""The trained networks in PyTorch on whole signals, as the C code has to reproduce them.

Signals are (channel, sample).
"""

import ambience
import mlp
import native
import numpy as np
import torch
import voice
import weights
from spectra import inverse_stft, power, stft


def padded(x: np.ndarray, size: int) -> np.ndarray:
    return np.pad(x.astype("f4"), ((0, 0), (0, size)))


def by_bin(x: torch.Tensor, size: int, rate: int) -> np.ndarray:
    """From (slot, frame) to (frame, bin)."""
    return x.numpy()[native.slots(size, rate)].T


def mid_and_side(x: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    left, right = stft(padded(x, size), size)
    return (left + right) / 2, (left - right) / 2


def predicted_mid(mid: np.ndarray, side: np.ndarray, hop_time: float) -> np.ndarray:
    """As in split/neural/observer.c."""
    cross: np.ndarray = 0 * mid[0]
    of_side: np.ndarray = 0 * power(side[0])
    out = np.empty_like(mid)
    for frame, (m, s) in enumerate(zip(mid, side)):
        step = max(-np.expm1(-hop_time / 0.3), 1 / (frame + 1))
        total = power(m) + power(s) + 1e-30
        cross += step * (m * s.conj() / total - cross)
        of_side += step * (power(s) / total - of_side)
        out[frame] = s * cross / (of_side + 0.002)
    return out


def across_slow_direction(mid: np.ndarray, side: np.ndarray, hop_time: float) -> np.ndarray:
    """The mid and the side along the minor eigenvector of each bin's mean covariance."""
    x = np.stack([mid, side], -1).astype(complex)[..., None]
    mean = x * x.conj().swapaxes(-1, -2)
    for frame in range(1, len(x)):
        step = max(-np.expm1(-hop_time / 0.5), 1 / (frame + 1))
        mean[frame] = (1 - step) * mean[frame - 1] + step * mean[frame]
    minor = np.linalg.eigh(mean)[1][..., :1]
    return np.moveaxis((minor * (minor.conj() * x).sum(-2, keepdims=True))[..., 0], -1, 0)


@torch.no_grad()
def voice_of(x: np.ndarray, rate: int, size: int) -> np.ndarray:
    network = weights.load(voice.new_network(), weights.shipped("voice"))
    features, _ = native.voice(padded(x, size), padded(0 * x, size), size, rate)
    of_mid, cancel, of_side = (by_bin(gain, size, rate) for gain in voice.logits(
        network, features, size / 2 / rate).sigmoid())
    mid, side = mid_and_side(x, size)
    mid, side = of_mid * (mid - cancel * predicted_mid(mid, side, size / 2 / rate)), of_side * side
    return inverse_stft(np.stack([mid + side, mid - side]))[:, :x.shape[1]]


@torch.no_grad()
def ambience_and_center(x: np.ndarray, rate: int, size: int) -> tuple[np.ndarray, np.ndarray]:
    network = weights.load(ambience.new_network(), weights.shipped("ambience"))
    nothing = padded(0 * x, size)
    features, candidates, _, slow_frames = native.ambience(
        padded(x, size), nothing, nothing[0], size, rate)
    outputs = network(features, size / 2 / rate, slow_frames)
    of_mid, of_side, cross, slow, gain, center_from_mid, center_from_side = (
        by_bin(row, size, rate) for row in
        [*ambience.filters(outputs, candidates), *candidates[3:]])
    m, s = mid_and_side(x, size)
    mid, side = (np.stack([of_mid * m + cross * s, of_side * s + cross * m])
                 + slow * across_slow_direction(m, s, size / 2 / rate))
    parts = inverse_stft(np.stack(
        [mid + side, mid - side, gain * (center_from_mid * m + center_from_side * s)]))
    return parts[:2, :x.shape[1]], parts[2, :x.shape[1]]


@torch.no_grad()
def mlp_ambience(x: np.ndarray, rate: int, size: int) -> np.ndarray:
    network = weights.load(mlp.new_network(), weights.shipped("mlp"))
    primary = mlp.probability(network, native.mlp(padded(x, size), size, rate)).numpy().T
    return inverse_stft(stft(padded(x, size), size) * (1 - primary))[:, :x.shape[1]]
