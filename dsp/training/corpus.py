"""The recordings to train on, decoded once into a cache."""

import hashlib
import subprocess
from collections import defaultdict
from fnmatch import fnmatch
from pathlib import Path

import numpy as np
import packages
import soundfile
import synthetic
from numpy.random import Generator
from scipy import signal
from synthetic import RATE

KINDS = ("voice", "instrument", "ambience", "room", "music")
LONGEST = {"voice": 150, "instrument": 40, "ambience": 120, "room": 4, "music": 60}
HELD_OUT = [line for line in Path(__file__).with_name("held-out.txt").read_text().splitlines()
            if line and not line.startswith("#")]


def is_held_out(path: Path) -> bool:
    return any(fnmatch(str(path.absolute()).lower().replace("_", "-"), p) for p in HELD_OUT)


def decode(path: Path) -> np.ndarray:
    """Two channels at RATE."""
    try:
        x, rate = soundfile.read(path, frames=120 * RATE, dtype="float32", always_2d=True)
    except soundfile.LibsndfileError:
        options = f"-ac 2 -ar {RATE} -f f32le -".split()
        raw = subprocess.run(["ffmpeg", "-i", path, *options], stdin=subprocess.DEVNULL,
                             capture_output=True).stdout
        return np.frombuffer(raw, "<f4").reshape(-1, 2).T
    return signal.resample_poly(x.T[[0, -1]], RATE, rate, axis=1) if len(x) else x.T


def join(kind: str, files: list[Path]) -> np.ndarray:
    parts: list[np.ndarray] = []
    for index in np.random.default_rng(0).permutation(len(files)):
        x = decode(files[index])
        if x.size == 0 or np.abs(x).max() == 0:
            continue
        x = x / np.abs(x).max()
        if len(files) > 1:
            loud = np.flatnonzero(np.abs(x[0]) + np.abs(x[1]) > 0.02)
            x = x[:, max(0, loud[0] - RATE // 50):loud[-1] + RATE // 10]
        parts.append(x)
        if sum(part.shape[1] for part in parts) > LONGEST[kind] * RATE:
            break
    x = np.concatenate(parts, axis=1) if parts else np.zeros((2, 0))
    x = x[:, :LONGEST[kind] * RATE] if kind == "room" else x[:, -LONGEST[kind] * RATE:]
    return x[:1] if kind in ("voice", "instrument") else x


def store(path: Path, x: np.ndarray) -> None:
    """An interrupted run must not leave half a file."""
    partial = path.with_suffix(".partial.npy")
    np.save(partial, x.astype("f2"))
    partial.replace(path)


class Corpus:
    """Sounds as (channels, frames), by kind and then by origin."""

    def __init__(self, folders: list[Path], cache: Path, debian: bool) -> None:
        self.cache = cache / "decoded"
        self.cache.mkdir(parents=True, exist_ok=True)
        self.sounds: dict[str, dict[str, list[np.ndarray]]] = defaultdict(lambda: defaultdict(list))
        self.seen: set[Path] = set()
        for folder in folders:
            for kind in KINDS:
                for path in packages.sound_files(folder / kind):
                    self.add(kind, str(folder), [path])
        if debian:
            for kind, origin, files in packages.recordings(cache / "debian"):
                self.add(kind, origin, files)
            self.add_parts(packages.unpack("fluid-soundfont-gm", cache / "debian"))
        for kind in KINDS:
            if kind != "room" and not self.sounds[kind]:
                raise SystemExit(f"no recordings of the kind '{kind}': name a folder with"
                                 f" a subfolder {kind}/, or use --debian")

    def add(self, kind: str, origin: str, files: list[Path]) -> None:
        files = [path for path in files if not is_held_out(path)]
        key = repr((kind, [(path.name, path.stat().st_size) for path in files]))
        stored = self.cache / (hashlib.sha256(key.encode()).hexdigest()[:16] + ".npy")
        if stored in self.seen:
            return
        self.seen.add(stored)
        if not stored.exists():
            store(stored, join(kind, files))
        x = np.load(stored)
        if x.shape[1] > (RATE // 10 if kind == "room" else 2 * RATE):
            self.sounds[kind][origin].append(x)

    def add_parts(self, package: Path) -> None:
        font = next(package.rglob("FluidR3_GM.sf2"))
        for index, program in enumerate(2 * synthetic.PROGRAMS):
            stored = self.cache / f"part-{index}.npy"
            if not stored.exists():
                x = synthetic.play(np.random.default_rng(index), program, font)
                store(stored, x[None] / (np.abs(x).max() + 1e-9))
            self.sounds["part"]["fluid-soundfont-gm"].append(np.load(stored))

    def pick(self, random: Generator, kind: str) -> np.ndarray:
        """An origin counts by the root of its number of recordings, so that none swamps."""
        origins = list(self.sounds[kind].values())
        weights = np.sqrt([len(sounds) for sounds in origins])
        sounds = origins[random.choice(len(origins), p=weights / weights.sum())]
        return sounds[random.integers(len(sounds))]

    def describe(self) -> str:
        return "\n".join(
            f"{kind:11}{len(sounds):4} {sum(x.shape[1] for x in sounds) / RATE / 60:6.1f} min"
            f"  {origin}"
            for kind, origins in self.sounds.items() for origin, sounds in origins.items())
