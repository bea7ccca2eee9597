"""The core's own layers, bands and features, by way of the C files in this folder.

The module comes from the Meson build that UPMIX_BUILD names, or else from one that is made here,
in build-training. Signals are (channel, sample), and their first frame holds one hop.
"""

import ctypes
import functools
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

ROOT = Path(__file__).resolve().parents[2]
MODULE = "dsp/training/libupmix-training.so"
ACTIVATIONS = ("linear", "relu", "normalized_relu")
BANDS, GROUP = 192, 4
PRODUCTS = {"voice": 8, "ambience": 14}  # see neural.c
CANDIDATES = 5  # the rows of UpmixCandidates


@functools.cache
def module() -> ctypes.CDLL:
    if "UPMIX_BUILD" in os.environ:
        return ctypes.CDLL(str(Path(os.environ["UPMIX_BUILD"]).resolve() / MODULE))
    build = ROOT / "build-training"
    commands = [["meson", "setup", str(build), str(ROOT), "-Dplugin=disabled", "-Dtests=disabled"],
                ["ninja", "-C", str(build), MODULE]]
    for command in commands[(build / "build.ninja").exists():]:
        try:
            done = subprocess.run(command, capture_output=True, text=True)
        except FileNotFoundError:
            raise SystemExit(f"the training needs {command[0]}, to build the core's features")
        if done.returncode != 0:
            raise SystemExit(f"could not build the core's features:\n{done.stdout}{done.stderr}")
    return ctypes.CDLL(str(build / MODULE))


def call(name: str, *arguments: object) -> None:
    if not getattr(module(), f"upmix_training_{name}")(*(
            ctypes.c_void_p(a.ctypes.data) if isinstance(a, np.ndarray) else a for a in arguments)):
        raise MemoryError


class Signal(ctypes.Structure):
    _fields_ = [("sound", ctypes.c_void_p),
                *((name, ctypes.c_int) for name in ("channels", "frames", "frame_size", "rate"))]


class Gru(ctypes.Structure):
    _fields_ = [*((name, ctypes.c_void_p) for name in ("opening", "candidate", "state")),
                ("frames", ctypes.c_size_t), ("rows", ctypes.c_size_t),
                ("least_gate", ctypes.c_float)]


class Weigh(ctypes.Structure):
    _fields_ = [*((name, ctypes.c_void_p) for name in ("input", "weights")),
                *((name, ctypes.c_size_t) for name in ("inputs", "outputs", "repeats", "length"))]


class Replay(ctypes.Structure):
    _fields_ = [("channels", ctypes.c_size_t), ("length", ctypes.c_size_t),
                ("start", ctypes.c_double), ("speed", ctypes.c_double),
                ("bass", ctypes.c_float), ("step", ctypes.c_float)]


class LayerFacts(ctypes.Structure):
    _fields_ = [("type", ctypes.c_char_p), ("inputs", ctypes.c_int * 3),
                *((name, ctypes.c_int)
                  for name in ("input_count", "channels", "positions", "activation", "taps",
                               "slow")),
                ("range", ctypes.c_float)]


@dataclass
class Layer:
    """A row of a model's table, as nn/model.h defines it, with its shape worked out."""

    type: str
    inputs: list[int]
    channels: int
    positions: int
    activation: str
    taps: int
    range: float
    slow: bool


@dataclass
class Table:
    layers: list[Layer]
    usual_hop_time: float
    longest_memory: float


@functools.cache
def table(name: str) -> Table:
    """The layers of "voice", "ambience" or "mlp"."""
    layers: list[Layer] = []
    facts, times = LayerFacts(), np.zeros(2)
    while True:
        call("layer", name.encode(), len(layers), ctypes.byref(facts), times)
        if facts.type is None:
            return Table(layers, *times.tolist())
        layers.append(Layer(facts.type.decode(), facts.inputs[:facts.input_count], facts.channels,
                            facts.positions, ACTIVATIONS[facts.activation], facts.taps,
                            facts.range, bool(facts.slow)))


def check_frame_size(size: int) -> None:
    if size <= 0 or size % 64:
        raise ValueError(f"a frame size of {size} is not a multiple of 64")


