#!/usr/bin/python3
"""Speech in 5.1 films on two speakers: dialogue-gain beside raising the centre channel, and
dialogue-ratio."""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
from launch import RATE, fold_down, gstreamer
from library import FOLDER_HELP, FRAMES, Library, decibels, k_weighted, loudness, si_sdr

RATIO = 12
TO_STEREO = "audioupmix surround-input=process layout=stereo"
WAYS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "`dialogue-gain=9`": lambda x: gstreamer(f"{TO_STEREO} dialogue-gain=9", x),
    "the centre channel raised by 9 dB": lambda x: fold_down(x * [1, 1, 10 ** 0.45, 1, 1, 1]),
}
# The talker's gains in left, right and centre, and what else the centre holds.
KINDS = {
    "speech alone in the centre": ((0, 0, 1), ""),
    "the music in the centre too": ((0, 0, 1), "music"),
    "an ambience in the centre": ((0, 0, 1), "ambience"),
    "an instrument in the centre": ((0, 0, 1), "instrument"),
    "speech in all three fronts": ((0.5, 0.5, 0.7), "music"),
    "speech in left and right only": ((0.7, 0.7, 0), "music"),
}


def film(library: Library, kind: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A talker, the talker's room, and the rest: music in front, and an ambience all round. In the
    plain downmix, the talker is from 3 dB below the rest to 6 dB above."""
    gains, centred = KINDS[kind]
    speech, room, rest = np.zeros((3, FRAMES, 6))
    speech[:, :3] = np.outer(library.mono("voice"), gains)
    music = library.stereo("music")
    ambience = library.below(library.stereo("ambience"), music, 3, 9)
    rest[:, :2] = music + 0.7 * ambience
    rest[:, 4:] = 0.7 * np.roll(ambience, FRAMES // 2, axis=0)
    if centred:
        sound = music.sum(axis=1) if centred == "music" else library.mono(centred)
        rest[:, 2] = library.below(sound, music, 3, 9)
    talker = fold_down(speech)
    rest *= 10 ** ((decibels(talker, fold_down(rest)) - library.random.uniform(-3, 6)) / 20)
    room[:, :2] = library.below(library.reverberation(talker), talker, 15, 21)
    room[:, 4:] = room[:, 1::-1]
    return speech, room, rest


def report_gain(library: Library, scenes: int) -> None:
    rows: dict[str, list[list[float]]] = {kind: [] for kind in KINDS}
    alone = []
    for kind in list(KINDS) * scenes:
        speech, room, rest = film(library, kind)
        talker, mix = fold_down(speech), speech + room + rest
        rows[kind].append([si_sdr(run(mix), talker) - si_sdr(fold_down(mix), talker)
                           for run in WAYS.values()])
        alone.append([decibels(run(rest), fold_down(rest)) for run in WAYS.values()])

    print("| |", " | ".join(WAYS), "|\n" + "| --- " * (len(WAYS) + 1) + "|")
    rows["all"] = [row for found in rows.values() for row in found]
    for kind, found in rows.items():
        print(f"| {kind} |", " | ".join(f"{x.mean():.1f} ({x.min():.1f})"
                                        for x in np.transpose(found)), "|")
    print("| the rise of the rest, where no one speaks |",
          " | ".join(f"{x.mean():.1f} ({x.max():.1f})" for x in np.transpose(alone)), "|")


def ratio_reached(speech: np.ndarray, rest: np.ndarray) -> float:
    """In LU, from the second second on, by the share of each that least squares finds."""
    out = k_weighted(gstreamer(f"{TO_STEREO} dialogue-ratio={RATIO}", (speech + rest) / 4))[RATE:]
    parts = [k_weighted(x if x.shape[1] == 2 else fold_down(x))[RATE:] for x in (speech, rest)]
    shares = np.linalg.lstsq(np.column_stack([x.ravel() for x in parts]), out.ravel(), None)[0]
    return decibels(shares[0] * parts[0], shares[1] * parts[1])


def report_ratio(library: Library, scenes: int) -> None:
    print(f"\n| `dialogue-ratio={RATIO}` | from 5.1 | from stereo |\n| --- | --- | --- |")
    for above in -6, 0, 6, 16:
        rows = []
        for _ in range(scenes):
            speech, _, rest = film(library, "the music in the centre too")
            before = loudness(fold_down(speech)[RATE:]) - loudness(fold_down(rest)[RATE:])
            speech *= 10 ** ((above - before) / 20)
            rows.append([ratio_reached(speech, rest),
                         ratio_reached(fold_down(speech), fold_down(rest))])
        print(f"| speech at {above} LU |", " | ".join(
            f"{x.mean():.1f} ({x.min():.1f} to {x.max():.1f})" for x in np.transpose(rows)), "|")
    rests = [film(library, "the music in the centre too")[2] / 4 for _ in range(2 * scenes)]
    cuts = [[decibels(fold_down(rest), gstreamer(f"{TO_STEREO} dialogue-ratio={RATIO}", x))
             for x in (rest, fold_down(rest))] for rest in rests]
    print("| the cut in dB, where no one speaks |",
          " | ".join(f"{x.mean():.1f} ({x.max():.1f})" for x in np.transpose(cuts)), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=FOLDER_HELP)
    parser.add_argument("--scenes", type=int, default=12, help="of each kind")
    arguments = parser.parse_args()
    library = Library(arguments.folder)
    report_gain(library, arguments.scenes)
    report_ratio(library, arguments.scenes)


if __name__ == "__main__":
    main()
