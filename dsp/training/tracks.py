"""The two halves of a song or a film: a lead with its effects, and what lies behind it.

Instruments pass through the same effects as voices, so that no effect gives a voice away.
"""

from dataclasses import dataclass

import effects
import numpy as np
import synthetic
from desk import (FRAMES, HERTZ, LENGTHS, OCTAVES, Desk, delay_by, normalized, panned, power,
                  widened)
from scipy import fft
from synthetic import RATE

VOICES = ("singing", "vocals", "sung", "crooned", "belted", "voice")
PLACES = {"center": 0.54, "near": 0.12, "off": 0.09, "spaced": 0.04, "late": 0.06, "doubled": 0.08,
          "chorus": 0.07}
WIDE_PLACES = ("late", "doubled", "chorus")
BACKINGS = {"music": 0.47, "band": 0.25, "film": 0.23, "field": 0.05}
# Most singers on record are men, so leads are more often sped up than slowed down.
LEAD_LENGTHS = (*LENGTHS, 184320, 262144, 276480, 307200, 327680, 368640)


@dataclass
class Emphasis:
    """What a round stresses."""

    solo_share: float
    voices: dict[str, float]
    solos: dict[str, float]
    wide: float  # multiplies the shares of WIDE_PLACES
    alone: float  # the share of solos that have hardly any backing
    dry: float  # the share of solos and voices without reverberation
    after_silence: float
    # Whether instruments get other resonances, all leads the noise of a real recording, and some
    # no backing at all. Otherwise, whatever sounds as if a microphone took it counts as a voice.
    disguised: bool
    miss_weight: float  # in the loss, of the voice that would stay in a karaoke track
    weight_without_voice: float
    solo_rests: float = 0.3  # the share of solos that pause or come in late
    # The share of solos that open the stream alone. Voices do so a sixth as often.
    openings: float = 0
    fades: float = 0  # the share of those that rise slowly out of a hiss
    # In the loss, of a false voice. A logarithm alone makes least of the worst ones.
    false_weight: float = 0
    lossy: float = 0.01  # the share that goes through a codec, which is slow
    # How many examples each lead and each backing serves in, and whether it is altered each time.
    uses: tuple[int, int] = (12, 24)
    replayed: bool = False


USUAL = Emphasis(
    solo_share=0.2, voices={"singing": 0.29, "vocals": 0.13, "sung": 0.24, "voice": 0.34},
    solos={"solo": 0.72, "instrument": 0.16, "stem": 0.12}, wide=1, alone=0.25, dry=0.2,
    after_silence=0.05, disguised=False, miss_weight=0, weight_without_voice=0.3)


@dataclass
class Lead:
    """Stereo signals. The echoes of a voice are voice, and its reverberation is not."""

    kind: str
    direct: np.ndarray  # of unit energy
    reverberation: np.ndarray
    is_opening: bool = False


def with_treble(x: np.ndarray) -> np.ndarray:
    """Fills the spectrum above a recording's bandwidth with fading copies of its top."""
    width = len(HERTZ) // 48
    levels = np.log10(np.square(np.abs(x[:48 * width])).reshape(48, -1).sum(axis=1) + 1e-20)
    drops = levels[9:30] - levels[13:34]
    if drops.max() < 2.5:
        return x
    edge, period = (10 + int(drops.argmax())) * width, 5 * width
    x = x.copy()
    for at in range(edge, len(x) - period, period):
        x[at:at + period] = 0.6 * x[at - period:at]
    return x


