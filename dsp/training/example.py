"""A training example: a scene's features and true parts, and the loss on it."""

import native
import numpy as np
import torch
from network import Network
from neural import Candidates, as_reals, gains
from numpy.random import Generator
from scenes import Scene
from spectra import power, stft
from synthetic import RATE
from torch import Tensor

FRAME_SIZES = {256: 0.01, 512: 0.07, 1024: 0.06, 2048: 0.78, 4096: 0.06, 8192: 0.02}
MOST_FRAMES = 600
# How much the errors of the ambience, the centre and the voice count.
WEIGHTS = {"band": (1.4, 0.15, 0.15), "dry": (0.2, 0.1, 0.15),
           "dialogue": (0.05, 0.15, 0.8), "music": (0.05, 0.05, 0.4)}
USUAL_WEIGHTS = (1.0, 0.1, 0.07)
# Against the mix: errors below these are not worth further effort.
FLOORS = (1e-4, 2e-3, 5e-3)


def sample_bins(random: Generator, weights: np.ndarray, magnitude: np.ndarray) -> tuple:
    """One bin for each frame and band, loud ones more often, and how many it stands for.

    The loss on these is an unbiased estimate of the loss on all, at a twentieth of the cost.
    """
    odds = magnitude + 1e-4 * magnitude.mean() + 1e-20
    picked = np.zeros((len(odds), weights.shape[1]), int)
    for band, column in enumerate(weights.T):
        inside = np.flatnonzero(column)
        if len(inside):
            sums = np.cumsum(odds[:, inside[0]:inside[-1] + 1] * column[inside], axis=1)
            passed = sums[:, :-1] < sums[:, -1:] * random.random((len(odds), 1), "f4")
            picked[:, band] = inside[0] + passed.sum(axis=1)
    return picked, odds @ weights / np.take_along_axis(odds, picked, 1)


class Example:
    def __init__(self, scene: Scene, random: Generator) -> None:
        size = int(random.choice(list(FRAME_SIZES), p=list(FRAME_SIZES.values())))
        length = MOST_FRAMES * size // 2
        mix, ambience, center, voice = (stft(x[..., :length], size) for x in (
            scene.mix, scene.ambience, scene.center, scene.voice))
        weights, mix_power = native.band_weights(size, RATE), power(mix).sum(axis=0)
        picked, stands_for = sample_bins(
            random, weights, np.sqrt(mix_power) + np.sqrt(power(ambience).sum(axis=0)))
        at = (..., np.arange(len(picked))[:, None], picked)
        ambience, center, voice = ambience[at], center[at], voice[at]
        # Finished music has no known parts, so a least-squares split stands in for them.
        if scene.unknown is not None:
            guessed_ambience, guessed_center = native.least_squares(
                stft(scene.unknown[:, :length], size), RATE, picked)
            center = center + guessed_center
            if scene.kind in ("dialogue", "music"):
                ambience = guessed_ambience

        bands, bins = native.neural_features(mix, RATE, picked)
        self.kind, self.size, self.hop_time = scene.kind, size, size / 2 / RATE
        self.band_features = torch.from_numpy(bands).half()
        self.bin_features = torch.from_numpy(bins["features"].astype("f2"))
        self.candidates = Candidates(mix[at], bins)
        self.truths = [as_reals(x) for x in (ambience, center, voice)]
        self.stands_for = torch.from_numpy(stands_for.astype("f4"))
        # Two weightings of the bands: a flat one, and one that raises the quiet bands.
        spectrum = torch.from_numpy((mix_power @ weights).sum(axis=0)) + 1e-20
        weightings = torch.stack(
            [torch.ones_like(spectrum), (spectrum + 1e-5 * spectrum.max()) ** -0.7])
        self.weightings = weightings / (weightings @ spectrum)[:, None]

    def errors(self, network: Network) -> Tensor:
        """Against the mix's power, by part and by weighting."""
        coefficients = network(self.band_features.float(), self.hop_time)
        parts = self.candidates.split(gains(coefficients, self.bin_features.float()))
        squares = [(part - truth).square().flatten(0, -3).sum(0)
                   for part, truth in zip(parts, self.truths)]
        return torch.stack([self.weightings @ (x * self.stands_for).sum(0) for x in squares])

    def loss(self, errors: Tensor) -> Tensor:
        logs = torch.log(errors + torch.tensor(FLOORS)[:, None]) @ torch.tensor([0.85, 0.15])
        return logs @ torch.tensor(WEIGHTS.get(self.kind, USUAL_WEIGHTS))
