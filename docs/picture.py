#!/usr/bin/python3
"""Draws the README's song before and after: docs/picture.py SONG START docs/song.png"""

import argparse
import shlex
import subprocess

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy import signal

RATE, SECONDS, TOP = 48000, 6, 5000


def play(song: str, element: str, channels: int) -> np.ndarray:
    line = (f"gst-launch-1.0 -q filesrc location={shlex.quote(song)} ! decodebin ! audioconvert !"
            f" audioresample ! audio/x-raw,format=F32LE,rate={RATE},channels=2 ! {element} !"
            " fdsink")
    return np.frombuffer(subprocess.check_output(shlex.split(line)), "<f4").reshape(-1, channels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("song")
    parser.add_argument("start", type=float, help="in seconds")
    parser.add_argument("picture")
    arguments = parser.parse_args()
    before, after = play(arguments.song, "identity", 2), play(arguments.song, "audioupmix", 6)
    panels = {"Before: left": before[:, 0], "After: front left": after[:, 0],
              "After: centre": after[:, 2], "After: rear left": after[:, 4]}
    first = int(arguments.start * RATE)
    levels = [10 * np.log10(1e-20 + signal.spectrogram(
        x[first:first + SECONDS * RATE], window="hann", nperseg=2048, noverlap=1536
    )[2][:TOP * 2048 // RATE]) for x in panels.values()]

    figure = Figure(figsize=(10, 2.9), layout="constrained")
    row = figure.subplots(1, len(panels), sharey=True)
    for axes, title, level in zip(row, panels, levels):
        image = axes.imshow(level - levels[0].max(), origin="lower", aspect="auto", cmap="inferno",
                            extent=(0, SECONDS, 0, TOP / 1000), vmin=-70, vmax=0)
        axes.set(title=title, xlabel="seconds")
    row[0].set_ylabel("kHz")
    figure.colorbar(image, label="dB")
    figure.savefig(arguments.picture, dpi=100)
    Image.open(arguments.picture).convert("RGB").quantize(64).save(arguments.picture, optimize=True)


if __name__ == "__main__":
    main()
