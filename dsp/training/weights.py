"""Files of weights, as nn/model.h and nn/embed.c define them."""

import struct
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from network import Network
from torch import nn

ALIGNMENT = 16  # UPMIX_MAX_LANES


def shipped(name: str) -> Path:
    return next((Path(__file__).resolve().parents[1] / "split").glob(f"**/{name}/weights.bin"))


def layers(network: Network, in_bytes: bool) -> Iterator[tuple[nn.Linear, bool]]:
    """Each with whether its matrix is kept as bytes."""
    for row, linear in network.linear.items():
        yield linear, in_bytes and network.table.layers[int(row)].type == "dense"


def padded(count: int) -> int:
    return count + -count % ALIGNMENT


def save(network: Network, path: Path, in_bytes: bool = False) -> None:
    floats, small = b"", b""
    for linear, as_bytes in layers(network, in_bytes):
        matrix = linear.weight.detach().numpy().T
        if as_bytes:
            scales = np.abs(matrix).max(axis=0, initial=1e-20) / 127
            small += np.round(matrix / scales).astype("i1").tobytes()
            matrix = scales
        for x in matrix, linear.bias.detach().numpy():
            floats += x.astype("<f4").tobytes().ljust(4 * padded(x.size), b"\0")
    path.write_bytes(struct.pack("<II", len(floats) // 4, len(small)) + floats + small)


def load(network: Network, path: Path) -> Network:
    data = path.read_bytes().ljust(8)
    float_count, byte_count = struct.unpack_from("<II", data)
    found = list(layers(network, byte_count > 0))
    sizes = [size for linear, as_bytes in found for size in (
        linear.out_features if as_bytes else linear.weight.numel(), linear.out_features)]
    if (len(data) != 8 + 4 * float_count + byte_count or float_count != sum(map(padded, sizes))
            or byte_count != sum(linear.weight.numel() for linear, as_bytes in found if as_bytes)):
        raise SystemExit(f"{path} does not hold the weights of this table of layers")
    starts = 8 + 4 * np.cumsum([0, *map(padded, sizes)])
    floats = (np.frombuffer(data, "<f4", size, start) for size, start in zip(sizes, starts))
    at = starts[-1]
    for linear, as_bytes in found:
        matrix = next(floats).reshape(-1, linear.out_features)
        if as_bytes:
            count = linear.weight.numel()
            matrix = matrix * np.frombuffer(data, "i1", count, at).reshape(-1, linear.out_features)
            at += count
        linear.load_state_dict(
            {"weight": torch.tensor(matrix.T), "bias": torch.tensor(next(floats))})
    return network
