"""A scene, made ready to learn from, and the loss on it."""

import numpy as np
import torch
from features import BANDS, Analysis, Geometry, covariance, follow, power, stft
from network import Network, Splitter, as_reals, gains
from numpy.random import Generator
from scenes import Scene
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


def sample_bins(random: Generator, weights: np.ndarray, size: np.ndarray) -> tuple:
    """One bin for each frame and band, loud ones more often, and how many it stands for.

    The loss on these is an unbiased estimate of the loss on all, at a twentieth of the cost.
    """
    size = size + 1e-4 * size.mean() + 1e-20
    bins = np.zeros((len(size), BANDS), int)
    for band, column in enumerate(weights.T):
        inside = np.flatnonzero(column)
        if len(inside):
            sums = np.cumsum(size[:, inside[0]:inside[-1] + 1] * column[inside], axis=1)
            passed = sums[:, :-1] < sums[:, -1:] * random.random((len(size), 1), "f4")
            bins[:, band] = inside[0] + passed.sum(axis=1)
    at = (np.arange(len(size))[:, None], bins)
    return at, size @ weights / size[at]


class Lesson:
    def __init__(self, scene: Scene, random: Generator) -> None:
        size = int(random.choice(list(FRAME_SIZES), p=list(FRAME_SIZES.values())))
        length = MOST_FRAMES * size // 2
        mix, ambience, center, voice = (stft(x[..., :length], size) for x in (
            scene.mix, scene.ambience, scene.center, scene.voice))
        analysis = Analysis(mix, RATE)
        at, share = sample_bins(random, analysis.weights,
                                analysis.size + np.sqrt(power(ambience).sum(axis=0)))
        ambience, center, voice = ambience[:, at[0], at[1]], center[at], voice[at]
        if scene.unknown is not None:
            unknown = stft(scene.unknown[:, :length], size)
            means = follow(covariance(unknown), analysis.hop_time, 0.1)
            geometry = Geometry(means[at[0], :, at[1]].swapaxes(1, 2), real=True)
            x = unknown[:, at[0], at[1]]
            diffuse = geometry.minor / (1 - geometry.minor)
            center = center + geometry.center(x) * (1 - diffuse)
            if scene.kind in ("dialogue", "music"):
                across = geometry.residue(x)
                ambience = across + (x - across) * diffuse

        self.kind, self.size, self.hop_time = scene.kind, size, analysis.hop_time
        self.band_features = torch.from_numpy(analysis.band_features()).half()
        self.bin_features = torch.from_numpy(analysis.bin_features(at)).half()
        self.splitter = Splitter(analysis.candidates(at))
        self.truths = [as_reals(x) for x in (ambience, center, voice)]
        self.share = torch.from_numpy(share.astype("f4"))
        # Two ways to add up the bands: by power, and with the quiet bands raised.
        spectrum = torch.from_numpy((analysis.power @ analysis.weights).sum(axis=0)) + 1e-20
        ways = torch.stack([torch.ones(BANDS), (spectrum + 1e-5 * spectrum.max()) ** -0.7])
        self.ways = ways / (ways @ spectrum)[:, None]

    def errors(self, network: Network) -> Tensor:
        """Against the mix's power, by part and by way of adding up."""
        weights = network(self.band_features.float(), self.hop_time)
        parts = self.splitter.split(gains(weights, self.bin_features.float()))
        return torch.stack([
            self.ways @ ((part - truth).square().flatten(0, -3).sum(0) * self.share).sum(0)
            for part, truth in zip(parts, self.truths)])

    def loss(self, errors: Tensor) -> Tensor:
        logs = torch.log(errors + torch.tensor(FLOORS)[:, None]) @ torch.tensor([0.85, 0.15])
        return logs @ torch.tensor(WEIGHTS.get(self.kind, USUAL_WEIGHTS))
