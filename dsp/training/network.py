"""A network in PyTorch, built from the core's table of its layers (see nn/model.h)."""

from typing import Any

import numpy as np
import torch
from native import Layer, Table
from torch import Tensor, nn


class MinGru(torch.autograd.Function):
    """state += gate * (candidate - state), over the first axis."""

    @staticmethod
    def forward(context: Any, gate: Tensor, candidate: Tensor) -> Tensor:
        keep, states = 1 - gate, gate * candidate
        scan(keep.numpy()[1:], states.numpy())
        context.save_for_backward(gate, keep, candidate, states)
        return states

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor]:
        gate, keep, candidate, states = context.saved_tensors
        total = gradient.clone(memory_format=torch.contiguous_format)
        scan(keep.numpy()[:0:-1], total.numpy()[::-1])
        change = candidate.clone()
        change[1:] -= states[:-1]
        return change.mul_(total), total.mul_(gate)


def scan(keep: np.ndarray, x: np.ndarray) -> None:
    for factor, last, now in zip(keep, x, x[1:]):
        now += factor * last


def gather_taps(x: Tensor, taps: int) -> Tensor:
    """Puts the channels of the positions around each one side by side."""
    if taps == 1:
        return x
    padded = nn.functional.pad(x, (0, 0, taps // 2, taps // 2))
    return torch.cat([padded[:, tap:tap + x.shape[1]] for tap in range(taps)], -1)


class Network(nn.Module):
    """Every tensor in it is (frame, position, channel), with one position for the whole frame."""

    def __init__(self, table: Table) -> None:
        super().__init__()
        self.table = table
        self.linear = nn.ModuleDict({
            str(row): nn.Linear(layer.taps * sum(table.layers[i].channels for i in layer.inputs),
                                layer.channels)
            for row, layer in enumerate(table.layers) if layer.type in ("conv", "dense")})
        read = {row for layer in table.layers for row in layer.inputs}
        self.outputs = [row for row in range(len(table.layers)) if row not in read]
        for row, layer in enumerate(table.layers):
            if layer.type == "min_gru":  # to start with memories of every length
                self.linear[str(layer.inputs[0])].bias.data = torch.linspace(-4, 1, layer.channels)
            elif layer.relu and layer.channels <= 2:  # so few units would easily all die
                self.linear[str(row)].bias.data.fill_(0.5)

    def run_layer(self, row: int, layer: Layer, inputs: list[Tensor], hop_time: float) -> Tensor:
        x = inputs[0]
        if layer.type in ("conv", "dense"):
            x = torch.cat(inputs, -1) if len(inputs) > 1 else x
            return self.linear[str(row)](gather_taps(x, layer.taps))
        if layer.type == "min_gru":
            least = -np.expm1(-hop_time / self.table.longest_memory)
            gate = torch.sigmoid_(x + float(np.log(hop_time / self.table.usual_hop_time)))
            return MinGru.apply((gate * (1 - least)).add_(least), inputs[1])
        if layer.type == "add":
            return sum(inputs[1:], x)
        if layer.type == "mean":
            return x.mean(1, keepdim=True)
        if layer.type == "flatten":
            return x.transpose(1, 2).flatten(1)[:, None]
        assert layer.type == "unflatten", layer.type
        return x[:, 0].unflatten(1, (layer.channels, -1)).transpose(1, 2).contiguous()

    def forward(self, features: Tensor, hop_time: float = 0) -> Tensor:
        """The channels of all layers that no other reads. Only a GRU needs the hop time."""
        values = [features]
        for row, layer in enumerate(self.table.layers[1:], 1):
            x = self.run_layer(row, layer, [values[i] for i in layer.inputs], hop_time)
            values.append(x.relu_() if layer.relu else x)
        return torch.cat([values[row] for row in self.outputs], -1)
