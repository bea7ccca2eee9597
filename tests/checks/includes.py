#!/usr/bin/python3
"""Fails on an include that points the wrong way. The argument is the tree, by default this one."""

import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

TOPS = ("dsp", "gst", "examples")
# The parts of dsp/, lowest first. Each includes only from itself and from those before it.
ORDER = ("upmix.h", "simd", "base", "blocks", "layout", "nn", "split", "chains", "api", "training")
MOST_LOOSE_FILES = 6
PUBLIC_HEADER = Path("dsp/upmix.h")
FFT = Path("dsp/base/fft.c")
GLIB = re.compile(r"(^|/)(glib|gobject|gio|gmodule|gst|gstreamer)([-./]|$)")


@dataclass
class Include:
    """Paths are relative to the tree."""

    file: Path
    line: int
    written: str  # with its quotes or angle brackets
    target: Path | None  # None for a header of the system, or one that the build writes

    def fault(self, rule: str) -> str:
        return f"{self.file}:{self.line}: includes {self.written}, but {rule}"


def files_in(root: Path, top: str) -> list[Path]:
    """Without caches, which stay behind when a folder is moved."""
    files = (path.relative_to(root) for path in (root / top).rglob("*") if path.is_file())
    return sorted(file for file in files
                  if not any(part == "__pycache__" or part[0] == "." for part in file.parts))


def resolve(root: Path, file: Path, written: str) -> Path | None:
    """As the compiler does, this looks beside the file only for a name in quotes."""
    beside = [file.parent] if written.startswith('"') else []
    for folder in beside + [Path(top) for top in (file.parts[0], *TOPS)]:
        path = Path(os.path.normpath(root / folder / written[1:-1]))
        if path.is_file() and path.is_relative_to(root):
            return path.relative_to(root)
    return None


def includes_of(root: Path, file: Path) -> Iterator[Include]:
    # Strings are matched too, so that a "/*" in one does not start a comment.
    text = re.sub(r'"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/',
                  lambda m: m[0] if m[0][0] == '"' else "\n" * m[0].count("\n"),
                  (root / file).read_text(errors="replace"), flags=re.S)
    for number, line in enumerate(text.split("\n"), 1):
        if found := re.match(r'\s*#\s*include\b\s*("[^"]+"|<[^>]+>|\S+)', line):
            yield Include(file, number, found[1], resolve(root, file, found[1]))


def chain_of(file: Path) -> str | None:
    return file.parts[2] if file.parts[:2] == ("dsp", "chains") and len(file.parts) > 3 else None


def rule_within_dsp(file: Path, target: Path) -> str | None:
    ours, theirs = file.parts[1], target.parts[1]
    if ours in ORDER and theirs not in ORDER[:ORDER.index(ours) + 1]:
        return f"dsp/{ours} includes only from {', '.join(ORDER[:ORDER.index(ours) + 1])}"
    # Through a shared file, every other chain would include this one.
    if ours == "chains" and chain_of(target) not in (None, chain_of(file)):
        return f"in dsp/chains, only {chain_of(target)} itself includes from that chain"
    return None


def broken_rule(include: Include) -> str | None:
    file, target, name = include.file, include.target, include.written[1:-1]
    top = file.parts[0]
    if include.written[0] not in '"<':
        return "a header is named outright, so that it can be checked"
    if Path(name).name == "fftw3.h" and file != FFT:
        return f"only {FFT} includes FFTW"
    if target is None:
        return "dsp/ is free of GLib and GStreamer" if top == "dsp" and GLIB.search(name) else None
    if target.parts[0] not in TOPS[:TOPS.index(top) + 1]:
        return f"{top}/ includes nothing from {target.parts[0]}/"
    if top == "dsp":
        return rule_within_dsp(file, target)
    if target.parts[0] == "dsp" and target != PUBLIC_HEADER:
        return f"{top}/ includes nothing from dsp/ but upmix.h"
    if top == "gst" and len(file.parts) > 2 and target.parent == Path("gst"):
        return "the folders of gst/ include nothing that lies directly in it"
    return None


def cycles(includes: list[Include]) -> Iterator[str]:
    """Names the include that closes each. A module is x.c and x.h in one folder."""
    uses: dict[Path, dict[Path, Include]] = {}
    for include in includes:
        if include.target:
            user, used = include.file.with_suffix(""), include.target.with_suffix("")
            if user != used:
                uses.setdefault(user, {}).setdefault(used, include)
    seen = set()

    def visit(trail: list[Path]) -> Iterator[str]:
        seen.add(trail[-1])
        for used, include in uses.get(trail[-1], {}).items():
            if used in trail:
                cycle = " -> ".join(map(str, trail[trail.index(used):] + [used]))
                yield include.fault(f"modules form no cycle: {cycle}")
            elif used not in seen:
                yield from visit(trail + [used])

    for module in uses:
        if module not in seen:
            yield from visit([module])


def faults(root: Path) -> Iterator[str]:
    core = files_in(root, "dsp")
    if PUBLIC_HEADER not in core:
        yield f"{PUBLIC_HEADER}: is not in {root}"
    for folder in sorted({file.parts[1] for file in core if len(file.parts) > 2} - set(ORDER)):
        yield f"dsp/{folder}: has no place in the order; see ORDER in {Path(__file__).name}"
    loose = [file.name for file in core if len(file.parts) == 2]
    if len(loose) > MOST_LOOSE_FILES:
        yield f"dsp: at most {MOST_LOOSE_FILES} files lie directly in it, not {', '.join(loose)}"

    includes = [include for top in TOPS for file in files_in(root, top)
                if file.suffix in (".c", ".h", ".inc") for include in includes_of(root, file)]
    yield from (include.fault(rule) for include in includes if (rule := broken_rule(include)))
    yield from cycles(includes)


if __name__ == "__main__":
    tree = Path(sys.argv[1]).resolve() if sys.argv[1:] else Path(__file__).resolve().parents[2]
    sys.exit("\n".join(faults(tree)) or 0)
