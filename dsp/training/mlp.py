"""Ibrahim and Allam's classifier of bins, trained on purely primary and purely ambient sound."""

import native
import torch
from corpus import Corpus
from network import Network
from numpy.random import Generator
from scenes import Studio
from spectra import power, stft
from synthetic import RATE
from torch import Tensor

FRAME_SIZE = 2048


def new_network() -> Network:
    return Network(native.table("mlp"))


def probability(network: Network, features: Tensor) -> Tensor:
    """That a bin is primary."""
    return torch.sigmoid(network(features))[..., 0]


def examples(corpus: Corpus, random: Generator, primary: bool) -> Tensor:
    x = stft(Studio(corpus, random).scene("dry" if primary else "ambience").mix, FRAME_SIZE)
    energy = power(x).sum(axis=(0, 2))
    features = torch.from_numpy(native.mlp_features(x, RATE, native.every_bin(x)[:, 2:700]))
    vectors = features[energy > 1e-3 * energy.mean()].flatten(0, 1)
    return vectors[random.integers(len(vectors), size=4000)]


def train(network: Network, corpus: Corpus, random: Generator, steps: int) -> None:
    x = torch.cat([examples(corpus, random, bool(i % 2)) for i in range(max(2, steps // 100))])
    labels = (torch.arange(len(x)) // 4000 % 2).float()
    optimizer = torch.optim.Adam(network.parameters())
    for step in range(steps):
        optimizer.param_groups[0]["lr"] = 5e-3 * (1 - step / steps)
        batch = torch.randint(len(x), (1024,))
        optimizer.zero_grad()
        (probability(network, x[batch]) - labels[batch]).square().mean().backward()
        optimizer.step()
    right = (probability(network, x) > 0.5) == labels
    print(f"{right.float().mean():.1%} of the bins are labelled right")
