"""A passage of words in a room and against an accompaniment. Each mix has a seed of its own."""

from dataclasses import dataclass

import numpy as np
import synthetic
from held_out import FIGURES, PARTS
from intelligibility.material import SONG, SPEECH, Material, Passage, level
from scipy import fft, signal
from synthetic import RATE

RATIOS = (-18, 15)  # of the voice to the accompaniment, in dB
DIRECT_RATIOS = (-8, 20)  # of the direct sound to the room's
SHARES = {SONG: {"music": 0.93, "ambience": 0.03, "noise": 0.04},
          SPEECH: {"music": 0.5, "film": 0.25, "ambience": 0.15, "noise": 0.1}}

# These mixes take only produced songs, which are few among the passages but most of what is played.
PRODUCED = range(100000, 200000)


@dataclass
class Mix:
    passage: Passage
    voice: np.ndarray  # with its room
    accompaniment: np.ndarray
    backing: str  # its kind
    ratio: float

    @property
    def sound(self) -> np.ndarray:
        return self.voice + self.accompaniment


def at(x: np.ndarray, decibels: float) -> np.ndarray:
    return (x * (10 ** (decibels / 20) / level(x))).astype("f4")


class Mixer:
    def __init__(self, material: Material, part: str, index: int) -> None:
        self.material, self.part, self.index = material, part, index
        self.random = np.random.default_rng([PARTS.index(part), index])

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def filtered(self, x: np.ndarray, spread: float, low: float, high: float,
                 slope: float = 0) -> np.ndarray:
        """With random gains by octave, a slope in dB an octave, and between two cutoffs."""
        size = fft.next_fast_len(x.shape[1], real=True)
        hertz, knots = fft.rfftfreq(size, 1 / RATE) + 1, np.arange(-6, 6)
        decibels = self.random.normal(0, spread, len(knots))
        decibels += self.random.normal(slope, spread / 2) * knots
        gain = np.interp(np.log2(hertz / 1000), knots, 10 ** (decibels / 20))
        gain /= (1 + (low / hertz) ** 4) * (1 + (hertz / high) ** 4)
        return fft.irfft(fft.rfft(x, size) * gain.astype("f4"), size)[:, :x.shape[1]]

    def colored(self, x: np.ndarray) -> np.ndarray:
        if self.chance(0.05):  # a telephone
            return self.filtered(x, 3, 350, 3400)
        if self.chance(0.1):  # through a wall or a coat
            return self.filtered(x, 2, 60, self.random.uniform(700, 2500))
        return self.filtered(x, 1.5, 60, 40000)

    def placed(self, x: np.ndarray) -> np.ndarray:
        angle = np.pi / 4 * (1 + self.random.uniform(-0.8, 0.8) * self.chance(0.2))
        return x * np.array([[np.cos(angle)], [np.sin(angle)]], "f4")

    def in_room(self, x: np.ndarray) -> np.ndarray:
        """Half of the rooms are measured."""
        if self.chance(0.5):
            room: np.ndarray = self.material.backing(self.random, self.part, "room").astype("f4")
            room = room[:, np.abs(room).max(axis=0).argmax():]
            room[:, :RATE // 100] = 0
        else:
            room = fft.irfft(synthetic.room(self.random, 1 << 18))[:, :1 << 17]
        tail = signal.fftconvolve(x.mean(axis=0, keepdims=True), room, axes=1)[:, :x.shape[1]]
        return at(x, self.random.uniform(*DIRECT_RATIOS)) + at(tail, 0)

    def recording(self, kind: str, frames: int) -> np.ndarray:
        x = self.material.backing(self.random, self.part, kind)
        start = self.random.integers(max(1, x.shape[1] - frames))
        return np.asarray(x.take(np.arange(start, start + frames), axis=1, mode="wrap"), "f4")

    def accompaniment(self, backing: str, frames: int) -> np.ndarray:
        if backing == "noise":
            x = synthetic.noise(self.random, 2, frames)[[0, self.random.integers(2)]]
            return self.filtered(x, 2, 60, 16000, self.random.uniform(-6, 0))
        if backing != "film":
            return self.filtered(self.recording(backing, frames), 1.5, 35, 40000)
        x = at(self.accompaniment("ambience", frames), 0)
        x += at(self.accompaniment("music", frames), self.random.uniform(-6, 10))
        if self.part != FIGURES:  # No effects were set aside.
            x += at(self.accompaniment("effect", frames), self.random.uniform(-6, 6))
        return x

    def backing(self, kind: str) -> str:
        return str(self.random.choice(list(SHARES[kind]), p=list(SHARES[kind].values())))

    def passage(self) -> Passage:
        """Speech and song take turns, and each goes through all its passages."""
        passages = self.material.passages[self.part, (SPEECH, SONG)[self.index % 2]]
        turn = self.index // 2
        if self.index in PRODUCED:
            passages = [x for x in self.material.passages[self.part, SONG] if x.has_band]
            turn = self.index
        return passages[np.random.default_rng(0).permutation(len(passages))[turn % len(passages)]]

    def mix(self) -> Mix:
        passage = self.passage()
        x = np.pad(passage.load().astype("f4"), ((0, 0), (RATE // 2, RATE // 2)))
        has_band = passage.has_band  # and then its own effects
        voice = self.placed(self.colored(x[:2]))
        voice = self.in_room(voice) if self.chance(0.2 if has_band else 0.65) else voice
        if has_band and level(x[2:]) > 0.1 * level(x[:2]) and self.chance(0.6):
            backing, rest = "band", x[2:]
        else:
            backing = self.backing(passage.kind)
            rest = self.accompaniment(backing, x.shape[1])
        if self.chance(0.12):  # mono
            voice, rest = (each.mean(axis=0, keepdims=True)[[0, 0]] for each in (voice, rest))
        ratio = self.random.uniform(*((20, 50) if self.chance(0.05) else RATIOS))
        loudest = max(ratio, 0) + 26
        return Mix(passage, at(voice, ratio - loudest), at(rest, -loudest), backing, ratio)
