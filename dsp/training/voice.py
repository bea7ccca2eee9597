"""The examples and the loss of the network that finds the voice."""

import effects
import native
import numpy as np
import torch
from corpus import Corpus
from desk import FRAMES, HERTZ, frame_size, widened
from network import Network
from numpy.random import Generator
from pool import Pool
from scipy import fft
from synthetic import RATE
from torch import Tensor
from torch.nn.functional import softplus
from tracks import USUAL, VOICES, Emphasis, Lead, Producer

BATCH = 8
POOL = 400
FRAME_SIZES = {256: 0.005, 512: 0.03, 1024: 0.05, 2048: 0.86, 4096: 0.04, 8192: 0.015}
MOST_FRAMES = 480
# The loss is a sum of logarithms of errors. Three are those above these frequencies. The last
# weighs each band and frame by this power of the mix, so that breaths count beside vowels.
LOWEST_HERTZ, COMPRESSION = (0, 2000, 5000), -0.6
WEIGHTS = (1, 0.35, 0.12, 0.4)
# Such a loss alone would rather give up on a doubtful voice. So the gains' cross-entropy with the
# best ones is added, which makes doubt show as a middling gain.
ENTROPY_WEIGHT = 1.5
# Against the mix: errors below this are not worth further effort.
FLOOR = 1e-3


def new_network() -> Network:
    network = Network(native.table("voice"))
    network.last.weight.data *= 0.1
    return network


def logits(network: Network, features: Tensor, hop_time: float) -> Tensor:
    """Of the gains of the mid, of its prediction and of the side, each as (slot, frame)."""
    return network(features, hop_time).view(3, native.BANDS, -1)


def cross_entropy(logit: Tensor, power: Tensor, times_truth: Tensor) -> Tensor:
    """With the least-squares gain, and weighted by the power to which it is applied."""
    power = power.detach().clamp(min=0)
    return power * softplus(logit) - times_truth.detach().clamp(min=0).minimum(power) * logit


class Example:
    def __init__(self, kind: str, mix: np.ndarray, voice: np.ndarray, size: int,
                 emphasis: Emphasis = USUAL) -> None:
        self.kind, self.size, self.emphasis = kind, size, emphasis
        self.features, self.products = native.voice(
            mix[:, :MOST_FRAMES * size // 2], voice, size, RATE)
        power = self.products[0] + self.products[3]
        band = torch.arange(native.BANDS).view(-1, native.GROUP).T.reshape(-1, 1)  # of each slot
        weightings = [(band >= band[native.slots(2048, RATE)[hertz * 2048 // RATE]])
                      .expand_as(power) for hertz in LOWEST_HERTZ]
        weightings.append((power + 1e-3 * power.mean() + 1e-20) ** COMPRESSION)
        self.weightings = torch.stack([x.float() for x in weightings]).flatten(1)
        totals = self.weightings @ (power + 1e-5 * power.mean() + 1e-20).flatten()
        self.weightings /= totals[:, None]

    def errors(self, network: Network) -> Tensor:
        """Of the filter in split/neural/voice/voice.c, against the mix's power, by weighting. The
        cross-entropy follows, and the share of the voice that the estimate misses."""
        found = logits(network, self.features, self.size / 2 / RATE)
        mid, cancel, side = found.sigmoid()
        mm, mp, pp, ss, mv, pv, sv, vv = self.products
        mm, mv = mm + cancel * (cancel * pp - 2 * mp), mv - cancel * pv
        error = mid * (mid * mm - 2 * mv) + side * (side * ss - 2 * sv) + vv
        entropy = cross_entropy(found[0], mm, mv) + cross_entropy(found[2], ss, sv)
        weighting = (self.weightings[:1] + self.weightings[-1:]) / 2
        missed = (vv - mid * mv - side * sv).sum() / (vv.sum() + 1e-20)
        return torch.cat(
            [self.weightings @ error.flatten(), weighting @ entropy.flatten(), missed[None]])

    def loss(self, errors: Tensor) -> Tensor:
        weight = 1 if self.kind in VOICES else self.emphasis.weight_without_voice
        loss = (weight * torch.log(errors[:-2] + FLOOR) @ torch.tensor(WEIGHTS)
                + ENTROPY_WEIGHT * errors[-2] + self.emphasis.miss_weight * errors[-1] ** 2)
        return loss if self.kind in VOICES else loss + self.emphasis.false_weight * errors[0]


def mixed(random: Generator, lead: Lead, backing: np.ndarray, emphasis: Emphasis) -> Example:
    """Sets the lead against the backing, and masters the two."""
    def chance(probability: float) -> bool:
        return bool(random.random() < probability)

    def moved(x: np.ndarray, octaves: float, rewound: bool = False) -> np.ndarray:
        return (effects.replayed(random, x, octaves, rewound) if emphasis.replayed
                else np.roll(x, random.integers(FRAMES), axis=1))

    above = random.normal(1.5 if lead.kind == "voice" else -1.5, 4.5)
    if chance(1 if lead.is_opening else 0.07 if lead.kind in VOICES else emphasis.alone):
        above = np.inf if emphasis.disguised and chance(0.4) else random.uniform(8, 50)
    kind = "backing" if chance(0.05) else lead.kind
    wet, dry = np.split(
        moved(np.vstack([lead.direct + lead.reverberation, lead.direct]), 0.12, lead.is_opening), 2)
    # The mix's two channels, and then the voice's.
    x: np.ndarray = np.zeros((4, FRAMES), "f4")
    x[:2] = moved(backing[::random.choice([1, -1])], 0.25)
    if kind != "backing":
        x[:2] *= np.float32(10 ** (-above / 20))
        x[:2] += wet
    if kind in VOICES:
        x[2:] = dry
    if chance(0.14):
        x[:2], x[2:] = widened(x[:2], 0), widened(x[2:], 0)
    if chance(0.25):
        x *= effects.compressor_gain(random, x[:2])
    if chance(0.06):  # a lower rate
        x = fft.irfft(fft.rfft(x) * (HERTZ < random.choice([4000, 5500, 8000, 11000, 16000])))
    x *= 0.5 / (np.abs(x[:2]).max() + 1e-20)
    if chance(emphasis.after_silence):
        x[:, :random.integers(FRAMES // 3)] = 0
    size = frame_size(random, FRAME_SIZES)
    mix = effects.lossy(random, x[:2]) if chance(emphasis.lossy) else x[:2]
    return Example(kind, mix, x[2:], size, emphasis)


class Batches:
    """Each example pairs a lead and a backing afresh, which costs far less than making them."""

    def __init__(self, corpus: Corpus, emphasis: Emphasis, *seed: int) -> None:
        self.seed, self.emphasis = seed, emphasis
        self.leads = Pool(lambda random: Producer(corpus, random).lead(emphasis), POOL, *seed, 1)
        self.backings = Pool(lambda random: Producer(corpus, random).backing(), POOL, *seed, 2)

    def __call__(self, step: int) -> list[Example]:
        random = np.random.default_rng([*self.seed, 3, step])
        per_lead, per_backing = self.emphasis.uses
        return [mixed(random, self.leads.pick(random, step * BATCH // per_lead),
                      self.backings.pick(random, step * BATCH // per_backing), self.emphasis)
                for _ in range(BATCH)]
