#!/usr/bin/python3
"""What audiobinaural does to the tone of noise and to the loudness of music, and how near its plain
responses come to those of FFmpeg's sofalizer."""

import argparse
import re
import subprocess
from pathlib import Path

import numpy as np
from launch import RATE, gstreamer, pipe
from matplotlib.figure import Figure
from music import decode
from scipy import signal

KEMAR = "/usr/share/libmysofa/default.sofa"
MATCH = "match-loudness=true"
THIRDS = 1000 * 2 ** (np.arange(-10, 11) / 3)  # 100 Hz to 10 kHz
# The speakers of each mask in their order, in degrees to the left and up. The fourth is the LFE.
FRONTS = [(30, 0), (330, 0), (0, 0), (0, 0)]
AROUND = [*FRONTS, (135, 0), (225, 0), (90, 0), (270, 0)]
LAYOUTS = {0x3f: [*FRONTS, (110, 0), (250, 0)], 0xc3f: AROUND,
           0x33c3f: [*AROUND, (45, 45), (315, 45), (135, 45), (225, 45)]}
# FFmpeg 5.1 confuses the places of any channels but those that come first in its own order.
NAMES = "FL FR FC LFE BL BR FLC FRC BC SL SR TC".split()


def sofalizer(mask: int, sofa: str) -> list[str]:
    """FFmpeg's arguments from the layout of its standard input to the filter."""
    places = "|".join(f"{name} {left} {up}" for name, (left, up) in zip(NAMES, LAYOUTS[mask]))
    return ["-ch_layout", "+".join(NAMES[:len(LAYOUTS[mask])]), "-i", "-", "-af",
            f"apad=pad_dur=0.1,sofalizer=sofa={sofa}:speakers={places}"]


def correlations(mask: int, rate: int, sofa: str = KEMAR) -> np.ndarray:
    """By speaker and ear, for white noise up to 18 kHz and with no search for a delay."""
    count, length = len(LAYOUTS[mask]), rate // 4
    low_pass = signal.butter(12, min(18000, 0.4 * rate), fs=rate, output="sos")
    noise = signal.sosfilt(low_pass, np.random.default_rng(1).normal(0, 0.02, length // 2))
    x = np.kron(np.eye(count), np.pad(noise, length // 4 + 1)[:length, None])
    ours = gstreamer(f"audiobinaural room=0 equalize=false sofa={sofa}", x, rate, mask)
    theirs = pipe([*f"ffmpeg -v error -f f32le -ar {rate}".split(), *sofalizer(mask, sofa),
                   *f"-ar {rate} -f f32le -".split()], x)
    a, b = (y.reshape(-1, 2)[:len(x)].reshape(count, length, 2) for y in (ours, theirs))
    found: np.ndarray = (a * b).sum(axis=1) / np.sqrt((a * a).sum(axis=1) * (b * b).sum(axis=1))
    return found


def pink(frames: int) -> np.ndarray:
    spectrum = np.fft.rfft(np.random.default_rng(1).standard_normal(frames))
    x = np.fft.irfft(spectrum / np.sqrt(np.maximum(np.arange(len(spectrum)), 50)))
    return 0.05 * x[:, None] / float(x.std())


def colour(out: np.ndarray, x: np.ndarray, rate: int = RATE) -> np.ndarray:
    """In dB, by third of an octave and ear, against one channel of the input."""
    hertz = np.fft.rfftfreq(len(x), 1 / rate)
    powers = np.abs(np.fft.rfft(np.c_[x[:, 0], out], axis=0)) ** 2
    bands = np.array([powers[(hertz >= f / 2 ** (1 / 6)) & (hertz < f * 2 ** (1 / 6))].sum(axis=0)
                      for f in THIRDS if f < 0.4 * rate])
    return np.asarray(10 * np.log10(bands[:, 1:] / bands[:, :1]))


def lufs(x: np.ndarray) -> float:
    """By FFmpeg's meter, with its gates."""
    text = subprocess.check_output(
        f"ffmpeg -v error -f f32le -ar {RATE} -ac {x.shape[1]} -i -"
        " -af ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=- -f null -".split(),
        input=x.astype("<f4").tobytes()).decode()
    return float(re.findall(r"I=(\S+)", text)[-1])


def draw(curves: dict[str, np.ndarray], path: Path) -> None:
    figure = Figure(figsize=(8, 3.5), layout="constrained")
    axes = figure.subplots()
    for name, curve in curves.items():
        axes.semilogx(THIRDS, curve[:, 0], label=name)
    axes.set(xlabel="Hz", ylabel="dB at the left ear")
    axes.grid()
    axes.legend()
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="stereo music")
    parser.add_argument("--sofa", default=KEMAR)
    parser.add_argument("--plot", type=Path, help="draw the colour of the noise")
    arguments = parser.parse_args()
    alone = f"audiobinaural sofa={arguments.sofa}"
    chains = {"after `audioupmix`": f"audioupmix ! {alone}", "alone": alone,
              "`match-loudness` on both": f"audioupmix {MATCH} ! {alone} {MATCH}",
              "after `audioupmix`, `room=0`": f"audioupmix ! {alone} room=0",
              "after `audioupmix`, `room=1`": f"audioupmix ! {alone} room=1",
              "after `audioupmix`, `equalize=false`": f"audioupmix ! {alone} equalize=false"}

    for rate in (44100, 48000):
        least = min(correlations(mask, rate, arguments.sofa).min() for mask in LAYOUTS)
        print(f"The least correlation with sofalizer at {rate} Hz is {least:.4f}.")
    noise = pink(20 * RATE) * [1, 1]
    curves = {name: colour(gstreamer(chain, noise), noise) for name, chain in chains.items()}
    if arguments.plot:
        draw(curves, arguments.plot)
    pieces = [decode(path) for path in arguments.files]
    versions = [pieces, *([np.clip(x / np.abs(x).max() * gain, -1, 1) for x in pieces]
                          for gain in (1, 2))]
    given = [[lufs(x) for x in version] for version in versions]
    print("\n| | centred pink noise, dB | music, LU | at full scale | 6 dB beyond, clipped |")
    print("| --- " * 5 + "|")
    for name, chain in chains.items():
        changes = [np.subtract([lufs(gstreamer(chain, x)) for x in version], before)
                   for version, before in zip(versions, given) if pieces]
        print(f"| {name} |", " | ".join(f"{each.min():+.1f} to {each.max():+.1f}"
                                        for each in (curves[name], *changes)), "|", flush=True)


if __name__ == "__main__":
    main()
