"""Ibrahim and Allam's classifier of bins, trained on purely primary and purely ambient sound."""

import numpy as np
import torch
from corpus import Corpus
from features import power, stft
from numpy.random import Generator
from scenes import Studio
from torch import Tensor, nn

CONTEXT = 5
FRAME_SIZE = 2048


class Mlp(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first, self.second = nn.Linear(4 * CONTEXT, 15), nn.Linear(15, 10)
        self.third, self.last = nn.Linear(10, 2), nn.Linear(2, 1)
        self.third.bias.data.fill_(0.5)  # two units die easily

    def forward(self, x: Tensor) -> Tensor:
        """The probability that a bin is primary."""
        for layer in (self.first, self.second, self.third):
            x = layer(x).relu()
        return torch.sigmoid(self.last(x))[..., 0]


def inputs(x: np.ndarray) -> Tensor:
    """Each bin in its last frames, newest first, as a vector with a mean square of 1."""
    rows = np.pad(np.stack([x[0].real, x[0].imag, x[1].real, x[1].imag], -1),
                  ((CONTEXT - 1, 0), (0, 0), (0, 0)))
    vectors = np.concatenate(
        [rows[CONTEXT - 1 - age:len(rows) - age] for age in range(CONTEXT)], -1)
    return torch.from_numpy(vectors / np.sqrt(np.mean(vectors ** 2, -1, keepdims=True) + 1e-30))


def examples(corpus: Corpus, random: Generator, primary: bool) -> Tensor:
    x = stft(Studio(corpus, random).scene("dry" if primary else "ambience").mix, FRAME_SIZE)
    energy = power(x).sum(axis=(0, 2))
    vectors = inputs(x)[energy > 1e-3 * energy.mean(), 2:700].flatten(0, 1)
    return vectors[random.integers(len(vectors), size=4000)]


def train(corpus: Corpus, random: Generator, steps: int) -> Mlp:
    x = torch.cat([examples(corpus, random, bool(i % 2)) for i in range(max(2, steps // 100))])
    labels = (torch.arange(len(x)) // 4000 % 2).float()
    network = Mlp()
    optimizer = torch.optim.Adam(network.parameters())
    for step in range(steps):
        optimizer.param_groups[0]["lr"] = 5e-3 * (1 - step / steps)
        batch = torch.randint(len(x), (1024,))
        optimizer.zero_grad()
        (network(x[batch]) - labels[batch]).square().mean().backward()
        optimizer.step()
    print(f"{((network(x) > 0.5) == labels).float().mean():.1%} of the bins are labelled right")
    return network
