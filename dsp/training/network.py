"""A network in PyTorch, built from the core's table of its layers (see nn/model.h)."""

import ctypes
from collections.abc import Iterator
from typing import Any

import native
import numpy as np
import torch
from native import Layer, Table
from torch import Tensor, nn
from torch.nn.functional import hardtanh


class MinGru(torch.autograd.Function):
    """state += gate * (candidate - state), over the last axis: see gru.c."""

    @staticmethod
    def call(name: str, tensors: tuple[Tensor, ...], least_gate: float, *more: Tensor) -> None:
        gru = native.Gru(*(x.data_ptr() for x in tensors), tensors[0].shape[-1],
                         tensors[0][..., 0].numel(), least_gate)
        native.call(name, ctypes.byref(gru), *(x.numpy() for x in more))

    @staticmethod
    def forward(context: Any, logit: Tensor, candidate: Tensor, least_gate: float) -> Tensor:
        opening = torch.sigmoid(logit).contiguous()
        tensors = (opening, candidate.contiguous(), torch.empty_like(opening))
        MinGru.call("gru", tensors, least_gate)
        context.save_for_backward(*tensors)
        context.least_gate = least_gate
        return tensors[2]

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor, None]:
        of_candidate = gradient.clone(memory_format=torch.contiguous_format)
        of_logit = torch.empty_like(of_candidate)
        MinGru.call("gru_gradient", context.saved_tensors, context.least_gate, of_candidate,
                    of_logit)
        return of_logit, of_candidate, None


class Weigh(torch.autograd.Function):
    """See weigh.c."""

    @staticmethod
    def call(name: str, x: Tensor, weights: Tensor, *more: Tensor) -> None:
        weigh = native.Weigh(x.data_ptr(), weights.data_ptr(), len(x), len(weights) // len(x),
                             x.shape[1] // weights.shape[1], weights[0].numel())
        native.call(name, ctypes.byref(weigh), *(y.numpy() for y in more))

    @staticmethod
    def forward(context: Any, x: Tensor, weights: Tensor) -> Tensor:
        x, weights = x.contiguous(), weights.contiguous()
        context.save_for_backward(x, weights)
        y = x.new_zeros(len(weights) // len(x), *x.shape[1:])
        Weigh.call("weigh", x, weights, y)
        return y

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, ...]:
        x, weights = context.saved_tensors
        results = torch.zeros_like(x), torch.zeros_like(weights)
        Weigh.call("weigh_gradient", x, weights, gradient.contiguous(), *results)
        return results


def activate(x: Tensor, activation: str) -> Tensor:
    if activation == "normalized_relu":
        return x.relu() * (x.square().mean(0, keepdim=True) + 0.001).rsqrt()
    return x.relu_() if activation == "relu" else x


class Product(torch.autograd.Function):
    """A CONV or a DENSE, as a sum of products with views of its inputs, which copies nothing."""

    @staticmethod
    def terms(taps: int, inputs: tuple[Tensor, ...]) -> Iterator[tuple[int, slice, slice, slice]]:
        """The input, the columns of the weights, and the flattened places read and written."""
        _, positions, frames = inputs[0].shape
        column = 0
        for tap in range(-(taps // 2), taps // 2 + 1):
            read, written = (slice(max(0, shift) * frames, (positions + min(0, shift)) * frames)
                             for shift in (tap, -tap))
            for index, x in enumerate(inputs):
                yield index, slice(column, column + len(x)), read, written
                column += len(x)

    @staticmethod
    def forward(context: Any, taps: int, weight: Tensor, bias: Tensor, *inputs: Tensor) -> Tensor:
        context.save_for_backward(weight, *inputs)
        context.taps = taps
        y = bias[:, None, None].expand(-1, *inputs[0].shape[1:]).clone()
        for index, columns, read, written in Product.terms(taps, inputs):
            y.flatten(1)[:, written].addmm_(weight[:, columns], inputs[index].flatten(1)[:, read])
        return y

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor | None, ...]:
        weight, *inputs = context.saved_tensors
        gradient, of_weight = gradient.flatten(1), torch.empty_like(weight)
        of_inputs = [x.new_zeros(x.shape) if needed else None
                     for x, needed in zip(inputs, context.needs_input_grad[3:])]
        for index, columns, read, written in Product.terms(context.taps, tuple(inputs)):
            of_weight[:, columns] = gradient[:, written] @ inputs[index].flatten(1)[:, read].T
            if (of_input := of_inputs[index]) is not None:
                of_input.flatten(1)[:, read].addmm_(weight[:, columns].T, gradient[:, written])
        return None, of_weight, gradient.sum(1), *of_inputs


class Network(nn.Module):
    """Every tensor in it is (channel, position, frame), with one position for the whole frame."""

    def __init__(self, table: Table) -> None:
        super().__init__()
        self.table = table
        self.linear = nn.ModuleDict({
            str(row): nn.Linear(layer.taps * sum(table.layers[i].channels for i in layer.inputs),
                                layer.channels)
            for row, layer in enumerate(table.layers) if layer.type in ("conv", "dense")})
        self.last = list(self.linear.values())[-1]
        for row, layer in enumerate(table.layers):
            if layer.type == "min_gru":  # to start with memories of every length
                self.linear[str(layer.inputs[0])].bias.data = torch.linspace(-4, 1, layer.channels)
            elif layer.activation == "relu" and layer.channels <= 2:  # or they may all die
                self.linear[str(row)].bias.data.fill_(0.5)

    def run_layer(self, row: int, layer: Layer, inputs: list[Tensor], hop_time: float,
                  gaps: Tensor | None) -> Tensor:
        x = inputs[0]
        if layer.type in ("conv", "dense"):
            linear = self.linear[str(row)]
            return Product.apply(layer.taps, linear.weight, linear.bias, *inputs)
        if layer.type == "min_gru":
            least = -np.expm1(-hop_time / self.table.longest_memory)
            shift = float(np.log(hop_time / self.table.usual_hop_time))
            x = x if gaps is None else x + gaps.log()
            return MinGru.apply(x + shift if shift else x, inputs[1], least)
        if layer.type == "add":
            return sum(inputs[1:], x)
        if layer.type == "weigh":
            return Weigh.apply(*inputs)
        if layer.type == "mean":
            return x.mean(1, keepdim=True)
        assert layer.type == "reshape", layer.type
        return x.reshape(layer.channels, layer.positions, -1)

    def forward(self, features: Tensor, hop_time: float = 0,
                slow_frames: Tensor | None = None) -> Tensor:
        """The last layer. Only a GRU needs the hop time. `slow_frames` has a number for each frame,
        as run_network() takes it. A slow layer has only the frames that it runs in."""
        layers = self.table.layers
        pace = None if slow_frames is None or slow_frames.all() else slow_frames.flatten()
        values: list[Tensor] = []
        clipped: list[Tensor] = []

        def read(row: int, reader: Layer) -> Tensor:
            x = (clipped if reader.type == "conv" else values)[row]
            if pace is None or layers[row].slow == reader.slow:
                return x
            return x[..., pace > 0] if reader.slow else x[..., (pace > 0).cumsum(0) - 1]

        for row, layer in enumerate(layers):
            gaps = pace[pace > 0] if pace is not None and layer.slow else None
            inputs = [read(i, layer) for i in layer.inputs]
            x = self.run_layer(row, layer, inputs, hop_time, gaps) if inputs else features
            values.append(activate(x, layer.activation))
            clipped.append(hardtanh(values[-1], -layer.range, layer.range) if layer.range else x)
        return values[-1]
