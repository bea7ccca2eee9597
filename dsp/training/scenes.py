"""Stereo scenes whose primary sound and ambience are known. None holds finished music."""

from dataclasses import dataclass

import effects
import melody
import numpy as np
import synthetic
from corpus import Corpus
from desk import FRAMES, HERTZ, OCTAVES, Desk, normalized, panned, power, widened
from numpy.random import Generator
from scipy import fft
from tracks import PLACES, WIDE_PLACES, Producer

# Each kind's share of the scenes.
KINDS = {"voice": 0.16, "spaced": 0.14, "band": 0.23, "hall": 0.13, "dry": 0.06, "dense": 0.03,
         "film": 0.05, "song": 0.125, "steady": 0.055, "ambience": 0.02}
VOICES = {"voice": 0.6, "singing": 0.25, "sung": 0.15}
PLAYERS = {"instrument": 0.7, "solo": 0.12, "stem": 0.18}


@dataclass
class Scene:
    kind: str
    mix: np.ndarray  # (2, FRAMES)
    ambience: np.ndarray
    # As it stands in each channel. A source that is not simply panned has no true centre.
    center: np.ndarray | None


class Studio(Desk):
    """Mixes one scene."""

    def __init__(self, corpus: Corpus, random: Generator, outdoor_share: float = 0) -> None:
        super().__init__(corpus, random)
        self.outdoor_share = outdoor_share
        self.primary, self.ambience = np.zeros((2, 2, len(HERTZ)), np.complex64)
        self.center, self.send = np.zeros((2, len(HERTZ)), np.complex64)
        self.all_panned = True

    def source(self, kind: str) -> np.ndarray:
        """Mono, so that whatever room its recording has is part of the source."""
        if kind == "steady" and self.chance(0.6):
            x = fft.rfft(synthetic.held_notes(self.random, FRAMES))
        elif kind == "steady":
            x = fft.rfft(synthetic.noise(self.random, FRAMES)) * self.tilt(40, -2)
        else:
            kind = self.available(VOICES if kind == "voice" else PLAYERS)
            x = (self.instrument() if kind == "instrument"
                 else self.excerpt(self.corpus.pick(self.random, kind)[:1])[0])
        x = x * self.tilt(self.random.uniform(30, 90))
        return fft.rfft(self.paused(fft.irfft(x))) if self.chance(0.15) else x

    def place(self, kind: str, position: float, decibels: float = 0, delay: float = 0) -> None:
        x = normalized(self.source(kind), decibels)
        stereo = panned(x, position, delay)
        self.primary += stereo
        self.center += stereo[int(position < 0)]
        self.send += x
        self.all_panned &= not delay

    def band(self, count: int, singer: bool) -> None:
        uniform, spread = self.random.uniform, self.random.choice([0, 2, 4])
        spaced = self.chance(0.06)
        positions = np.clip(uniform(-1.1, 1.1, 12), -1, 1)
        if self.chance(0.8):
            positions[:5] = 0, uniform(-1, -0.2), uniform(0.2, 1), 0, 0
        for i, position in enumerate(positions[:count]):
            self.place("voice" if singer and i == 0 else "instrument", position,
                       self.random.normal(0, spread), 40 * position * spaced)

    def widen(self, x: np.ndarray) -> np.ndarray:
        """The stereo spectrum of a signal that is delayed on one side, doubled or chorused."""
        self.all_panned = False
        return Producer(self.corpus, self.random).placed(x, self.random.choice(WIDE_PLACES))

    def song(self) -> None:
        """Some of the instruments are stereo. The voice has a reverberation of its own."""
        uniform, has_voice = self.random.uniform, self.chance(0.7)
        if self.chance(0.9) or not has_voice:
            self.band(self.random.integers(1, 5), singer=False)
            for _ in range(self.random.integers(2) if has_voice else self.random.integers(1, 4)):
                x = normalized(self.source("instrument"), self.random.normal(0, 3))
                self.primary += normalized(self.widen(fft.irfft(x)), 10 * np.log10(power(x)))
                self.send += x
            self.surround(self.reverberation(self.send), 2, 16)
        if not has_voice:
            return
        producer = Producer(self.corpus, self.random)
        kind = self.available({"voice": 0.35, "singing": 0.35, "sung": 0.3})
        take = producer.take(self.corpus.pick(self.random, kind), kind)
        voice = (self.widen(take) if self.chance(0.65)
                 else producer.placed(take, self.choose(PLACES)))
        level = 10 * np.log10(power(self.primary + self.ambience) + 1) + uniform(-5, 7)
        self.primary += normalized(voice, level)
        self.all_panned = False
        if self.chance(0.6):
            self.ambience += normalized(self.reverberation(voice[0] + voice[1]),
                                        level - uniform(8, 20))

    def field(self, noise_share: float = 0.08) -> np.ndarray:
        choice = self.random.random() - noise_share
        if choice < 0:
            x = synthetic.diffuse(
                self.random, fft.rfft(synthetic.noise(self.random, 2, FRAMES)), HERTZ)
            x *= self.tilt(20, -2)
        elif choice < 0.05:
            x = fft.rfft(synthetic.patter(self.random, FRAMES))
        elif choice < 0.09:  # a crowd
            x = sum(normalized(self.recording("voice")) * synthetic.room(self.random, FRAMES)
                    for _ in range(4))
        else:
            sound = self.corpus.pick(self.random, "ambience")
            x = self.excerpt(sound)
            treble = x[:, 1000:] * np.sqrt(HERTZ[1000:])
            if power(treble[0] - treble[1]) < 0.12 * power(treble) or self.chance(0.1):
                x = synthetic.diffuse(self.random, np.stack([x[0], self.excerpt(sound)[1]]), HERTZ)
            elif self.chance(0.4):
                x = widened(x, self.random.uniform(0.5, 1.3))
        x[0] *= 10 ** (self.random.normal(0, 1) / 20)
        return normalized(x * self.tilt(self.random.uniform(70, 200)))

    def outdoors(self, x: np.ndarray) -> np.ndarray:
        """As a hand-held recorder takes it. Its capsules are close, so the channels have most of
        their bass and middle in common. Waves, gusts and traffic swell, and pass by."""
        uniform = self.random.uniform
        knots = np.arange(-6, 6, uniform(0.4, 1.2))
        width = (uniform(-15, -4) + uniform(0, 2.5) * knots
                 + self.random.normal(0, 1.5, len(knots))).clip(-18, 1)
        mid, side = normalized(x[0] + x[1]), normalized(x[0] - x[1])
        side *= np.interp(OCTAVES, knots, 10 ** (width / 20)).astype("f4")
        mid, side = fft.irfft([mid, side])

        def curve(size: float) -> np.ndarray:
            return size * melody.wander(self.random, FRAMES // effects.BLOCK, uniform(0.15, 0.8))

        swell = curve(uniform(0, 0.7))
        side *= effects.by_sample(np.exp(swell))
        mid *= effects.by_sample(np.exp(swell * uniform(1, 1.5)))
        side += mid * effects.by_sample(curve(uniform(0, 0.2)))
        return normalized(fft.rfft([mid + side, mid - side]))

    def background(self) -> np.ndarray:
        """For distinct sources to stand before."""
        x = self.field()
        return self.outdoors(x) if self.outdoor_share and self.chance(self.outdoor_share) else x

    def surround(self, x: np.ndarray, low: float, high: float) -> None:
        """Adds ambience, between so many dB below the sources."""
        level = 10 * np.log10(power(self.primary))
        self.ambience += normalized(x, level - self.random.uniform(low, high))

    def lone_source(self, kind: str) -> None:
        position = 0 if self.chance(0.25) else np.clip(self.random.normal(0, 0.4), -1, 1)
        delay = self.random.choice([-1, 1]) * self.random.uniform(3, 55) * (kind == "spaced")
        source = kind if kind == "steady" else "voice" if self.chance(0.6) else "instrument"
        self.place(source, position, delay=delay)
        if self.chance(0.94):
            self.surround(self.field(0.4) if kind == "steady" else self.background(), -3,
                          20 if self.chance(0.2) else 11)
        if self.chance(0.1):
            self.surround(self.reverberation(self.send), 6, 20)

    def compose(self, kind: str) -> None:
        if kind in ("voice", "steady", "spaced"):
            self.lone_source(kind)
        elif kind == "song":
            self.song()
        elif kind == "ambience":
            self.ambience += self.field(0.3)
        else:
            counts = range(5, 13) if kind in ("hall", "dense") else [1, 2, 3, 3, 3, 3, 4]
            self.band(self.random.choice(counts), singer=self.chance(0.7))
            if kind in ("band", "hall") or (kind == "film" and self.chance(0.6)):
                self.surround(self.reverberation(self.send), 1, 20 if self.chance(0.15) else 11)
            if kind == "film":
                self.surround(self.background(), 0, 20)

    def scene(self, kind: str) -> Scene:
        self.compose(kind)
        parts = np.vstack([self.primary + self.ambience, self.ambience, self.center])
        if self.chance(0.15):  # a lower rate
            parts[:, HERTZ > self.random.choice([4000, 5500, 8000, 11000, 16000])] = 0
        x = fft.irfft(parts)
        if self.chance(0.6 if kind == "song" else 0.1):
            x *= effects.compressor_gain(self.random, x[:2])
        x *= 0.5 / (np.abs(x[:2]).max() + 1e-20)
        if self.chance(0.1):
            x[:, :self.random.integers(FRAMES // 3)] = 0
        mix = effects.lossy(self.random, x[:2]) if self.chance(0.015) else x[:2]
        return Scene(kind, mix, x[2:4], x[4] if self.all_panned else None)


def random_scene(corpus: Corpus, random: Generator, outdoor_share: float) -> Scene:
    studio = Studio(corpus, random, outdoor_share)
    return studio.scene(studio.choose(KINDS))
