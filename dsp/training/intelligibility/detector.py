"""Fits the odds that a frame has a voice, to the states of the network that finds it. The mixes'
parts are known, so this needs no recognizer."""

import textwrap
from collections.abc import Iterator

import native
import numpy as np
from held_out import TRAINING
from intelligibility import model
from intelligibility.examples import FRAME_SIZE
from intelligibility.material import Material
from intelligibility.mixes import Mixer, at
from scipy import ndimage, optimize, special
from synthetic import RATE

FILE = model.FILE.with_name("finder_weights.h")
MIXES = range(200000, 201000)  # apart from those that are labelled
STRIDE = 6  # neighbouring frames are much alike
PENALTY = 300


def sounding(voice: np.ndarray) -> np.ndarray:
    """By frame: whether the voice comes within 22 dB of its peak, in 0.1 s to either side."""
    hop = FRAME_SIZE // 2
    power = np.square(voice[:, :voice.shape[1] // hop * hop]).sum(axis=0).reshape(-1, hop).sum(1)
    return ndimage.maximum_filter1d(power > power.max() * 10 ** -2.2, 9)


def frames(material: Material) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each accompaniment with its voice, mostly buried, and without it."""
    for index in MIXES:
        mixer = Mixer(material, TRAINING, index)
        mix, ratio = mixer.mix(), mixer.random.uniform(*((-18, 0) if index % 5 else (0, 50)))
        rest, truth = at(mix.accompaniment, -30 - max(ratio, 0)), sounding(mix.voice)
        yield native.states(at(mix.voice, min(ratio, 0) - 30) + rest, FRAME_SIZE, RATE), truth
        yield native.states(rest, FRAME_SIZE, RATE), np.zeros_like(truth)


def train(material: Material) -> None:
    x, truth = map(np.concatenate, zip(*((x[::STRIDE].copy(), truth[::STRIDE])
                                         for x, truth in frames(material))))
    mean, deviation = x.mean(axis=0, dtype=float), x.std(axis=0, dtype=float) + 1e-3
    x = (x - mean) / deviation

    def loss(found: np.ndarray) -> tuple[float, np.ndarray]:
        odds = x @ found[1:] + found[0]
        error = special.expit(odds) - truth
        return (np.sum(np.logaddexp(0, odds) - truth * odds) + PENALTY * found[1:] @ found[1:] / 2,
                np.append(error.sum(), error @ x + PENALTY * found[1:]))

    found = optimize.minimize(loss, np.zeros(1 + len(mean)), jac=True, method="L-BFGS-B").x
    weights = found[1:] / deviation
    rows = textwrap.fill(" ".join(f"{weight:.5e}f," for weight in weights), 80,
                         initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    FILE.write_text(f"{model.HEAD}static const float bias = {found[0] - mean @ weights:.5e}f;\n\n"
                    f"/* clang-format off */\nstatic const float weights[] = {{\n{rows}\n}};\n"
                    "/* clang-format on */\n")
