"""Scenes whose true parts are known, mixed from a folder of recordings."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from launch import RATE
from scipy import signal

FRAMES = 8 * RATE
FOLDER_HELP = ("recordings under voice/ and instrument/ (dry), ambience/ (stereo), room/ (stereo"
               " impulse responses) and music/")


@dataclass
class Scene:
    primary: np.ndarray
    ambience: np.ndarray

    @property
    def mix(self) -> np.ndarray:
        return self.primary + self.ambience


def decibels(x: np.ndarray, reference: np.ndarray) -> float:
    return float(10 * np.log10((np.sum(x ** 2) + 1e-20) / (np.sum(reference ** 2) + 1e-20)))


def si_sdr(estimate: np.ndarray, truth: np.ndarray) -> float:
    """Le Roux and others' scale-invariant signal-to-distortion ratio."""
    explained = truth * np.vdot(truth, estimate) / np.vdot(truth, truth)
    return decibels(explained, estimate - explained)


def k_weighted(x: np.ndarray) -> np.ndarray:
    """By the coefficients of ITU-R BS.1770 for 48 kHz."""
    return signal.sosfilt([[1.53512486, -2.69169619, 1.19839281, 1, -1.69065929, 0.73248077],
                           [1, -2, 1, 1, -1.99004745, 0.99007225]], x, axis=0)


def loudness(x: np.ndarray) -> float:
    """Of stereo or 5.1, in LUFS without the gate."""
    weights = [1, 1, 1, 0, 1.41, 1.41][:x.shape[1]]
    return float(10 * np.log10(np.mean(k_weighted(x) ** 2, axis=0) @ weights) - 0.691)


class Library:
    def __init__(self, folder: Path, seed: int = 0) -> None:
        self.folder, self.random = folder, np.random.default_rng(seed)
        self.queues: dict[str, list[Path]] = {}

    def read(self, kind: str) -> np.ndarray:
        """Goes through all recordings of a kind before it repeats one."""
        if not self.queues.get(kind):
            paths = sorted(p for p in (self.folder / kind).glob("*") if p.is_file())
            if not paths:
                raise SystemExit(f"no recordings in {self.folder / kind}")
            self.queues[kind] = [paths[i] for i in self.random.permutation(len(paths))]
        path = self.queues[kind].pop()
        try:
            x, rate = soundfile.read(path, always_2d=True)
        except soundfile.LibsndfileError as error:
            raise SystemExit(str(error))
        if not x.any():
            raise SystemExit(f"{path} holds no sound")
        return signal.resample_poly(x[:, [0, -1]], RATE, rate)

    def stereo(self, kind: str) -> np.ndarray:
        """At -26 dBFS, and without rumble."""
        x = self.read(kind)
        x = np.resize(np.roll(x, -self.random.integers(max(1, len(x) - FRAMES)), 0), (FRAMES, 2))
        cutoff = 150 if kind == "ambience" else 40
        x = signal.sosfilt(signal.butter(4, cutoff, "high", fs=RATE, output="sos"), x, axis=0)
        return 0.05 * x / x.std()

    def mono(self, kind: str) -> np.ndarray:
        return self.stereo(kind)[:, 0]

    def panned(self, kind: str, low: float, high: float) -> np.ndarray:
        angle = np.radians(self.random.uniform(low, high))
        return self.mono(kind)[:, None] * [np.cos(angle), np.sin(angle)]

    def below(self, x: np.ndarray, reference: np.ndarray, low: float, high: float) -> np.ndarray:
        return x * 10 ** ((decibels(reference, x) - self.random.uniform(low, high)) / 20)

    def reverberation(self, x: np.ndarray) -> np.ndarray:
        """What a room adds, from 30 ms on."""
        room = self.read("room")
        room = room[np.abs(room).sum(axis=1).argmax():]
        room[:RATE * 30 // 1000] = 0
        return signal.oaconvolve(x.sum(axis=1, keepdims=True), room, axes=0)[:FRAMES]

    def scene(self, kind: str) -> Scene:
        """A "panned" or a "spaced" source over an ambience, or a "band" in a room."""
        if kind == "band":
            primary = (self.panned("voice", 45, 45) + self.panned("instrument", 0, 30)
                       + self.panned("instrument", 60, 90))
            return Scene(primary, self.below(self.reverberation(primary), primary, 3, 10))
        primary = self.panned(str(self.random.choice(["voice", "instrument"])), 20, 70)
        if kind == "spaced":
            delay = self.random.integers(10, 45)
            primary[:, 1] = np.pad(primary[:-delay, 1], (delay, 0))
        return Scene(primary, self.below(self.stereo("ambience"), primary, 0, 10))
