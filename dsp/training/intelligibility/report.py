"""The manual's figures, from gst-upmix --analyze on the recordings that were set aside."""

import json
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import soundfile
import sounds
from held_out import FIGURES, TRAINING
from intelligibility import examples, labels, model
from intelligibility.material import LONGEST, SONG, SPEECH, Material, level
from intelligibility.mixes import at
from scipy import stats
from synthetic import RATE

LEVELS = (12, 6, 0, -6, -12)  # of the voice above the band
GAINS = (0, 3, 6, 9, 12)  # dialogue-gain, on a voice 6 dB below the band
PLAYBACK_LEVELS = (-60, -30, 20)
# Of the recordings that were set aside, these have no voice by their file names.
WITHOUT_VOICE = ("music", "ambience")


def classes(scores: np.ndarray) -> np.ndarray:
    return (scores >= 0.33).astype(int) + (scores > 0.66)


def agreement(scores: np.ndarray, shares: np.ndarray) -> str:
    """The classes that are right, and Spearman's rank correlation."""
    right = np.mean(classes(scores) == classes(shares))
    return f"{100 * right:.0f} %, {stats.spearmanr(scores, shares)[0]:.2f}"


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def print_head(*cells: object) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


class Report:
    def __init__(self, material: Material, program: Path) -> None:
        self.material, self.program = material, program
        stems = ((passage, np.asarray(passage.load(), "f4"))
                 for passage in material.passages[FIGURES, SONG] if "-all-" in passage.name)
        self.stretches = [(passage, x) for passage, x in stems if level(x[2:]) > level(x[:2]) / 10]
        self.titles = sorted({passage.group for passage, _ in self.stretches})

    def rate(self, mixes: Iterable[np.ndarray], *settings: str) -> np.ndarray:
        """The scores, which are not a number where no voice is found."""
        ratings = []
        with tempfile.NamedTemporaryFile(suffix=".wav") as file:
            for x in mixes:
                soundfile.write(file.name, x.T.astype("f4"), RATE, "FLOAT")
                ratings.append(json.loads(subprocess.check_output(
                    [self.program, "--analyze", "--json", file.name, *settings])))
        return np.array([rating["score"] for rating in ratings], float)

    def print_labels(self) -> None:
        """A mix in which no voice is found counts with a score of 0."""
        training, found = (examples.of_part(self.material, part) for part in (TRAINING, FIGURES))
        shares, ours = examples.shares_of(found), self.rate(x.sound for x in found)
        scores = [np.nan_to_num(ours), *(
            model.fit(examples.passages_of(training), examples.shares_of(training), names)
            .scores(examples.passages_of(found)) for names in (model.PAPERS, ["voice ratio"]))]
        kinds, groups = (np.array([getattr(x.passage, name) for x in found])
                         for name in ("kind", "group"))
        print_head("", "mixes", "ours", "the paper's features", "the ratio", "commonest class",
                   "no voice found")
        for name, chosen in (("all", shares >= 0), *((k, kinds == k) for k in (SONG, SPEECH)),
                             *((group, groups == group) for group in sorted(set(groups)))):
            commonest = np.bincount(classes(shares[chosen])).max() / chosen.sum()
            print_row(name, chosen.sum(), *(agreement(s[chosen], shares[chosen]) for s in scores),
                      f"{100 * commonest:.0f} %", np.isnan(ours[chosen]).sum())
        errors = np.abs(classes(scores[0]) - classes(shares))
        print(f"\nThe model was fitted to {len(training)} mixes. Low and high are confused in"
              f" {100 * np.mean(errors == 2):.1f} %. The score is off by"
              f" {np.abs(scores[0] - shares).mean():.2f} on average.")

    def songs(self, above: float) -> list[np.ndarray]:
        """Each stretch of the real songs with all its voices, and then each song's in one."""
        mixes = [at(x[:2], above - 36) + at(x[2:], -36) for _, x in self.stretches]
        return mixes + [np.hstack([x for x, (passage, _) in zip(mixes, self.stretches)
                                   if passage.group == song]) for song in self.titles]

    def print_series(self, name: str, steps: tuple[int, ...], sign: int,
                     ratings: list[np.ndarray]) -> None:
        scores, wholes = np.hsplit(np.array(ratings), [len(self.stretches)])
        print_head(name, *steps)
        for title, row in zip(self.titles, wholes.T):
            print_row(title, *(f"{x:.2f}" for x in row))
        worded = {label.passage for label in labels.read() if label.words}
        has_words = np.array([passage.name in worded for passage, _ in self.stretches])
        for kind, chosen in ("with", has_words), ("without", ~has_words):
            changes = sign * np.diff(scores[:, chosen], axis=0)
            print(f"In {chosen.sum()} stretches {kind} a transcript, {np.sum(changes <= 0)} of"
                  f" {np.isfinite(changes).sum()} steps go the wrong way, and the least is"
                  f" {np.nanmin(changes):.3f}. No voice: {np.isnan(scores[:, chosen]).sum(1)}.")

    def print_songs(self) -> None:
        self.print_series("voice above the band", LEVELS, -1,
                          [self.rate(self.songs(above)) for above in LEVELS])
        self.print_series("dialogue-gain", GAINS, 1,
                          [self.rate(self.songs(-6), f"dialogue-gain={gain}") for gain in GAINS])
        usual, *others = (self.rate(x * 10 ** (gain / 20) for x in self.songs(0))
                          for gain in (0, *PLAYBACK_LEVELS))
        print(f"\nAt {PLAYBACK_LEVELS} dB, no score moves by more than"
              f" {np.nanmax(np.abs(np.array(others) - usual)):.4f}.")

    def print_without_voice(self) -> None:
        print_head("given a score", "whole", f"stretches of {LONGEST // RATE} s")
        for kind in WITHOUT_VOICE:
            whole, parts = [], []
            for files in self.material.backings[FIGURES, kind]:
                x = sounds.decode(files[0], 600)
                whole += list(self.rate([x]))
                parts += list(self.rate(sounds.blocks_of(x, min(LONGEST, x.shape[1]))
                                        .swapaxes(0, 1)))
            print_row(kind, *(f"{np.isfinite(x).sum()} of {len(x)}" for x in (whole, parts)))

    def print_all(self) -> None:
        self.print_labels()
        self.print_songs()
        self.print_without_voice()
