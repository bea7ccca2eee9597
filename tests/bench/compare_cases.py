"""What the cases of compare.py take in and give back. Sounds are (frames, channels)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import soundfile

FRAMES = 150001
# In the order of UpmixFormat.
FORMATS = {"F32": "float32", "F64": "float64", "S16": "int16", "S32": "int32"}
# Each layout's speaker mask, and its channels clockwise from front left, without centre and LFE.
SURROUND = {
    "quad": (0x33, [0, 1, 3, 2]),
    "5.0": (0x37, [0, 1, 4, 3]),
    "5.1": (0x3f, [0, 1, 5, 4]),
    "5.1-side": (0xc0f, [0, 1, 5, 4]),
    "7.1": (0xc3f, [0, 1, 7, 5, 4, 6]),
}

# Something that a build reports beside the sound: a name, and a number or a word.
Fact = tuple[str, float | str]


@dataclass
class Outcome:
    pieces: list[np.ndarray] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)


# Runs in the build whose folder it is given. It raises RuntimeError if the build refuses.
Case = Callable[[Path], Outcome]


def full_scale(sample_format: str) -> float:
    return 2.0 ** (int(sample_format[1:]) - 1) if sample_format[0] == "S" else 1.0


def encode(x: np.ndarray, sample_format: str) -> np.ndarray:
    scale = full_scale(sample_format)
    if scale > 1:
        x = np.clip(np.round(np.nan_to_num(x, posinf=1) * scale), -scale, scale - 1)
    return np.ascontiguousarray(x, FORMATS[sample_format])


def decode(x: np.ndarray, sample_format: str) -> np.ndarray:
    return x.astype(float) / full_scale(sample_format)


def clipped(x: np.ndarray) -> np.ndarray:
    """Like a master that was driven far into its ceiling, which keeps the guard at work."""
    return np.clip(0.5 * x / x.std(), -1, 1)


class Sounds(dict[str, tuple[np.ndarray, int]]):
    """Inputs by name, each with its speaker mask. Other rates play the same samples."""

    def __init__(self, recording: Path) -> None:
        try:
            whole = soundfile.read(recording, frames=12 * FRAMES, always_2d=True)[0][:, [0, -1]]
        except soundfile.LibsndfileError as error:
            raise SystemExit(str(error))
        # Different moments of the recording stand in for unrelated sources.
        moments: list[np.ndarray] = [
            np.resize(np.roll(whole, -i * len(whole) // 8, 0), (FRAMES, 2)) for i in range(1, 8)]
        if not all(x.any() for x in moments):
            raise SystemExit(f"{recording} has too much silence")
        stereo, *others = [0.05 * x / x.std() for x in moments]
        sources = [x[:, 0] for x in others]
        spaced = np.stack([sources[0], np.roll(sources[0], 20)], 1) + 0.3 * stereo
        broken = stereo.copy()
        broken[30000:33000], broken[50000, 0], broken[70000, 1] = np.nan, np.inf, 1e6
        broken[90000:120000] = 0
        self.update({"stereo": (stereo, 3), "mono": (stereo[:, :1], 0), "spaced": (spaced, 3),
                     "broken": (broken, 3)})
        for layout, (mask, ring) in SURROUND.items():
            x = self.surround(sources, mask.bit_count(), ring)
            self[layout] = x, mask
            # Only left and right, then surround, and then only left and right again.
            switching = np.pad(stereo, ((0, 0), (0, x.shape[1] - 2)))
            middle = slice(FRAMES * 4 // 10, FRAMES * 6 // 10)
            switching[middle] = x[middle]
            self[f"switching {layout}"] = switching, mask
        self.update({f"loud {name}": (clipped(x), mask) for name, (x, mask) in self.items()
                     if name != "broken"})

    @staticmethod
    def surround(sources: list[np.ndarray], channels: int, ring: list[int]) -> np.ndarray:
        """A bed all round, three objects between neighbours, and a centre and LFE of their own."""
        x = np.zeros((FRAMES, channels))
        x[:, ring] = 0.5 * sources[0][:, None]
        for i, angle in enumerate((0.4, 0.8, 1.2)):
            x[:, ring[i:i + 2]] += np.outer(sources[1 + i], [np.cos(angle), np.sin(angle)])
        for channel, source in zip(sorted(set(range(channels)) - set(ring)), sources[4:]):
            x[:, channel] = source
        return x
