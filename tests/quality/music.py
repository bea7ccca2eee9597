#!/usr/bin/python3
"""What the default upmix does to finished music, as it is and after coding at 96 kb/s."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from launch import RATE, ffmpeg, fold_down, gstreamer
from library import decibels
from matplotlib.figure import Figure
from measures import blips
from scipy import signal

CODECS = {"libmp3lame": "mp3", "aac": "m4a", "libopus": "opus"}
RIVALS = ("geometric", "coherence")


def decode(path: Path) -> np.ndarray:
    command = ["ffmpeg", "-v", "error", "-i", str(path), *f"-ac 2 -ar {RATE} -f f32le -".split()]
    raw = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return np.frombuffer(raw, "<f4").reshape(-1, 2).astype(float)


def coded(path: Path, codec: str) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "coded." + CODECS[codec])
        subprocess.run(["ffmpeg", "-v", "error", "-i", path, "-vn", "-c:a", codec, "-b:a", "96k",
                        small], check=True)
        return decode(small)


def spell(counts: np.ndarray) -> str:
    return f"{counts[0]:.0f} ({counts[1]:.1f})"


def draw(x: np.ndarray, path: Path) -> None:
    out = gstreamer("audioupmix layout=5.1", x)
    panels = {"stereo in, left": x[:, 0], "front left": out[:, 0], "centre": out[:, 2],
              "rear left": out[:, 4]}
    figure = Figure(figsize=(11, 3), layout="constrained")
    for axes, (title, sound) in zip(figure.subplots(1, 4, sharey=True), panels.items()):
        hertz, seconds, cells = signal.stft(sound[:6 * RATE] / x.std(), RATE, nperseg=2048)
        axes.imshow(20 * np.log10(np.abs(cells[hertz < 5000]) + 1e-9), cmap="magma", vmin=-65,
                    vmax=-12, origin="lower", aspect="auto", extent=(0, seconds[-1], 0, 5))
        axes.set(title=title, xlabel="s")
    figure.supylabel("kHz", size="medium")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--plot", type=Path, help="draw the speakers of the first file")
    arguments = parser.parse_args()
    if arguments.plot:
        draw(decode(arguments.files[0]), arguments.plot)
    print("| piece | fold-down error | rear-to-front | blips, uncoded | blips |",
          " | ".join(f"`{name}`" for name in (*RIVALS, "surround")), "|\n" + "| --- " * 8 + "|")
    for path in arguments.files:
        x, counts = decode(path), []
        out = gstreamer("audioupmix layout=5.1", x)
        for y in (coded(path, codec) for codec in CODECS):
            rears = [gstreamer(f"audioupmix layout=5.1 method={method}", y)[:, 4:]
                     for method in ("auto", *RIVALS)]
            rears.append(ffmpeg("surround", y, channels=6, delay=2048)[:, 4:])
            counts.append([blips(rear, y) for rear in rears])
        print(f"| {path.stem} | {decibels(fold_down(out) - x, x):.0f} |",
              f"{decibels(out[:, 4:], out[:, :3]):.1f} | {spell(blips(out[:, 4:], x))} |",
              " | ".join(spell(count) for count in np.mean(counts, axis=0)), "|", flush=True)


if __name__ == "__main__":
    main()
