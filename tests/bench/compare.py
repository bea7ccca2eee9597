#!/usr/bin/python3
"""Tells whether two builds give the same sound, for a change that should not be heard.

Each case runs in both builds. It fails if the outputs differ by more than -100 dB against the old
one's level, if their lengths or channels differ, or if the builds report different things. The
cases come from the old build, so what the new one adds is not compared.
"""

import argparse
import faulthandler
import sys
import tempfile
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import compare_elements
import compare_library
import numpy as np
from compare_cases import Fact, Outcome, Sounds

LIMIT_DB = -100
# In a reported number's own unit: dB, degrees or a share. Counts and times must therefore be equal.
TOLERANCE = 0.001
# A reported level below this is mostly rounding noise, which may differ.
NOISE_DB = -100
WORST = 10


@dataclass
class Difference:
    decibels: float = np.inf
    largest: float = np.inf
    identical: bool = False
    fault: str = ""

    @property
    def failed(self) -> bool:
        return bool(self.fault) or not self.decibels <= LIMIT_DB

    def __str__(self) -> str:
        sound = "identical" if self.identical else f"{self.decibels:7.1f} dB {self.largest:8.1e}"
        return f"{'FAILED' if self.failed else 'ok':6} {sound:>19}"


def agree(old: Fact, new: Fact) -> bool:
    (name, a), (new_name, b) = old, new
    if name != new_name or isinstance(a, str) or isinstance(b, str):
        return old == new
    return abs(a - b) <= TOLERANCE or (name != "direction" and a < NOISE_DB and b < NOISE_DB)


def measure(old: Outcome, new: Outcome) -> Difference:
    for a, b in zip_longest(*([piece.shape for piece in o.pieces] for o in (old, new))):
        if a != b:
            return Difference(fault=f"frames and channels were {a}, and are {b}")
    x, y = (np.concatenate([piece.ravel() for piece in o.pieces]) for o in (old, new))
    with np.errstate(divide="ignore"):
        decibels = 10 * np.log10(np.sum((y - x) ** 2) / max(np.sum(x ** 2), 1e-300))
    difference = Difference(decibels, np.abs(y - x).max(), x.tobytes() == y.tobytes())
    for was, now in zip_longest(old.facts, new.facts, fillvalue=("nothing", "")):
        if not agree(was, now):
            difference.fault = f"reported {was}, and now {now}"
            break
    return difference


def show(name: str, difference: Difference) -> None:
    print(difference, name, difference.fault and f"\n{'':27}{difference.fault}", flush=True)


def summarize(results: dict[str, Difference]) -> None:
    changed = [name for name, d in results.items() if d.fault or not d.identical]
    changed.sort(key=lambda name: (not results[name].failed, -results[name].decibels))
    if changed:
        print("\nThe worst:")
    for name in changed[:WORST]:
        show(name, results[name])
    print(f"\n{len(results)} cases: {sum(d.identical for d in results.values())} bit-identical,"
          f" {sum(d.failed for d in results.values())} failed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path, help="a build folder")
    parser.add_argument("new", type=Path, help="another")
    parser.add_argument("recording", type=Path, help="stereo music, best with a voice")
    parser.add_argument("words", nargs="*", help="run only the cases whose names have them all")
    args = parser.parse_args()
    old, new = args.old.resolve(), args.new.resolve()
    # Without this, GStreamer would quietly use an installed plugin.
    for build in (old, new):
        for file in (build / "gst/libgstupmix.so", build / "dsp/libupmix.so"):
            if not file.exists():
                parser.error(f"{file} is missing")
    # The libraries run in this process, and a crash should at least name the call.
    faulthandler.enable()

    sounds = Sounds(args.recording)
    results = {}
    print(f"{'':6} {'difference':>10} {'largest':>8} case")
    with tempfile.TemporaryDirectory() as folder:
        cases = compare_elements.cases(old, sounds, Path(folder))
        cases |= compare_library.cases(old, sounds)
        for name, run in cases.items():
            if all(word in name for word in args.words):
                try:
                    results[name] = measure(run(old), run(new))
                except RuntimeError as error:
                    results[name] = Difference(fault=str(error))
                show(name, results[name])
    if not results:
        parser.error("no case has all of those words")
    summarize(results)
    sys.exit(any(difference.failed for difference in results.values()))


if __name__ == "__main__":
    main()
