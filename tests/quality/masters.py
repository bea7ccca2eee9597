#!/usr/bin/python3
"""What the guard costs on finished music that is raised beyond full scale, and clipped."""

import argparse
from pathlib import Path

import numpy as np
from launch import fold_down, gstreamer
from library import decibels
from music import decode

BLOCK = 240  # 5 ms


def measure(x: np.ndarray) -> list[float]:
    out, unguarded = (gstreamer(f"audioupmix layout=5.1 guard={on}", x) for on in ("true", "false"))
    kept, whole = ((y[:len(y) // BLOCK * BLOCK, 4:] ** 2).reshape(-1, 2 * BLOCK).sum(axis=1)
                   for y in (out, unguarded))
    return [100 * float(np.mean(np.abs(x) == 1)), decibels(fold_down(out) - x, x),
            decibels(out[:, 2], unguarded[:, 2]), decibels(out[:, 4:], unguarded[:, 4:]),
            100 * float(np.mean(kept < whole / 10))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    pieces = [decode(path) for path in parser.parse_args().files]
    print("| raised by | samples clipped, % | fold-down error | centre | rears |",
          "rears 10 dB down, % of the time |\n" + "| --- " * 6 + "|")
    for raised in (0, 6, 12, 18):
        rows = np.array([measure(np.clip(x / np.abs(x).max() * 10 ** (raised / 20), -1, 1))
                         for x in pieces])
        worst = np.where([True, True, False, False, True], rows.max(axis=0), rows.min(axis=0))
        print(f"| {raised} |", " | ".join(
            f"{mean:z.1f} ({end:z.1f})" for mean, end in zip(rows.mean(axis=0), worst)), "|")


if __name__ == "__main__":
    main()
