"""The core's own layers, bands and features, by way of native.c.

The module comes from the Meson build that UPMIX_BUILD names, or else from one that is made here,
in build-training. Spectra are (channel, frame, bin), and `picked` is (frame, n): the bins of each
frame about which the caller wants to know.
"""

import ctypes
import functools
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
MODULE = "dsp/training/libupmix-training.so"


@functools.cache
def module() -> ctypes.CDLL:
    if "UPMIX_BUILD" in os.environ:
        return ctypes.CDLL(str(Path(os.environ["UPMIX_BUILD"]).resolve() / MODULE))
    build = ROOT / "build-training"
    commands = [["meson", "setup", str(build), str(ROOT), "-Dplugin=disabled", "-Dtests=disabled",
                 "-Dwide_vectors=false"], ["ninja", "-C", str(build), MODULE]]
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
    _fields_ = [("spectra", ctypes.c_void_p),
                *((name, ctypes.c_int) for name in ("frames", "frame_size", "rate", "picks")),
                ("picked", ctypes.c_void_p)]


class LayerFacts(ctypes.Structure):
    _fields_ = [("type", ctypes.c_char_p), ("inputs", ctypes.c_int * 3),
                *((name, ctypes.c_int)
                  for name in ("input_count", "channels", "positions", "relu", "taps"))]


@dataclass
class Layer:
    """A row of a model's table, as nn/model.h defines it, with its shape worked out."""

    type: str
    inputs: list[int]
    channels: int
    positions: int
    relu: bool
    taps: int


@dataclass
class Table:
    layers: list[Layer]
    usual_hop_time: float
    longest_memory: float


@functools.cache
def table(method: str) -> Table:
    """The layers of "neural" or "mlp"."""
    layers: list[Layer] = []
    facts, times = LayerFacts(), np.zeros(2)
    while True:
        call("layer", method.encode(), len(layers), ctypes.byref(facts), times)
        if facts.type is None:
            return Table(layers, *times.tolist())
        layers.append(Layer(facts.type.decode(), facts.inputs[:facts.input_count], facts.channels,
                            facts.positions, bool(facts.relu), facts.taps))


def bin_feature_count() -> int:
    return ctypes.c_int.in_dll(module(), "upmix_training_bin_features").value


def check_frame_size(size: int) -> None:
    if size <= 0 or size % 64:
        raise ValueError(f"a frame size of {size} is not a multiple of 64")


@functools.cache
def band_weights(size: int, rate: int) -> np.ndarray:
    """Triangles, as (bin, band). Each bin's weights add up to 1."""
    check_frame_size(size)
    weights = np.empty((size // 2 + 1, table("neural").layers[0].positions), "f4")
    call("bands", ctypes.byref(Signal(frame_size=size, rate=rate)), weights)
    return weights


def every_bin(spectra: np.ndarray) -> np.ndarray:
    return np.broadcast_to(np.arange(spectra.shape[2]), spectra.shape[1:])


def analyze(name: str, spectra: np.ndarray, rate: int, picked: np.ndarray,
            *results: np.ndarray) -> None:
    spectra, picked = np.ascontiguousarray(spectra, "c8"), np.ascontiguousarray(picked, "i4")
    channels, frames, bins = spectra.shape
    check_frame_size(2 * (bins - 1))
    if channels != 2 or len(picked) != frames or ((picked < 0) | (picked >= bins)).any():
        raise ValueError("the spectra must be stereo, and the picked bins must lie within them")
    call(name, ctypes.byref(Signal(spectra.ctypes.data, frames, 2 * (bins - 1), rate,
                                   picked.shape[1], picked.ctypes.data)), *results)


def neural_features(spectra: np.ndarray, rate: int,
                    picked: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The bands' features as (frame, band, feature), and a record for each picked bin."""
    first = table("neural").layers[0]
    bands = np.empty((len(picked), first.channels, first.positions), "f4")
    bins = np.empty(picked.shape, [
        ("features", "f4", bin_feature_count()), ("fast_residual", "c8", 2),
        ("slow_residual", "c8", 2), ("center", "c8"), ("predicted_mid", "c8"),
        ("network_share", "f4")])
    analyze("neural", spectra, rate, picked, bands, bins)
    return np.ascontiguousarray(bands.swapaxes(1, 2)), bins


def mlp_features(spectra: np.ndarray, rate: int, picked: np.ndarray) -> np.ndarray:
    """As (frame, picked bin, feature)."""
    features = np.empty((*picked.shape, table("mlp").layers[0].channels), "f4")
    analyze("mlp", spectra, rate, picked, features)
    return features


def least_squares(spectra: np.ndarray, rate: int,
                  picked: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ambience of method=ls, with its channel first, and the primary share of its centre."""
    bins = np.empty(picked.shape, [("ambience", "c8", 2), ("center", "c8")])
    analyze("least_squares", spectra, rate, picked, bins)
    return np.moveaxis(bins["ambience"], -1, 0), bins["center"]
