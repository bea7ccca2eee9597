"""The network, and how its gains make the parts. network.c is the same in C."""

from typing import Any

import numpy as np
import torch
from features import BAND_FEATURES, BANDS, BIN_FEATURES, Candidates
from torch import Tensor, nn

WIDTH = 32  # of the cell that all bands share
DIGEST = 3  # what each band tells the whole
WHOLE = 64
HINTS = 2  # what the whole tells each band
GAINS = 6
LONGEST_MEMORY = 3.0  # seconds


class Follow(torch.autograd.Function):
    """state += step * (goal - state), over the first axis."""

    @staticmethod
    def forward(context: Any, step: Tensor, goal: Tensor) -> Tensor:
        keep, states = 1 - step, step * goal
        scan(keep.numpy()[1:], states.numpy())
        context.save_for_backward(step, keep, goal, states)
        return states

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor]:
        step, keep, goal, states = context.saved_tensors
        total = gradient.clone(memory_format=torch.contiguous_format)
        scan(keep.numpy()[:0:-1], total.numpy()[::-1])
        change = goal.clone()
        change[1:] -= states[:-1]
        return change.mul_(total), total.mul_(step)


def scan(keep: np.ndarray, x: np.ndarray) -> None:
    for factor, last, now in zip(keep, x, x[1:]):
        now += factor * last


class Memory(nn.Module):
    """Feng and others' minimal GRU. Its state is a mean of past inputs, so it cannot drift."""

    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.step, self.goal = nn.Linear(inputs, WIDTH), nn.Linear(inputs, WIDTH)
        self.step.bias.data = torch.linspace(-4, 1, WIDTH)

    def forward(self, x: Tensor, hop_time: float) -> Tensor:
        least = -np.expm1(-hop_time / LONGEST_MEMORY)
        pace = float(np.log(hop_time * 48000 / 1024))
        step = torch.sigmoid_(nn.functional.linear(x, self.step.weight, self.step.bias + pace))
        return Follow.apply((step * (1 - least)).add_(least), self.goal(x))


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.entry = nn.Linear(BAND_FEATURES, WIDTH)
        self.neighbours = nn.Linear(3 * WIDTH, WIDTH)
        self.digest = nn.Linear(WIDTH, DIGEST)
        self.whole = nn.Linear(DIGEST * BANDS + WIDTH, WHOLE)
        self.whole_memory = Memory(WHOLE)
        self.advice = nn.Linear(WHOLE + WIDTH, WIDTH + HINTS * BANDS)
        self.hints = nn.Linear(HINTS, WIDTH)
        self.memory = Memory(WIDTH)
        self.merge = nn.Linear(2 * WIDTH, WIDTH)
        self.exit = nn.Linear(WIDTH, GAINS * BIN_FEATURES)
        self.exit.weight.data *= 0.1

    def forward(self, features: Tensor, hop_time: float) -> Tensor:
        """For each frame, band and gain, a weight for each feature of a bin."""
        x = nn.functional.pad(self.entry(features).relu_(), (0, 0, 1, 1))
        x = self.neighbours(torch.cat([x[:, :-2], x[:, 1:-1], x[:, 2:]], -1)).relu_()

        whole = torch.cat([self.digest(x).transpose(1, 2).flatten(1), x.mean(1)], -1)
        whole = self.whole(whole).relu_()
        advice = self.advice(torch.cat([whole, self.whole_memory(whole, hop_time)], -1))
        hints = advice[:, WIDTH:].unflatten(1, (HINTS, BANDS)).transpose(1, 2)
        x = self.hints(hints.contiguous()).add_(advice[:, None, :WIDTH]).add_(x).relu_()

        x = self.merge(torch.cat([x, self.memory(x, hop_time)], -1)).relu_()
        return self.exit(x).unflatten(-1, (GAINS, BIN_FEATURES))


def gains(weights: Tensor, bin_features: Tensor) -> Tensor:
    """With the gain first."""
    return torch.sigmoid(4 * (weights * bin_features[..., None, :]).sum(-1).movedim(-1, 0))


def as_reals(x: np.ndarray) -> Tensor:
    """Real and imaginary parts along the first axis."""
    return torch.from_numpy(np.stack([x.real, x.imag]).astype("f4"))


class Splitter:
    def __init__(self, c: Candidates) -> None:
        self.mix, self.fast, self.slow, self.center, self.mid, self.spill = (
            as_reals(x) for x in (c.mix, c.fast_residue, c.slow_residue, c.center, c.mid, c.spill))
        self.doubt = torch.from_numpy(c.doubt.astype("f4"))

    def split(self, g: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The ambience, the centre and the voice."""
        rest = self.doubt * (1 - g[0])
        return (self.doubt * g[0] * self.mix + rest * g[1] * self.fast + rest * g[2] * self.slow,
                (1 - self.doubt * g[3]) * self.center,
                g[4] * (self.mid - g[5] * self.spill))
