"""The labelled mixes, with their features."""

from dataclasses import dataclass

import native
import numpy as np
from intelligibility import labels
from intelligibility.material import Material, Passage
from intelligibility.mixes import Mixer
from intelligibility.model import Passages
from synthetic import RATE

FRAME_SIZE = 2048


@dataclass
class Example:
    label: labels.Label
    passage: Passage
    sound: np.ndarray
    rows: np.ndarray  # from native.passages()


def load(material: Material, label: labels.Label) -> Example:
    mixer = Mixer(material, label.part, label.mix)

    def make() -> np.ndarray:
        mix = mixer.mix()
        if (mix.passage.name, round(mix.ratio, 1)) != (label.passage, label.ratio):
            raise SystemExit(f"the mixes are no longer those that were labelled: {label}\n"
                             f"Delete {labels.FILE}, and the folder intelligibility in the cache.")
        return mix.sound

    sound = material.cached(f"{label.part} {label.mix} {label.passage} {label.ratio}", make)
    return Example(label, mixer.passage(), sound, native.passages([sound], FRAME_SIZE, RATE))


def of_part(material: Material, part: str) -> list[Example]:
    return [load(material, label) for label in labels.read() if label.part == part and label.words]


def passages_of(examples: list[Example]) -> Passages:
    return Passages.of([example.rows for example in examples])


def shares_of(examples: list[Example]) -> np.ndarray:
    return np.array([example.label.right / example.label.words for example in examples])