@functools.cache
def slots(size: int, rate: int) -> np.ndarray:
    """Of each bin."""
    check_frame_size(size)
    found: np.ndarray = np.empty(size // 2 + 1, "i4")
    call("slots", size, rate, found)
    return found


def replay(loop: np.ndarray, start: float, speed: float, bass: float, step: float) -> np.ndarray:
    """See replay.c."""
    if len(loop) > 8 or not (0 <= start < loop.shape[1] and 0 < speed < loop.shape[1]):
        raise ValueError("a loop has up to eight channels, and is played forwards from within")
    result = np.empty(loop.shape, "f4")
    call("replay", ctypes.byref(Replay(*loop.shape, start, speed, bass, step)),
         np.ascontiguousarray(loop, "f4"), result)
    return result


def in_hops(parts: list[np.ndarray], size: int) -> tuple[np.ndarray, int]:
    """The sound of a Signal, and its frames."""
    check_frame_size(size)
    if any(len(x) != 2 for x in parts[:2]):
        raise ValueError("the mix and its true part must be stereo")
    hop = size // 2
    frames = parts[0].shape[1] // hop
    sound = np.zeros((sum(map(len, parts)), (frames + 1) * hop), "f4")
    np.concatenate([x[:, :frames * hop] for x in parts], out=sound[:, hop:])
    return sound, frames


def analyze(name: str, parts: list[np.ndarray], size: int, rate: int,
            *shapes: tuple[int, int]) -> list[Tensor]:
    """Each result has one of the shapes, and then the frames."""
    sound, frames = in_hops(parts, size)
    results = [torch.empty(frames, rows * columns) for rows, columns in shapes]
    call(name, ctypes.byref(Signal(sound.ctypes.data, len(sound), frames, size, rate)),
         *(x.numpy() for x in results))
    return [x.T.contiguous().view(*shape, frames) for x, shape in zip(results, shapes)]


def input_shape(name: str) -> tuple[int, int]:
    return table(name).layers[0].channels, table(name).layers[0].positions


def voice(mix: np.ndarray, truth: np.ndarray, size: int, rate: int) -> list[Tensor]:
    """The features, and the products with the true voice. Both signals are stereo."""
    return analyze("voice", [mix, truth], size, rate, input_shape("voice"),
                   (PRODUCTS["voice"], BANDS))


def ambience(mix: np.ndarray, truth: np.ndarray, center: np.ndarray, size: int,
             rate: int) -> list[Tensor]:
    """The features, the candidates, the products with the true ambience and centre, and the
    pace of the slow layers. The voice is found with the weights that are compiled in."""
    return analyze("ambience", [mix, truth, center[None]], size, rate, input_shape("ambience"),
                   (CANDIDATES, BANDS), (PRODUCTS["ambience"], BANDS), (1, 1))


def mlp(mix: np.ndarray, size: int, rate: int) -> Tensor:
    """The features, as (feature, bin, frame)."""
    return analyze("mlp", [mix], size, rate, (input_shape("mlp")[0], size // 2 + 1))[0]


def passages(parts: list[np.ndarray], size: int, rate: int) -> np.ndarray:
    """Of a mix, and if it is given, of its voice. See passages.c."""
    sound, frames = in_hops(parts, size)
    count = ctypes.c_int()
    call("passages", None, None, ctypes.byref(count))
    rows = np.empty((sound.shape[1] // rate + 1, count.value))
    call("passages", ctypes.byref(Signal(sound.ctypes.data, len(sound), frames, size, rate)), rows,
         ctypes.byref(count))
    return rows[:count.value]


def states(mix: np.ndarray, size: int, rate: int) -> np.ndarray:
    """Of the voice's network, as (frame, state)."""
    sound, frames = in_hops([mix], size)
    count = ctypes.c_int()
    call("states", None, None, ctypes.byref(count))
    found: np.ndarray = np.empty((frames, count.value), "f4")
    call("states", ctypes.byref(Signal(sound.ctypes.data, len(sound), frames, size, rate)), found,
         ctypes.byref(count))
    return found
