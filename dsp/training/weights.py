"""Weights as the body of a C initializer, with a member for each tensor."""

import re
import textwrap
from pathlib import Path

import torch
from torch import nn

HEADER = """/* Written by training/train.py.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
"""


def short(value: float) -> str:
    text = f"{value:.3f}".rstrip("0").replace("0.", ".", abs(value) < 0.9995)
    return "0" if text in (".", "-.") else text


def save(network: nn.Module, path: Path) -> None:
    """A matrix is stored input by input, so that its outputs lie side by side."""
    members = [
        f".{name} = {{\n" + textwrap.fill(
            " ".join(short(value) + "," for value in tensor.t().flatten().tolist()), 95,
            break_on_hyphens=False).replace(" ", "") + "\n},\n"
        for name, tensor in network.state_dict().items()]
    path.write_text(HEADER + "".join(members))


def load(network: nn.Module, path: Path) -> nn.Module:
    found = dict(re.findall(r"^\.(\S+) = \{(.*?),\n\}", path.read_text(), re.M | re.S))
    network.load_state_dict({
        name: torch.tensor([float(v) for v in found[name].split(",")]).view(tensor.t().shape).t()
        for name, tensor in network.state_dict().items()})
    return network
