"""The trained models on whole signals, as the C code has to reproduce them."""

from pathlib import Path

import mlp
import numpy as np
import torch
import weights
from features import Analysis, stft
from network import Network, Splitter, gains
from scipy import fft

FOLDER = Path(__file__).parent.parent / "split"


def analyze(x: np.ndarray, size: int) -> np.ndarray:
    return stft(np.pad(x.astype("f4"), ((0, 0), (0, size))), size)


def synthesize(spectra: np.ndarray, frames: int) -> np.ndarray:
    pieces = fft.irfft(spectra)
    size = pieces.shape[-1]
    pieces *= np.sin(np.pi * (np.arange(size) + 0.5) / size)
    hops = pieces[..., :-1, size // 2:] + pieces[..., 1:, :size // 2]
    return hops.reshape(*hops.shape[:-2], -1)[..., :frames]


@torch.no_grad()
def split(x: np.ndarray, rate: int, size: int) -> list[np.ndarray]:
    """The ambience, the centre and the voice of x, which is (2, frames)."""
    analysis = Analysis(analyze(x, size), rate)
    network = weights.load(Network(), FOLDER / "neural/weights.inc")
    by_band = network(torch.from_numpy(analysis.band_features()), analysis.hop_time)
    by_bin = torch.einsum("kb,tbgf->tkgf", torch.from_numpy(analysis.weights), by_band)
    at = (slice(None), slice(None))
    parts = Splitter(analysis.candidates(at)).split(
        gains(by_bin, torch.from_numpy(analysis.bin_features(at))))
    return [synthesize(part[0].numpy() + 1j * part[1].numpy(), x.shape[1]) for part in parts]


@torch.no_grad()
def mlp_ambience(x: np.ndarray, size: int) -> np.ndarray:
    spectra = analyze(x, size)
    primary = weights.load(mlp.Mlp(), FOLDER / "mlp/weights.inc")(mlp.inputs(spectra))
    return synthesize(spectra * (1 - primary.numpy()), x.shape[1])
