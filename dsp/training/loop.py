"""The steps of a training, and its checkpoints."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
import torch
from network import Network
from optimizer import Soap
from torch import Tensor

WARM_UP = 100


class Round(NamedTuple):
    """The learning rate goes from the first to the last in a straight line."""

    steps: int
    first_rate: float
    last_rate: float
    # Of each example's gradient, so that one wild example does not outweigh the rest of its batch.
    longest_gradient: float = 0

    def line(self, step: int) -> float:
        return self.first_rate + (self.last_rate - self.first_rate) * step / self.steps

    def rate(self, step: int) -> float:
        """After a short rise from 0, in which the optimizer gathers its statistics."""
        return self.line(step) * min((step + 1) / WARM_UP, 1)


class Example(Protocol):
    kind: str

    def errors(self, network: Network) -> Tensor: ...

    def loss(self, errors: Tensor) -> Tensor: ...


def report(step: int, errors: dict[str, list[np.ndarray]]) -> None:
    """The mean errors of each kind of scene, in dB against the mix."""
    print(step, *(f"{kind} {np.mean(10 * np.log10(np.abs(rows) + 1e-6), axis=0).round(1)}"
                  for kind, rows in sorted(errors.items())), flush=True)
    errors.clear()


def add_gradient(parameters: list[Tensor], loss: Tensor, longest: float) -> None:
    gradients = torch.autograd.grad(loss, parameters)
    length = float(torch.stack([x.norm() for x in gradients]).norm())
    scale = longest / length if 0 < longest < length else 1
    for x, gradient in zip(parameters, gradients):
        x.grad = gradient * scale if x.grad is None else x.grad.add_(gradient, alpha=scale)


def train(network: Network, batches: Callable[[int], Sequence[Example]], plan: Round,
          checkpoint: Path, checkpoint_steps: int = 250) -> Network:
    optimizer = Soap(network.parameters())
    if checkpoint.exists():
        network, optimizer = torch.load(checkpoint, weights_only=False)
        print(f"resuming at step {optimizer.count}", flush=True)
    errors: dict[str, list[np.ndarray]] = defaultdict(list)
    while optimizer.count < plan.steps:
        batch = batches(optimizer.count)
        for example in batch:
            found = example.errors(network)
            add_gradient(list(network.parameters()), example.loss(found), plan.longest_gradient)
            errors[example.kind].append(found.detach().numpy().ravel())
        torch.nn.utils.clip_grad_norm_(network.parameters(), 4 * len(batch),
                                       error_if_nonfinite=True)
        optimizer.step(plan.rate(optimizer.count))
        if optimizer.count % checkpoint_steps == 0 or optimizer.count == plan.steps:
            report(optimizer.count, errors)
            torch.save((network, optimizer), checkpoint.with_suffix(".new"))
            checkpoint.with_suffix(".new").replace(checkpoint)
    return network
