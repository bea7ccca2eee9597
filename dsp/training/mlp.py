"""Ibrahim and Allam's classifier of bins, trained on purely primary and purely ambient sound."""

import native
import torch
from corpus import Corpus
from loop import Round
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
    """That a bin is primary. The features come first, and two more axes follow."""
    return network(features)[0].sigmoid()


def examples(corpus: Corpus, random: Generator, primary: bool) -> Tensor:
    mix = Studio(corpus, random).scene("dry" if primary else "ambience").mix
    energy = power(stft(mix, FRAME_SIZE)).sum(axis=(0, 2))
    vectors = native.mlp(mix, FRAME_SIZE, RATE)[:, 2:700, energy > 1e-3 * energy.mean()].flatten(1)
    return vectors[:, None, random.integers(vectors.shape[1], size=4000)]


def train(network: Network, corpus: Corpus, random: Generator, plan: Round) -> Network:
    steps = plan.steps
    x = torch.cat([examples(corpus, random, bool(i % 2)) for i in range(max(2, steps // 100))],
                  -1)
    labels = (torch.arange(x.shape[2]) // 4000 % 2).float()
    optimizer = torch.optim.Adam(network.parameters())
    for step in range(steps):
        optimizer.param_groups[0]["lr"] = plan.line(step)
        batch = torch.randint(x.shape[2], (1024,))
        optimizer.zero_grad()
        (probability(network, x[..., batch]) - labels[batch]).square().mean().backward()
        optimizer.step()
    right = (probability(network, x) > 0.5) == labels
    print(f"{right.float().mean():.1%} of the bins are labelled right")
    return network
