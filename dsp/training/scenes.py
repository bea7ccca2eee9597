"""Stereo scenes whose true parts are known.

They are mixed as spectra of the whole scene, so that a change of speed, a tilt, a delay and a
room are one multiplication each. A tail that runs past the end comes back in at the start,
which is how a stream looks when it is joined in the middle.
"""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import synthetic
from corpus import Corpus
from numpy.random import Generator
from scipy import fft
from synthetic import RATE

FRAMES = 245760
HERTZ = fft.rfftfreq(FRAMES, 1 / RATE).astype("f4")
OCTAVES = np.log2(np.maximum(HERTZ, 20) / 1000)
# Excerpts of these lengths are stretched to FRAMES.
LENGTHS = (196608, 204800, 221184, 230400, FRAMES, FRAMES, FRAMES, 262144, 276480, 294912)
# Each kind's share of the scenes.
KINDS = {"voice": 0.2, "spaced": 0.15, "band": 0.23, "dry": 0.08, "film": 0.07,
         "steady": 0.04, "ambience": 0.02, "dialogue": 0.16, "music": 0.05}


@dataclass
class Scene:
    kind: str
    mix: np.ndarray  # (2, FRAMES)
    ambience: np.ndarray
    center: np.ndarray  # (FRAMES,), as it stands in each channel
    voice: np.ndarray  # the mean of its two channels
    # A stereo part of the mix whose centre is not in `center`, nor its ambience in `ambience`.
    # These are finished music and spaced sources, for which geometry has to stand in.
    unknown: np.ndarray | None


def power(spectrum: np.ndarray) -> float:
    return float(np.vdot(spectrum, spectrum).real) + 1e-20


def normalized(spectrum: np.ndarray, decibels: float = 0) -> np.ndarray:
    return spectrum * np.float32(10 ** (decibels / 20) / np.sqrt(power(spectrum)))


def lossy(random: Generator, mix: np.ndarray) -> np.ndarray:
    codec, name = [("libmp3lame", "a.mp3"), ("aac", "a.m4a"), ("libopus", "a.opus"),
                   ("libvorbis", "a.ogg")][random.integers(4)]
    raw = f"-f f32le -ar {RATE} -ac 2".split()
    with tempfile.TemporaryDirectory() as folder:
        path, ffmpeg = str(Path(folder, name)), ["ffmpeg", "-v", "error"]
        subprocess.run([*ffmpeg, *raw, "-i", "-", "-c:a", codec, "-b:a",
                        random.choice(["64k", "96k", "96k", "128k"]), path],
                       input=mix.T.astype("<f4").tobytes(), check=True)
        decoded = subprocess.run([*ffmpeg, "-i", path, *raw, "-"], capture_output=True, check=True)
    return np.resize(np.frombuffer(decoded.stdout, "<f4"), (FRAMES, 2)).T


