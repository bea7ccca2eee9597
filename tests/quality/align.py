#!/usr/bin/python3
"""What `align` leaves alone and what it finds, in clips of five seconds."""

import argparse
import re
import shlex
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from launch import RATE, ffmpeg, gstreamer
from library import FOLDER_HELP, Library, decibels
from music import decode
from scipy import fft, signal

CLIP = 5 * RATE
UPMIX = "audioupmix layout=5.1"
# The frames by which right is late, and whether it is inverted.
FAULTS: dict[str, list[tuple[float, bool]]] = {
    "0.3 and 0.5 samples": [(0.3, False), (-0.5, False)],
    "1, 2 and 5 samples": [(1, False), (2, False), (5, False)],
    "0.5 and 2 ms": [(24, False), (-96.5, False)],
    "12 and 20 ms": [(576, False), (-960, False)],
    "inverted, also with 2 ms": [(0, True), (96, True)]}


def clips(paths: list[Path], each: int) -> list[np.ndarray]:
    """The first clips of each file, or all of one that is shorter than a clip."""
    return [x[start:start + CLIP] for x in map(decode, paths)
            for start in range(0, max(len(x) - CLIP, 0) + 1, CLIP)[:each]]


def skew(x: np.ndarray, lag: float, inverted: bool = False) -> np.ndarray:
    size = fft.next_fast_len(len(x) + RATE // 10, real=True)
    turns = np.outer(fft.rfftfreq(size), [max(-lag, 0), max(lag, 0)])
    late = fft.irfft(fft.rfft(x, size, axis=0) * np.exp(-2j * np.pi * turns), size, axis=0)
    return late[:len(x)] * [1, -1 if inverted else 1]


def align(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The upmix, and for each message the lag in frames and whether it is inverted."""
    with tempfile.NamedTemporaryFile() as out:
        line = (f"gst-launch-1.0 -m fdsrc blocksize=65536 ! rawaudioparse pcm-format=f32le"
                f" sample-rate={RATE} num-channels=2 ! {UPMIX} align=true post-messages=true"
                f" interval=20000000 ! audio/x-raw,format=F32LE ! filesink location={out.name}")
        text = subprocess.run(shlex.split(line), input=x.astype("<f4").tobytes(),
                              stdout=subprocess.PIPE, check=True).stdout.decode()
        y = np.fromfile(out.name, "<f4").reshape(len(x), -1).astype(float)
    found = re.findall(r"align-delay=\(gint64\)(-?\d+).*align-inverted=\(boolean\)(\w+)", text)
    return y, np.array([(int(ns) * RATE / 1e9, flag == "true") for ns, flag in found])


def treble_of_centre(y: np.ndarray) -> np.ndarray:
    """Above 4 kHz, after the first second."""
    return signal.sosfilt(signal.butter(4, 4000, "high", fs=RATE, output="sos"), y[:, 2])[RATE:]


def report_faults(name: str, sounds: list[np.ndarray]) -> None:
    straight = [gstreamer(UPMIX, x) for x in sounds]
    for kind, faults in FAULTS.items():
        errors, times, centres = [], [], []
        for x, wanted in zip(sounds, straight):
            for lag, inverted in faults:
                y, found = align(skew(x, lag, inverted))
                right = (np.abs(found[:, 0] - lag) < 0.25) & (found[:, 1] == inverted)
                centres.append(abs(decibels(treble_of_centre(y), treble_of_centre(wanted))))
                if right[-1]:
                    errors.append(abs(found[-1, 0] - lag))
                    times.append(right.argmax() / len(right) * len(x) / RATE)
        print(f"| {name} | {kind} | {len(errors)} of {len(centres)} |", " | ".join(
            f"{np.mean(row):.{digits}f} ({max(row):.{digits}f})" if row else "-"
            for row, digits in ((errors, 3), (times, 2), (centres, 1))), "|", flush=True)


def spaced(library: Library, decibels_off: float = 4) -> np.ndarray:
    """A dry voice, instrument or noise, up to 1.5 ms and so many dB off centre."""
    kind = str(library.random.choice(["voice", "instrument", "noise"], p=[0.4, 0.4, 0.2]))
    x = library.random.normal(0, 0.05, CLIP) if kind == "noise" else library.mono(kind)[:CLIP]
    place = library.random.uniform(-1, 1)
    return skew(np.outer(x, 10 ** (np.array([1, -1]) * decibels_off * place / 40)), 72 * place)


def in_room(library: Library, direct: np.ndarray) -> np.ndarray:
    return direct + library.below(library.reverberation(direct)[:CLIP], direct, 0, 15)


def three_spaced(library: Library, take_turns: bool = False) -> np.ndarray:
    """They are up to 12 dB apart in level, and a turn is one second."""
    turn: np.ndarray = np.arange(CLIP)[:, None] // RATE % 3
    return np.sum([spaced(library) * 10 ** library.random.uniform(-0.6, 0)
                   * (turn == i if take_turns else 1) for i in range(3)], axis=0)


def report_sound(name: str, sounds: list[np.ndarray]) -> None:
    same = sum(np.array_equal(align(x)[0], gstreamer(UPMIX, x)) for x in sounds)
    print(f"| {name} | {same} of {len(sounds)} |", flush=True)


def report_scenes(folder: Path, count: int) -> None:
    library = Library(folder)
    scenes: dict[str, Callable[[], np.ndarray]] = {
        "a panned band in a room": lambda: library.scene("band").mix[:CLIP],
        "one spaced source over ambience": lambda: library.scene("spaced").mix[:CLIP],
        "one spaced source in a room": lambda: in_room(library, spaced(library)),
        "the same, equally loud in both": lambda: in_room(library, spaced(library, 0)),
        "three spaced sources in a room": lambda: in_room(library, three_spaced(library)),
        "three dry spaced sources": lambda: three_spaced(library),
        "the same, taking turns": lambda: three_spaced(library, take_turns=True)}
    for name, make in scenes.items():
        report_sound(name, [make() for _ in range(count)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=FOLDER_HELP)
    parser.add_argument("--scenes", type=int, default=20, help="of each kind")
    arguments = parser.parse_args()
    music, voice, ambience = (sorted((arguments.folder / kind).glob("*"))
                              for kind in ("music", "voice", "ambience"))
    print("| faultless recordings | bit-identical |\n| --- | --- |")
    report_sound("music", clips(music, 5))
    report_sound("music, whole", [decode(path) for path in music])
    for width in (2, 4):
        report_sound(f"music, sides times {width}",
                     [ffmpeg(f"extrastereo={width}:0", x, 2) for x in clips(music, 3)])
    report_sound("ambience", clips(ambience, 5))
    report_scenes(arguments.folder, arguments.scenes)
    print("\nMeans, and the worst in brackets.\n\n| input | fault | found | error, samples |",
          "after, s | centre above 4 kHz off by, dB |\n" + "| --- " * 6 + "|")
    report_faults("music", clips(music, 3))
    report_faults("voice", clips(voice, 1))


if __name__ == "__main__":
    main()
