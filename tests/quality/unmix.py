#!/usr/bin/python3
"""Rebuilds Park and Lee's eight mixes from recordings, and scores audiounmix by BSS Eval."""

import argparse
from pathlib import Path

import numpy as np
from launch import gstreamer
from library import FOLDER_HELP, FRAMES, Library, si_sdr
from mir_eval.separation import bss_eval_sources
from scipy.optimize import linear_sum_assignment

RINGS = {"5.1": [1, 5, 4, 0], "7.1": [1, 7, 5, 4, 6, 0]}
# Each object's first channel in the ring and its number of channels, then the paper's SDR, SIR
# and SAR for the objects and for the bed.
MIXES = {
    "5.1 A": ([(0, 1), (2, 1), (1, 2), (3, 2)], "9.1 / 24.1 / 9.4", "11.7 / 26.4 / 11.9"),
    "5.1 B": ([(0, 2), (1, 2), (2, 2), (3, 2)], "9.7 / 22.4 / 10.0", "11.4 / 25.6 / 11.6"),
    "5.1 C": ([(0, 2), (1, 2), (3, 2), (2, 3)], "8.4 / 21.2 / 8.7", "12.0 / 25.7 / 12.2"),
    "5.1 D": ([(0, 2), (2, 2), (1, 3), (3, 3)], "4.9 / 15.8 / 6.1", "9.6 / 13.6 / 11.9"),
    "7.1 A": ([(0, 1), (2, 1), (4, 1), (1, 2), (3, 2), (5, 2)],
              "2.5 / 14.6 / 3.0", "9.8 / 23.2 / 10.0"),
    "7.1 B": ([(i, 2) for i in range(6)], "2.8 / 16.0 / 3.5", "10.3 / 23.7 / 10.5"),
    "7.1 C": ([(0, 2), (1, 2), (2, 2), (3, 2), (5, 2), (4, 3)],
              "2.9 / 14.8 / 3.5", "9.9 / 22.7 / 10.2"),
    "7.1 D": ([(0, 2), (2, 2), (3, 2), (5, 2), (1, 3), (4, 3)],
              "1.8 / 12.9 / 2.8", "9.5 / 23.0 / 9.7"),
}


def build(library: Library, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The mix, and its sources with the bed first. All have the same power in the mix."""
    ring = RINGS[name[:3]]
    sources = [library.mono("music")]
    mix = np.zeros((FRAMES, len(ring) + 2))
    mix[:, ring] = sources[0][:, None] / np.sqrt(len(ring))
    for index, (first, count) in enumerate(MIXES[name][0]):
        sources.append(library.mono("instrument" if index % 2 else "voice"))
        gains = library.random.uniform(0.7, 1, count)
        channels = [ring[(first + i) % len(ring)] for i in range(count)]
        mix[:, channels] += sources[-1][:, None] * gains / np.linalg.norm(gains)
    return mix, np.array(sources)


def separate(mix: np.ndarray, sources: np.ndarray, passes: int) -> np.ndarray:
    """The stems in the order of the sources. One that was not found is faint noise."""
    stems = gstreamer("audiounmix output=stems", np.tile(mix, (passes, 1)))[-FRAMES:].T
    stems += 1e-9 * np.random.default_rng(0).standard_normal(stems.shape)
    fits = [[si_sdr(stem, source) for stem in stems[3:]] for source in sources[1:]]
    return stems[[0, *(3 + linear_sum_assignment(fits, maximize=True)[1])]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=FOLDER_HELP)
    parser.add_argument("--takes", type=int, default=3, help="of each mix")
    parser.add_argument("--passes", type=int, default=1,
                        help="play each mix this often, and score the last time")
    arguments = parser.parse_args()
    library = Library(arguments.folder)
    print("| mix | objects | the paper's | bed | the paper's |\n" + "| --- " * 5 + "|")
    for name, (_, paper_objects, paper_bed) in MIXES.items():
        takes = []
        for _ in range(arguments.takes):
            mix, sources = build(library, name)
            stems = separate(mix, sources, arguments.passes)
            takes.append(bss_eval_sources(sources, stems, compute_permutation=False)[:3])
        mean = np.mean(takes, axis=0)
        objects, bed = (" / ".join(f"{x:.1f}" for x in row)
                        for row in (mean[:, 1:].mean(axis=1), mean[:, 0]))
        print(f"| {name} | {objects} | {paper_objects} | {bed} | {paper_bed} |", flush=True)


if __name__ == "__main__":
    main()
