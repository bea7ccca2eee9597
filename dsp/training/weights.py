"""Weights as the body of a C array, in the order that nn/model.h gives."""

import re
import textwrap
from pathlib import Path

import torch
from torch import nn

HEADER = """/* Written by training/train.py.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
"""
ALIGNMENT = 16  # UPMIX_MAX_LANES


def shipped(method: str) -> Path:
    return Path(__file__).resolve().parents[1] / "split" / method / "weights.inc"


def short(value: float) -> str:
    text = f"{value:.3f}".rstrip("0").replace("0.", ".", abs(value) < 0.9995)
    return "0" if text in (".", "-.") else text


def save(network: nn.Module, path: Path) -> None:
    text = HEADER
    for name, tensor in network.state_dict().items():
        values = tensor.t().flatten().tolist()
        values += [0] * (-len(values) % ALIGNMENT)
        lines = textwrap.fill(" ".join(short(value) + "," for value in values), 95,
                              break_on_hyphens=False)
        text += f"/* {name} */\n" + lines.replace(" ", "") + "\n"
    path.write_text(text)


def load(network: nn.Module, path: Path) -> nn.Module:
    found = dict(re.findall(r"^/\* (\S+) \*/\n([^/]*),", path.read_text(), re.M))
    loaded = {}
    for name, tensor in network.state_dict().items():
        values = [float(value) for value in found[name].split(",")] if name in found else []
        if len(values) != tensor.numel() + -tensor.numel() % ALIGNMENT:
            raise SystemExit(f"{path} is for another table of layers: {name} does not fit")
        loaded[name] = torch.tensor(values[:tensor.numel()]).view(tensor.t().shape).t()
    network.load_state_dict(loaded)
    return network
