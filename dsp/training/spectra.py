"""The core's STFT on whole signals. Spectra are (..., frame, bin)."""

import numpy as np
from scipy import fft


def window(size: int) -> np.ndarray:
    return np.sin(np.pi * (np.arange(size) + 0.5) / size).astype("f4")


def stft(x: np.ndarray, size: int) -> np.ndarray:
    """The first frame holds one hop of signal."""
    padded = np.pad(x, [(0, 0)] * (x.ndim - 1) + [(size // 2, 0)])
    frames = np.lib.stride_tricks.sliding_window_view(padded, size, axis=-1)[..., ::size // 2, :]
    return fft.rfft(frames * window(size))


def inverse_stft(spectra: np.ndarray) -> np.ndarray:
    """It lacks the last frame's second hop."""
    size = 2 * (spectra.shape[-1] - 1)
    pieces = fft.irfft(spectra) * window(size)
    hops = pieces[..., :-1, size // 2:] + pieces[..., 1:, :size // 2]
    return hops.reshape(*hops.shape[:-2], -1)


def power(x: np.ndarray) -> np.ndarray:
    return x.real * x.real + x.imag * x.imag
