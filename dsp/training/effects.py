"""What producers do to a signal over time. Signals are loops, with time as their last axis."""

import subprocess
import tempfile
from pathlib import Path

import native
import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal
from sounds import read_at
from synthetic import RATE

BLOCK = 64  # samples for which a gain is worked out


def by_sample(gains: np.ndarray) -> np.ndarray:
    ramp = np.arange(BLOCK, dtype="f4") / BLOCK
    gains = gains.astype("f4")
    return (gains[:, None] + np.diff(gains, append=gains[:1])[:, None] * ramp).ravel()


def compressor_gain(random: Generator, x: np.ndarray) -> np.ndarray:
    """It brings up breaths and consonants, or flattens a master, as its times are long or short."""
    blocks = x.reshape(-1, x.shape[-1] // BLOCK, BLOCK)
    level = np.sqrt(np.einsum("cbs,cbs->b", blocks, blocks)) + 1e-12
    level = ndimage.maximum_filter1d(level, 9, mode="wrap")
    keep = np.exp(-BLOCK / RATE / 10 ** random.uniform(-1.7, -0.6))
    released = signal.lfilter([1 - keep], [1, -keep], np.tile(level, 2))[len(level):]
    level = ndimage.uniform_filter1d(np.maximum(level, released), random.integers(3, 15),
                                     mode="wrap")
    threshold = level.max() * 10 ** (-random.uniform(4, 20) / 20)
    return by_sample(np.maximum(level / threshold, 1) ** -random.uniform(0.4, 1))


def saturated(random: Generator, x: np.ndarray) -> np.ndarray:
    return np.tanh(x * np.float32(random.uniform(0.2, 1.2) / (x.std() + 1e-20)))


def wandering(random: Generator, x: np.ndarray) -> np.ndarray:
    """A mono signal, late by a time that moves: one voice of a chorus, or a second take."""
    blocks = len(x) // BLOCK
    turn = np.arange(blocks) * 2 * np.pi / blocks
    cycles = random.integers(1, 9, random.choice([1, 1, 3]))
    sway = sum(np.sin(n * turn + random.uniform(0, 7)) / n for n in cycles) / len(cycles)
    seconds = random.uniform(0.008, 0.035) + random.uniform(0.001, 0.008) * sway
    return read_at(x, np.arange(len(x), dtype=float) - by_sample(seconds * RATE))


def replayed(random: Generator, x: np.ndarray, octaves: float, rewound: bool) -> np.ndarray:
    """Up to so much higher or lower, with another tone, and from anywhere unless it is rewound. A
    network soon knows a sound by heart that comes again as it was."""
    start = 0 if rewound else random.integers(x.shape[1])
    return native.replay(x, start, 2 ** random.uniform(-octaves, octaves),
                         10 ** (random.uniform(-5, 5) / 20) - 1, 10 ** random.uniform(-1.6, -0.5))


def lossy(random: Generator, mix: np.ndarray) -> np.ndarray:
    codec, name = [("libmp3lame", "a.mp3"), ("aac", "a.m4a"), ("libopus", "a.opus"),
                   ("libvorbis", "a.ogg")][random.integers(4)]
    raw = f"-f f32le -ar {RATE} -ac 2".split()
    with tempfile.TemporaryDirectory() as folder:
        path, ffmpeg = str(Path(folder, name)), ["ffmpeg", "-v", "error"]
        subprocess.run([*ffmpeg, *raw, "-i", "-", "-c:a", codec, "-b:a",
                        random.choice(["64k", "96k", "96k", "128k"]), path],
                       input=mix.T.astype("<f4").tobytes(), check=True)
        decoded = subprocess.run([*ffmpeg, "-i", path, *raw, "-"], stdin=subprocess.DEVNULL,
                                 capture_output=True, check=True)
    return np.resize(np.frombuffer(decoded.stdout, "<f4"), mix.T.shape).T
