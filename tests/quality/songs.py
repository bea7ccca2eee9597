#!/usr/bin/python3
"""The voice and the rears in songs and films, as the mean and the worst of many scenes."""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile
from launch import RATE, gstreamer
from library import FOLDER_HELP, Library, decibels, si_sdr
from scipy import signal

TREBLE = signal.butter(4, 2000, "high", fs=RATE, output="sos")
GAINS = ("song", "mono", "real song", "film", "treble", "hall")


def ideal_mask(mix: np.ndarray, part: np.ndarray) -> np.ndarray:
    """Gives each cell the true part's share of its power."""
    whole, known = (signal.stft(x.T, window="cosine", nperseg=2048)[2] for x in (mix, part))
    share = np.abs(known) ** 2 / (np.abs(known) ** 2 + np.abs(whole - known) ** 2 + 1e-30)
    return signal.istft(share * whole, window="cosine", nperseg=2048)[1].T[:len(mix)]


def over(library: Library, lead: np.ndarray, **levels: tuple[float, float]) -> np.ndarray:
    """Recordings of some kinds, each between so many dB below the lead."""
    return np.sum([library.below(library.reverberation(lead) if kind == "room"
                                 else library.stereo(kind), lead, *span)
                   for kind, span in levels.items()], axis=0)


def chorused(library: Library, x: np.ndarray) -> np.ndarray:
    """The right channel is late by about 15 ms, and that time sways."""
    time, uniform = np.arange(len(x)) / RATE, library.random.uniform
    delay = uniform(0.008, 0.025) + uniform(0, 0.003) * np.sin(uniform(2, 6) * time)
    return np.c_[x, np.interp(time - delay, time, x, left=0)]


def scenes(library: Library, count: int) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """The kind, the part that matters, and the rest."""
    for index in range(count):
        singer = library.panned("singing", 45, 45)
        rest = over(library, singer, music=(-6, 1), room=(10, 18))
        yield "song", singer, rest
        yield "mono", singer, rest.mean(axis=1, keepdims=True) * [1, 1]
        talker = library.panned("voice", 40, 50)
        yield "film", talker, over(library, talker, music=(-2, 8), ambience=(3, 12), room=(10, 18))
        solo = library.panned("instrument", 45, 45)
        yield "no voice", 0 * solo, solo + over(library, solo, music=(-6, 10))
        wide = chorused(library, library.mono("singing" if index % 2 else "voice"))
        yield "wide voice", wide, over(library, wide, music=(0, 6))
        band: np.ndarray = singer + sum(
            library.below(library.panned("instrument", 0, 90), singer, -4, 4) for _ in range(11))
        yield "dense", band / 3, 0 * band
        yield "hall", over(library, band / 3, room=(3, 10)), band / 3
    for path in sorted(library.folder.glob("stems/*-voice.*")):
        other = path.with_name(path.name.replace("-voice.", "-rest."))
        yield "real song", soundfile.read(path)[0], soundfile.read(other)[0]


def gains(kind: str, *signals: np.ndarray) -> Iterator[tuple[str, float]]:
    """From an estimate, the mix and the true part."""
    for name in [kind] + ["treble"] * (kind in ("film", "real song")):
        found, mix, truth = signal.sosfilt(TREBLE, signals, axis=1) if name == "treble" else signals
        yield name, si_sdr(found, truth) - si_sdr(mix, truth)


def judge(properties: str, kind: str, part: np.ndarray,
          rest: np.ndarray) -> Iterator[tuple[str, float]]:
    def run(more: str, x: np.ndarray) -> np.ndarray:
        return gstreamer(f"audioupmix guard=false {more} {properties}", x)

    if kind in ("wide voice", "dense"):
        # With the rest inverted, it drops out of the sum of the two upmixes, and the part stays.
        out = np.add(*(run("layout=quad surround=1", part + sign * rest) for sign in (1, -1)))
        yield kind, decibels(out[:, 2:], out[:, :2])
    elif kind == "no voice":
        yield kind, max(decibels(run("output=voice", rest), rest), -50)
    else:
        output = "output=ambience" if kind == "hall" else "output=voice"
        yield from gains(kind, run(output, part + rest), part + rest, part)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=FOLDER_HELP + ", singing/ (dry), and stems/ with"
                        " real songs at 48 kHz, each as NAME-voice.flac and NAME-rest.flac")
    parser.add_argument("--scenes", type=int, default=24, help="of each kind")
    parser.add_argument("--methods", nargs="+", default=["neural", "geometric"])
    arguments = parser.parse_args()
    found: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for kind, part, rest in scenes(Library(arguments.folder), arguments.scenes):
        for method in arguments.methods:
            for name, value in judge(f"method={method}", kind, part, rest):
                found[name][f"`{method}`"].append(value)
        if kind in GAINS:
            for name, value in gains(kind, ideal_mask(part + rest, part), part + rest, part):
                found[name]["ideal mask"].append(value)

    columns = list(found["song"])
    print("| |", " | ".join(columns), "|\n" + "| --- " * (1 + len(columns)) + "|")
    for name, row in sorted(found.items(), key=lambda item: (*GAINS, item[0]).index(item[0])):
        worst = min if name in GAINS else max
        print(f"| {name} |", " | ".join(f"{np.mean(row[column]):.1f} ({worst(row[column]):.1f})"
                                        if row[column] else "" for column in columns), "|")


if __name__ == "__main__":
    main()
