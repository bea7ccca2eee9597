#!/usr/bin/python3
"""Raising and removing a centred voice over music, beside dialoguenhance and audiokaraoke."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from launch import ffmpeg, fold_down, gstreamer
from library import FOLDER_HELP, Library, decibels, si_sdr

Processor = Callable[[np.ndarray], np.ndarray]


def upmixed(properties: str, x: np.ndarray) -> np.ndarray:
    return fold_down(gstreamer(f"audioupmix layout=5.1 {properties}", x))


RAISING: dict[str, Processor] = {
    "audioupmix dialogue-gain=9": partial(upmixed, "dialogue-gain=9"),
    "audioupmix dialogue-gain=9 method=geometric":
        partial(upmixed, "dialogue-gain=9 method=geometric"),
    "audiocenter gain=9": partial(gstreamer, "audiocenter gain=9"),
    "dialoguenhance=enhance=3":
        lambda x: fold_down(ffmpeg("dialoguenhance=enhance=3", x, channels=3, delay=1536)),
}
REMOVING: dict[str, Processor] = {
    "audioupmix dialogue-gain=-20": partial(upmixed, "dialogue-gain=-20"),
    "audiocenter mode=attenuate": partial(gstreamer, "audiocenter mode=attenuate"),
    "audiokaraoke": partial(gstreamer, "audiokaraoke"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=FOLDER_HELP)
    parser.add_argument("--scenes", type=int, default=24)
    arguments = parser.parse_args()
    library, scenes = Library(arguments.folder), []
    for _ in range(arguments.scenes):
        voice = library.panned("voice", 45, 45)
        scenes.append((voice, library.below(library.stereo("music"), voice, -3, 6)))

    print("| raising | voice's SI-SDR gain | music alone, mean | music alone, most |")
    print("| --- " * 4 + "|")
    for name, run in RAISING.items():
        gain = np.mean([si_sdr(run(v + m), v) - si_sdr(v + m, v) for v, m in scenes])
        louder = [decibels(run(m), m) for _, m in scenes]
        print(f"| `{name}` | {gain:.1f} | {np.mean(louder):+.1f} | {max(louder):+.1f} |")

    print("\n| removing | music's SI-SDR gain | what is left of the voice | and of the music |")
    print("| --- " * 4 + "|")
    for name, run in REMOVING.items():
        rows = []
        for voice, music in scenes:
            out = run(voice + music)
            shares = np.linalg.lstsq(np.c_[voice.ravel(), music.ravel()], out.ravel(), None)[0]
            rows.append([si_sdr(out, music) - si_sdr(voice + music, music),
                         *(20 * np.log10(np.abs(shares) + 1e-6))])
        print(f"| `{name}` |", " | ".join(f"{x:.1f}" for x in np.mean(rows, axis=0)), "|")


if __name__ == "__main__":
    main()
