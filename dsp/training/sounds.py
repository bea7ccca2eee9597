"""Decodes files, and joins them into recordings. A sound is (channels, frames) at RATE."""

import subprocess
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal
from synthetic import RATE

LONGEST = {"singing": 1500, "vocals": 300, "voice": 200, "instrument": 40, "stem": 90,
           "effect": 120, "ambience": 120, "room": 4, "music": 60}
MONO = ("singing", "voice", "instrument")


def decode(path: Path, seconds: int = 120) -> np.ndarray:
    """Two channels."""
    try:
        with soundfile.SoundFile(path) as file:
            x, rate = file.read(seconds * file.samplerate, "float32", True), file.samplerate
    except soundfile.LibsndfileError:
        options = f"-ac 2 -ar {RATE} -f f32le -".split()
        raw = subprocess.run(["ffmpeg", "-i", path, *options], stdin=subprocess.DEVNULL,
                             capture_output=True).stdout
        return np.frombuffer(raw, "<f4").reshape(-1, 2).T
    x = x.T[:2]
    return (signal.resample_poly(x, RATE, rate, axis=1) if x.size else x)[[0, -1]]


def blocks_of(x: np.ndarray, length: int) -> np.ndarray:
    return x[:, :x.shape[1] // length * length].reshape(len(x), -1, length)


def is_clean(x: np.ndarray) -> bool:
    """Whether the pauses of some speech are 38 dB below its vowels."""
    powers = np.square(blocks_of(x[:1], RATE // 25)[0]).mean(axis=1)
    quiet, loud = (np.percentile(powers[powers > 0], share) for share in (12, 95))
    return bool(quiet < 1.6e-4 * loud)


def without_rests(x: np.ndarray) -> np.ndarray:
    """A stem is silent for most of its song."""
    blocks = blocks_of(x, RATE // 2)
    powers = np.square(blocks).mean(axis=(0, 2))
    loud = powers > 0.01 * powers.max()
    return blocks[:, loud | np.roll(loud, 1)].reshape(len(x), -1)


def join(kind: str, files: list[Path], only_clean: bool = False) -> np.ndarray:
    parts: list[np.ndarray] = []
    for index in np.random.default_rng(0).permutation(len(files)):
        x = decode(files[index])
        if x.size == 0 or np.abs(x).max() == 0 or (only_clean and not is_clean(x)):
            continue
        x = x / np.abs(x).max()
        if kind in ("vocals", "stem"):
            x = without_rests(x)
        elif len(files) > 1:
            loud = np.flatnonzero(np.abs(x[0]) + np.abs(x[1]) > 0.02)
            x = x[:, max(0, loud[0] - RATE // 12):loud[-1] + RATE // 10]
        parts.append(x[:1] if kind in MONO else x)
        if sum(part.shape[1] for part in parts) > LONGEST[kind] * RATE:
            break
    x = np.concatenate(parts, axis=1) if parts else np.zeros((1, 0))
    return x[:, :LONGEST[kind] * RATE] if kind == "room" else x[:, -LONGEST[kind] * RATE:]


def read_at(x: np.ndarray, times: np.ndarray) -> np.ndarray:
    """A looped signal between its samples, by a straight line."""
    whole = np.floor(times)
    index = whole.astype(int)
    before: np.ndarray = x.take(index, mode="wrap")
    return before + (x.take(index + 1, mode="wrap") - before) * (times - whole).astype("f4")