class Producer(Desk):
    """Makes one track."""

    def take(self, sound: np.ndarray, kind: str, length: int = 0) -> np.ndarray:
        """A mono signal, as it leaves the channel strip."""
        x = self.excerpt(sound[:1], length)[0]
        x = with_treble(x) if self.chance(0.75) else x
        x = x * self.tilt(self.random.uniform(40, 180), 0 if kind == "voice" else 0.7)
        if self.chance(0.03):  # a telephone or a radio
            x *= (HERTZ > self.random.uniform(200, 500)) & (HERTZ < self.random.uniform(3000, 5000))
        signal = fft.irfft(normalized(x))
        if self.chance(0.55):
            signal *= effects.compressor_gain(self.random, signal)
        return effects.saturated(self.random, signal) if self.chance(0.08) else signal

    def in_another_body(self, x: np.ndarray) -> np.ndarray:
        """With random resonances and playing noise, or the network learns each timbre by heart."""
        knots = np.arange(-6, 6, self.random.uniform(0.1, 0.6))
        decibels = self.random.normal(0, self.random.uniform(3, 8), len(knots))
        decibels += self.random.normal(0, 2) * knots
        if self.chance(0.5):
            x = x + (synthetic.noise(self.random, FRAMES) * np.abs(x)
                     * np.float32(10 ** self.random.uniform(-2, -0.7)))
        gain = np.interp(OCTAVES, knots, 10 ** (decibels / 20)).astype("f4")
        return fft.irfft(fft.rfft(x) * gain)

    def placed(self, x: np.ndarray, place: str) -> np.ndarray:
        """The stereo spectrum of a mono signal."""
        uniform, side = self.random.uniform, self.random.choice([-1, 1])
        if place in ("doubled", "chorus"):
            other = effects.wandering(self.random, x)
            if place == "doubled":
                return widened(fft.rfft([x, other]), 1 if self.chance(0.6) else uniform(0.4, 1))
            third = -other if self.chance(0.2) else effects.wandering(self.random, x)
            wet = uniform(0.25, 1)
            return fft.rfft(np.float32(min(1, 2.2 - 2 * wet)) * x
                            + np.float32(wet) * np.stack([other, third]))
        position = {"center": 0, "off": uniform(-1, 1)}.get(place, uniform(-0.2, 0.2))
        delay = {"spaced": uniform(2, 50), "late": uniform(0.004, 0.035) * RATE}.get(place, 0)
        return panned(fft.rfft(x), position, side * delay)

    def echoes(self, send: np.ndarray) -> np.ndarray:
        """Of a delay unit, which may bounce them from side to side."""
        late = delay_by(self.random.uniform(0.07, 0.5) * RATE)
        loop = late * (self.random.uniform(0.1, 0.6) / (1 + np.square(HERTZ / 5000)))
        first = send * late / (1 - loop * loop) * self.tilt(200, -1.5)
        return widened(np.stack([first, first * loop]), self.random.choice([0, 0.6, 1]))

    def reflections(self, send: np.ndarray) -> np.ndarray:
        """From the walls near a microphone."""
        taps: np.ndarray = np.zeros((2, FRAMES), "f4")
        for channel in taps:
            channel[self.random.integers(100, 1000, 8)] = self.random.normal(0, 1, 8)
        return widened(fft.rfft(taps), self.random.choice([0, 0, 1])) * send * self.tilt(60, -1.5)

    def room_tone(self) -> np.ndarray:
        """A mono signal: the rumble, the bumps, the hiss and the offset of a recording."""
        x = synthetic.noise(self.random, FRAMES)
        x *= effects.by_sample(np.exp(self.random.uniform(0, 1) * np.interp(
            np.linspace(0, 39, FRAMES // effects.BLOCK), range(40), self.random.normal(0, 1, 40))))
        rumble = 1 + np.square(self.random.uniform(100, 1000) / (HERTZ + 20))
        x = fft.irfft(fft.rfft(x) * rumble * self.tilt(self.random.uniform(3, 40), -2))
        return x + x.std() * np.float32(self.random.normal(0, 2) * self.chance(0.3))

    def opening(self, sound: np.ndarray, kind: str, fades: float) -> Lead:
        """A plain recording from before its first note, where the network has nothing to go by."""
        if fades and self.chance(fades):
            rise = np.minimum(np.arange(FRAMES, dtype="f4") / RATE / self.random.uniform(0.2, 1), 1)
            x = fft.irfft(panned(self.excerpt(sound[:1], start=0)[0] * self.tilt(40), 0))
            hiss = fft.irfft(fft.rfft(synthetic.noise(self.random, 2, FRAMES)) * self.tilt(20, -1))
            return Lead(kind, normalized(x * rise ** 2),
                        normalized(hiss, self.random.uniform(-25, -5)), is_opening=True)
        sound = np.pad(sound[:1], ((0, 0), (self.random.integers(RATE * 2 // 3), 0)))
        x = self.excerpt(sound, start=0)[0] * self.tilt(40, 0.7)
        direct = normalized(fft.irfft(panned(x, 0 if self.chance(0.8) else 0.3)))
        noise = normalized(self.room_tone(), self.random.uniform(-50, -18))
        return Lead(kind, direct, np.stack([noise, noise]), is_opening=True)

    def lead(self, emphasis: Emphasis) -> Lead:
        uniform = self.random.uniform
        is_solo = self.chance(emphasis.solo_share)
        kind = self.available(emphasis.solos if is_solo else emphasis.voices)
        sound = self.corpus.pick(self.random, kind)
        if emphasis.openings and self.chance(emphasis.openings / (1 if is_solo else 6)):
            return self.opening(sound, kind, emphasis.fades)
        recorded = is_solo or kind in ("singing", "vocals")
        length = self.random.choice(LEAD_LENGTHS if recorded else LENGTHS)
        if kind in ("vocals", "stem") and self.chance(0.6):
            x = self.excerpt(sound, length) * self.tilt(60)
        else:
            signal = self.take(sound, kind, length)
            if emphasis.disguised and is_solo and self.chance(0.75):
                signal = self.in_another_body(signal)
            places = {name: share * (emphasis.wide if name in WIDE_PLACES else 1)
                      for name, share in PLACES.items()}
            place = "center" if kind == "voice" and self.chance(0.2) else self.choose(places)
            rests = self.chance(emphasis.solo_rests if is_solo else 0.3)
            x = self.placed(self.paused(signal) if rests else signal, place)
        x = normalized(x)
        if self.chance(0.1):  # a second singer, talker or player
            other = self.take(self.corpus.pick(self.random, kind), kind, length)
            x += normalized(self.placed(other, self.choose(PLACES)), uniform(-12, -2))
        send = x[0] + x[1]
        if self.chance(0.25 if kind == "voice" else 0.1):
            x += normalized(self.reflections(send), uniform(-18, -4))
        if self.chance(0.03 if kind == "voice" else 0.18):
            x += normalized(self.echoes(send), uniform(-22, -9))
        direct = normalized(fft.irfft(x))
        tail: np.ndarray = np.zeros((2, FRAMES), "f4")
        if self.chance(0.3 if kind == "vocals" else 1 - emphasis.dry):
            tail = normalized(fft.irfft(self.reverberation(send)),
                              uniform(-8, -2) if self.chance(0.12) else uniform(-22, -8))
        if emphasis.disguised and self.chance(0.65 if is_solo else 0.3):
            tail += normalized(self.room_tone(), uniform(-40, -10))
        return Lead(kind, direct, tail)

    def music(self) -> np.ndarray:
        x = self.recording("music") * self.tilt(30, 0.6)
        return normalized(widened(x, self.random.uniform(0.2, 1.3)) if self.chance(0.3) else x)

    def player(self) -> np.ndarray:
        kind = self.available({"instrument": 0.5, "stem": 0.35, "solo": 0.15})
        if kind == "stem":
            x = self.recording(kind)
        else:
            position = 0 if self.chance(0.35) else np.clip(self.random.uniform(-1.2, 1.2), -1, 1)
            x = panned(self.instrument() if kind == "instrument" else self.recording(kind)[0],
                       position)
        return normalized(x * self.tilt(35, 0.4), self.random.normal(-2, 3))

    def field(self) -> np.ndarray:
        if self.chance(0.12):
            x = fft.rfft(synthetic.patter(self.random, FRAMES) if self.chance(0.5)
                         else synthetic.noise(self.random, 2, FRAMES)) * self.tilt(20, -2)
        else:
            x = self.recording("ambience") * self.tilt(50)
        return normalized(x)

    def backing(self) -> np.ndarray:
        """A stereo signal of unit energy, without voices."""
        uniform, kind = self.random.uniform, self.choose(BACKINGS)
        if kind == "music":
            x = self.music()
            if self.chance(0.35):
                x += self.player() * np.float32(0.7)
        elif kind == "band":
            x = sum((self.player() for _ in range(self.random.integers(1, 5))), self.player())
            if self.chance(0.7):
                x += normalized(self.reverberation(x[0] + x[1]),
                                10 * np.log10(power(x)) - uniform(4, 18))
        else:
            x = self.field()
            if kind == "film":
                x += normalized(self.music(), uniform(-6, 14))
            if self.corpus.has("effect") and self.chance(0.6):
                effect = self.recording("effect") * self.tilt(30)
                effect = effect if self.chance(0.5) else panned(effect[0], uniform(-0.5, 0.5))
                x += normalized(effect, uniform(-6, 10))
        return normalized(fft.irfft(x))
