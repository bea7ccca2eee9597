"""The trained networks in PyTorch on whole signals, as the C code has to reproduce them."""

import mlp
import native
import neural
import numpy as np
import torch
import weights
from spectra import inverse_stft, stft


def analyze(x: np.ndarray, size: int) -> np.ndarray:
    return stft(np.pad(x.astype("f4"), ((0, 0), (0, size))), size)


@torch.no_grad()
def split(x: np.ndarray, rate: int, size: int) -> list[np.ndarray]:
    """The ambience, the centre and the voice of x, which is (2, frames)."""
    spectra = analyze(x, size)
    bands, bins = native.neural_features(spectra, rate, native.every_bin(spectra))
    network = weights.load(neural.new_network(), weights.shipped("neural"))
    by_band = network(torch.from_numpy(bands), size / 2 / rate)
    by_bin = torch.from_numpy(native.band_weights(size, rate)) @ by_band
    gains = neural.gains(by_bin, torch.from_numpy(bins["features"].copy()))
    return [inverse_stft(part[0].numpy() + 1j * part[1].numpy())[..., :x.shape[1]]
            for part in neural.Candidates(spectra, bins).split(gains)]


@torch.no_grad()
def mlp_ambience(x: np.ndarray, rate: int, size: int) -> np.ndarray:
    spectra = analyze(x, size)
    features = native.mlp_features(spectra, rate, native.every_bin(spectra))
    network = weights.load(mlp.new_network(), weights.shipped("mlp"))
    primary = mlp.probability(network, torch.from_numpy(features)).numpy()
    return inverse_stft(spectra * (1 - primary))[:, :x.shape[1]]
