"""Files of weights, as nn/model.h and nn/embed.c define them."""

import struct
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from native import Layer
from network import Network
from torch import nn

HEADER = struct.Struct("<II")


def padded(count: int, step: int) -> int:
    return count + -count % step


def pairs(count: int, first: int = 0) -> np.ndarray:
    """The channels of each row of an UpmixTensor, with -1 where there is none."""
    return np.append(first + np.arange(count), [-1] * (count % 2)).astype(int).reshape(2, -1).T


class Conv:
    """How the matrix of a CONV is stored. The inputs are listed once for each tap."""

    def __init__(self, linear: nn.Linear, inputs: list[Layer]) -> None:
        counts = [layer.channels for layer in inputs]
        columns = np.concatenate(list(map(pairs, counts, np.cumsum([0, *counts]))))[:, None, :]
        rows = pairs(linear.out_features)[:, None, :, None]
        self.linear = linear
        # Of each stored number in the flattened matrix, or -1 for a 0.
        self.places = np.where((rows < 0) | (columns < 0), -1,
                               rows * linear.in_features + columns).ravel()
        # What a whole number 1 stands for in each input.
        self.steps = np.repeat([layer.range / 32767 for layer in inputs], counts)
        self.outputs, self.size = padded(linear.out_features, 2), padded(len(self.places), 32)

    @staticmethod
    def scales(matrix: np.ndarray) -> np.ndarray:
        """The least powers of two that cannot overflow. So saving again changes no weight."""
        scales: np.ndarray = 2 ** np.floor(np.log2(np.abs(matrix).max(1, initial=1e-20) / 32767))
        while True:
            sizes = np.abs(np.round(matrix / scales[:, None]))
            too_fine = (sizes.max(axis=1) > 32767) | (sizes.sum(axis=1) > 65535)
            if not too_fine.any():
                return scales
            scales[too_fine] *= 2

    def pack(self, whole: np.ndarray) -> np.ndarray:
        return np.pad(np.append(whole, 0)[self.places], (0, self.size - len(self.places)))

    def unpack(self, shorts: np.ndarray) -> np.ndarray:
        whole = np.zeros(self.linear.weight.numel() + 1)
        whole[self.places] = shorts[:len(self.places)]
        return whole[:-1].reshape(self.linear.weight.shape)


class Dense:
    """The same for a DENSE."""

    def __init__(self, linear: nn.Linear) -> None:
        self.linear, self.steps = linear, np.ones(linear.in_features)
        self.outputs = padded(linear.out_features, 64)
        self.size = (linear.in_features + 1) * self.outputs // 2

    @staticmethod
    def scales(matrix: np.ndarray) -> np.ndarray:
        return np.abs(matrix).max(axis=1, initial=1e-20) / 127

    def pack(self, whole: np.ndarray) -> np.ndarray:
        flat = np.pad(whole.T, ((0, 1), (0, self.outputs - len(whole)))).ravel()
        return 256 * flat[1::2] + flat[::2] + 128

    def unpack(self, shorts: np.ndarray) -> np.ndarray:
        flat = np.stack([(shorts & 255) - 128, shorts >> 8], axis=1)
        return flat.reshape(-1, self.outputs)[:-1, :self.linear.out_features].T


def shipped(name: str) -> Path:
    return next((Path(__file__).resolve().parents[1] / "split").glob(f"**/{name}/weights.bin"))


def layers(network: Network) -> Iterator[Conv | Dense]:
    table = network.table.layers
    for row, linear in network.linear.items():
        layer = table[int(row)]
        yield (Conv(linear, [table[i] for i in layer.inputs] * layer.taps) if layer.type == "conv"
               else Dense(linear))


def save(network: Network, path: Path) -> None:
    floats, shorts = b"", b""
    for layer in layers(network):
        matrix = layer.linear.weight.detach().numpy() * layer.steps
        scales = layer.scales(matrix)
        shorts += layer.pack(np.round(matrix / scales[:, None])).astype("<i2").tobytes()
        for x in scales, layer.linear.bias.detach().numpy():
            floats += x.astype("<f4").tobytes().ljust(4 * layer.outputs, b"\0")
    path.write_bytes(HEADER.pack(len(floats) // 4, len(shorts) // 2) + floats + shorts)


def load(network: Network, path: Path) -> Network:
    data, found = path.read_bytes().ljust(HEADER.size), list(layers(network))
    float_ends = np.cumsum([2 * layer.outputs for layer in found])
    short_ends = np.cumsum([layer.size for layer in found])
    floats, shorts = HEADER.unpack_from(data)
    if ((floats, shorts) != (float_ends[-1], short_ends[-1])
            or len(data) != HEADER.size + 4 * floats + 2 * shorts):
        raise SystemExit(f"{path} does not hold the weights of this table of layers")
    for layer, own_floats, own_shorts in zip(
            found, np.split(np.frombuffer(data, "<f4", floats, HEADER.size), float_ends),
            np.split(np.frombuffer(data, "<i2", shorts, HEADER.size + 4 * floats), short_ends)):
        scales, bias = own_floats.reshape(2, -1)[:, :layer.linear.out_features]
        matrix = layer.unpack(own_shorts) * scales[:, None] / layer.steps
        layer.linear.load_state_dict({"weight": torch.tensor(matrix), "bias": torch.tensor(bias)})
    return network
