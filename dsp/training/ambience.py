"""The examples and the loss of the network that finds the ambience and the centre."""

from dataclasses import dataclass

import effects
import native
import numpy as np
import torch
from corpus import Corpus
from desk import frame_size
from network import Network
from numpy.random import Generator
from pool import Pool
from scenes import Scene, random_scene
from synthetic import RATE
from torch import Tensor

BATCH = 6
POOL = 300
FRAME_SIZES = {256: 0.01, 512: 0.05, 1024: 0.04, 2048: 0.84, 4096: 0.04, 8192: 0.02}
MOST_FRAMES = 480
LOGIT_SCALE = 4  # AMBIENCE_LOGIT_SCALE
# The loss is a sum of logarithms: of the ambience's error, of the same with the quiet bands raised,
# of its flicker, of the centre's error, and of the ambience's squared correlation with the truth.
# The last keeps up the effort where the error is hardly less than that of silence, as in a hall.
WEIGHTS = (0.85, 0.15, 0.1, 0.1, -0.7)
# Against the mix: errors below these are not worth further effort.
FLOORS = (2e-5, 1e-4, 1e-3, 2e-3, 0.05)
WEIGHT_OF_KIND = {"band": 1.4, "hall": 1.4, "song": 0.7, "ambience": 0.4, "dense": 0.4}


@dataclass
class Emphasis:
    """What a round stresses."""

    weight_without_ambience: float = 0.17
    outdoor_share: float = 0  # of the ambiences: see Studio.outdoors()
    # How often each scene serves, on average, and whether it is altered each time.
    uses: int = 4
    replayed: bool = False
    weight_of_lone_sources: float = 1  # over an ambience


USUAL = Emphasis()


def new_network() -> Network:
    """The first of each band's terms starts as a constant, which makes all gains small."""
    network = Network(native.table("ambience"))
    terms, coefficients = (network.linear[str(row)] for row in network.table.layers[-1].inputs)
    terms.weight.data *= 0.3
    terms.bias.data[0] = 1
    coefficients.weight.data *= 0.3
    coefficients.bias.data.view(-1, terms.out_features)[:, 0] = -1.5 / LOGIT_SCALE
    return network


def filters(outputs: Tensor, candidates: Tensor) -> list[Tensor]:
    """The first four members of the Filter in split/neural/ambience/ambience.c, and the centre's
    gain."""
    fast_center, fast_left, share = candidates[:3]
    *gains, not_center = (LOGIT_SCALE * outputs).sigmoid()
    rest, shares = share, []
    for gain in gains:
        shares.append(rest * gain)
        rest = rest - shares[-1]
    of_input, slow, side, fast = *shares[:3], shares[3] / 2
    both, center = of_input + fast, fast * fast_center
    return [both - center, both + center + side, -fast * fast_left, slow, 1 - share * not_center]


class Example:
    def __init__(self, scene: Scene, size: int, emphasis: Emphasis = USUAL) -> None:
        self.kind, self.size, self.has_center = scene.kind, size, scene.center is not None
        self.weight = WEIGHT_OF_KIND.get(scene.kind, 1)
        if not scene.ambience.any():
            self.weight *= emphasis.weight_without_ambience
        elif scene.kind in ("voice", "spaced"):
            self.weight *= emphasis.weight_of_lone_sources
        center = scene.center if scene.center is not None else 0 * scene.mix[0]
        self.features, self.candidates, self.products, self.slow_frames = native.ambience(
            scene.mix[:, :MOST_FRAMES * size // 2], scene.ambience, center, size, RATE)
        self.products /= (self.products[:2].sum() + 1e-20)
        power = self.products[0] + self.products[1]
        spectrum = power.sum(1)
        self.raised = (spectrum + 1e-5 * spectrum.max() + 1e-20) ** -0.7
        self.raised /= self.raised @ spectrum + 1e-20
        self.quiet = 1e-5 * (power + power.mean()) + 1e-20
        self.true_loudness = (self.products[10] + self.quiet) ** 0.25
        self.flicker_scale = 1 / (power + self.quiet).sqrt().sum()

    def errors(self, network: Network) -> Tensor:
        """Against the mix's power, and then the squared correlation."""
        mid, side, cross, slow, center = filters(
            network(self.features, self.size / 2 / RATE, self.slow_frames), self.candidates)
        # m and s are the mix's mid and side, x both crossed, r what lies across the slow
        # direction, and a the true ambience. c is the geometric centre, and t the true one.
        mm, ss, ms, mr, sr, xr, ma, sa, xa, ra, aa, cc, ct, tt = self.products
        power = (mid * mid * mm + side * side * ss + slow * slow * (mr + sr)
                 + cross * (cross * (mm + ss) + 2 * (mid + side) * ms)
                 + 2 * slow * (mid * mr + side * sr + cross * xr))
        found, true = power.sum(1), aa.sum(1)
        common = (mid * ma + side * sa + cross * xa + slow * ra).sum(1)
        error = found - 2 * common + true
        # How the error in loudness changes from frame to frame. The truth itself does not twinkle.
        flicker = ((power + self.quiet).sqrt().sqrt() - self.true_loudness).diff().square().sum()
        of_center = (center * (center * cc - 2 * ct) + tt).sum() * self.has_center
        return torch.stack([error.sum(), self.raised @ error, self.flicker_scale * flicker,
                            of_center, common.sum() ** 2 / (found.sum() * true.sum() + 1e-10)])

    def loss(self, errors: Tensor) -> Tensor:
        return self.weight * torch.log(errors + torch.tensor(FLOORS)) @ torch.tensor(WEIGHTS)


def replayed(random: Generator, scene: Scene) -> Scene:
    """With another balance too."""
    ambience = scene.ambience * np.float32(10 ** (random.uniform(-2.5, 2.5) / 20))
    centers = [] if scene.center is None else [scene.center]
    x = np.vstack([scene.mix - scene.ambience + ambience, ambience, *centers])
    x = effects.replayed(random, x, 0.25, rewound=False)
    return Scene(scene.kind, x[:2], x[2:4], x[4] if centers else None)


class Batches:
    def __init__(self, corpus: Corpus, emphasis: Emphasis, *seed: int) -> None:
        def make_scene(random: Generator) -> Scene:
            return random_scene(corpus, random, emphasis.outdoor_share)

        def make_example(random: Generator) -> Example:
            size = frame_size(random, FRAME_SIZES)
            return Example(make_scene(random), size, emphasis)

        self.seed, self.emphasis = seed, emphasis
        self.scenes = Pool(make_scene, POOL, *seed, 1)
        self.examples = Pool(make_example, POOL, *seed, 1)

    def example(self, random: Generator, first: int) -> Example:
        if not self.emphasis.replayed:
            return self.examples.pick(random, first)
        scene = replayed(random, self.scenes.pick(random, first))
        return Example(scene, frame_size(random, FRAME_SIZES), self.emphasis)

    def __call__(self, step: int) -> list[Example]:
        random = np.random.default_rng([*self.seed, 2, step])
        return [self.example(random, (step * BATCH + i) // self.emphasis.uses)
                for i in range(BATCH)]