class Studio:
    """Mixes one scene."""

    def __init__(self, corpus: Corpus, random: Generator) -> None:
        self.corpus, self.random = corpus, random
        self.primary, self.ambience, self.unknown = np.zeros((3, 2, len(HERTZ)), np.complex64)
        self.center, self.voice, self.send = np.zeros((3, len(HERTZ)), np.complex64)
        self.ensemble = (random.choice(LENGTHS), random.integers(synthetic.PART_SECONDS * RATE))

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def tilt(self, cutoff: float, slope: float = 0) -> np.ndarray:
        knots = np.arange(-6, 6)
        decibels = self.random.normal(0, 2, 12) + self.random.normal(slope, 1.2) * knots
        gain = np.interp(OCTAVES, knots, 10 ** (decibels / 20)).astype("f4")
        rising = np.square(np.square(HERTZ / np.float32(cutoff)))
        return gain * rising / (1 + rising)

    def excerpt(self, x: np.ndarray, at: tuple[int, int] | None = None) -> np.ndarray:
        length, start = at or (self.random.choice(LENGTHS), self.random.integers(x.shape[1]))
        x = np.tile(x, 1 + length // x.shape[1]) if x.shape[1] < length else x
        x = np.concatenate([x[:, start:start + length], x[:, :max(0, start + length - x.shape[1])]],
                           axis=1).astype("f4")
        x[:, :200] *= np.linspace(0, 1, 200)
        x[:, -200:] *= np.linspace(1, 0, 200)
        spectrum = fft.rfft(x)[:, :len(HERTZ)]
        return np.pad(spectrum, ((0, 0), (0, len(HERTZ) - spectrum.shape[1])))

    def recording(self, kind: str) -> np.ndarray:
        return self.excerpt(self.corpus.pick(self.random, kind))

    def source(self, kind: str) -> np.ndarray:
        if kind == "steady" and self.chance(0.6):
            x = fft.rfft(synthetic.held_notes(self.random, FRAMES))
        elif kind == "steady":
            x = fft.rfft(synthetic.noise(self.random, FRAMES)) * self.tilt(40, -2)
        elif kind == "instrument" and self.corpus.sounds["part"] and self.chance(0.55):
            x = self.excerpt(self.corpus.pick(self.random, "part"), self.ensemble)[0]
        else:
            x = self.recording(kind)[0]
        x = x * self.tilt(self.random.uniform(30, 90))
        if self.chance(0.2):  # it pauses, or comes in late
            time = (np.arange(FRAMES, dtype="f4") / FRAMES + self.random.random()) % 1
            gate = np.clip(200 * np.minimum(time, self.random.uniform(0.4, 0.8) - time), 0, 1)
            x = fft.rfft(fft.irfft(x) * gate)
        return x

    def place(self, kind: str, position: float, decibels: float = 0, delay: float = 0) -> None:
        """From -1 for left to 1 for right, with the right channel later by some samples."""
        x = normalized(self.source(kind), decibels)
        angle = (position + 1) * np.pi / 4
        stereo = np.stack([x * np.float32(np.cos(angle)), x * np.float32(np.sin(angle))])
        if delay:
            phase = HERTZ * np.float32(2 * np.pi * delay / RATE)
            stereo[1] *= np.cos(phase) - 1j * np.sin(phase)
            self.unknown += stereo
        else:
            self.primary += stereo
            self.center += stereo[int(position < 0)]
        self.send += x
        if kind == "voice":
            self.voice += stereo.mean(axis=0)

    def delay(self) -> float:
        return float(self.random.choice([-1, 1]) * self.random.uniform(3, 55))

    def band(self, singer: bool) -> None:
        uniform, spread = self.random.uniform, self.random.choice([0, 2, 5])
        spaced = self.chance(0.08)
        positions = [0, uniform(-1, -0.2), uniform(0.2, 1), 0, uniform(-1, 1), uniform(-1, 1)]
        count = self.random.choice([1, 2, 3, 3, 3, 3, 3, 4, 6])
        if self.chance(0.2):
            positions = list(np.clip(uniform(-1.2, 1.2, 6), -1, 1))
        for i, position in enumerate(positions[:count]):
            self.place("voice" if singer and i == 0 else "instrument", position,
                       self.random.normal(0, spread), 40 * position * spaced)

    def field(self) -> np.ndarray:
        choice = self.random.random()
        if choice < 0.08:
            x = synthetic.diffuse(
                self.random, fft.rfft(synthetic.noise(self.random, 2, FRAMES)), HERTZ)
            x *= self.tilt(20, -2)
        elif choice < 0.13:
            x = fft.rfft(synthetic.patter(self.random, FRAMES))
        elif choice < 0.17:  # a crowd
            x = sum(normalized(self.recording("voice")) * synthetic.room(self.random, FRAMES)
                    for _ in range(4))
        else:
            sound = self.corpus.pick(self.random, "ambience")
            x = self.excerpt(sound)
            treble = x[:, 1000:] * np.sqrt(HERTZ[1000:])
            if power(treble[0] - treble[1]) < 0.12 * power(treble) or self.chance(0.1):
                x = synthetic.diffuse(self.random, np.stack([x[0], self.excerpt(sound)[1]]), HERTZ)
            elif self.chance(0.4):
                x = self.widen(x, self.random.uniform(0.5, 1.3))
        x[0] *= 10 ** (self.random.normal(0, 1) / 20)
        return normalized(x * self.tilt(self.random.uniform(70, 200)))

    def widen(self, x: np.ndarray, width: float) -> np.ndarray:
        mid = x.mean(axis=0)
        return mid + (x - mid) * np.float32(width)

    def reverberation(self) -> np.ndarray:
        if not self.corpus.sounds["room"] or self.chance(0.7):
            return synthetic.room(self.random, FRAMES) * self.send * self.tilt(30)
        room = self.corpus.pick(self.random, "room").astype("f4")
        tail = room[:, np.abs(room).max(axis=0).argmax():]
        tail[:, :int(self.random.uniform(0.02, 0.04) * RATE)] = 0
        return self.excerpt(np.pad(tail, ((0, 0), (0, max(LENGTHS)))),
                            (self.random.choice(LENGTHS), 0)) * self.send

    def surround(self, x: np.ndarray, low: float, high: float) -> None:
        """Adds ambience, between so many dB below the sources."""
        level = 10 * np.log10(power(self.primary + self.unknown))
        self.ambience += normalized(x, level - self.random.uniform(low, high))

    def compose(self, kind: str) -> None:
        uniform = self.random.uniform
        position = 0 if self.chance(0.25) else np.clip(self.random.normal(0, 0.4), -1, 1)
        if kind in ("voice", "steady", "spaced"):
            source = kind if kind == "steady" else "voice" if self.chance(0.6) else "instrument"
            self.place(source, position, delay=self.delay() if kind == "spaced" else 0)
            if self.chance(0.94):
                self.surround(self.field(), -3, 20 if self.chance(0.2) else 11)
            if self.chance(0.1):
                self.surround(self.reverberation(), 6, 20)
        elif kind in ("band", "dry", "film"):
            self.band(singer=self.chance(0.65))
            if kind == "band" or (kind == "film" and self.chance(0.6)):
                self.surround(self.reverberation(), 1, 20 if self.chance(0.2) else 11)
            if kind == "film":
                self.surround(self.field(), 0, 20)
        elif kind == "ambience":
            self.ambience += self.field()
        else:
            width = 0 if self.chance(0.08) else uniform(0.1, 1.3) if self.chance(0.3) else 1
            self.unknown += normalized(self.widen(self.recording("music"), width) * self.tilt(40))
            if kind == "dialogue":
                self.place("voice", 0 if self.chance(0.9) else position, uniform(-6, 9))

    def scene(self, kind: str) -> Scene:
        self.compose(kind)
        parts = np.vstack([self.primary + self.ambience + self.unknown, self.ambience,
                           self.center, self.voice, *[self.unknown][:int(self.unknown.any())]])
        if self.chance(0.15):  # a lower rate
            parts[:, HERTZ > self.random.choice([4000, 5500, 8000, 11000, 16000])] = 0
        x = fft.irfft(parts)
        x *= 0.5 / (np.abs(x[:2]).max() + 1e-20)
        if self.chance(0.1):
            x[:, :self.random.integers(FRAMES // 3)] = 0
        mix = lossy(self.random, x[:2]) if self.chance(0.06) else x[:2]
        return Scene(kind, mix, x[2:4], x[4], x[5], x[6:] if len(x) > 6 else None)


def random_scene(corpus: Corpus, random: Generator) -> Scene:
    return Studio(corpus, random).scene(str(random.choice(list(KINDS), p=list(KINDS.values()))))
