#!/usr/bin/python3
"""Fails if anything that libupmix has released has changed, in its header or in its binary.

Appending is allowed: functions, macros, enumerators, and fields of the structs in GROWING.

released/upmix.h is the header of the last release, and every fact is derived from it. At a release,
copy dsp/upmix.h over it, and add the new functions and settings to old_caller.c. Never edit it to
make this check pass.
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASED = HERE / "released/upmix.h"
SONAME = "libupmix.so.0"
# Callers pass the size of these. Any other struct that grew would overrun an old caller's memory.
GROWING = ("UpmixConfig", "UpmixMeter", "UpmixObjects")
# The first two have no value, and the version is meant to change.
UNCOMPARED_MACROS = re.compile(r"UPMIX_(H|API|VERSION\w*)")


def uncommented(header: Path) -> str:
    return re.sub(r"/\*.*?\*/|//[^\n]*", " ", header.read_text(), flags=re.S)


def old(text: str) -> str:
    """Renames everything, so that both headers fit in one translation unit."""
    return re.sub(r"\b(?=UPMIX_|Upmix|upmix_)", "old_", text)


def structs(text: str) -> dict[str, list[str]]:
    """The names of each struct's fields, in order."""
    return {name: re.findall(r"(\w+)\s*(?:\[[^]]*\]\s*|:\s*\d+\s*)*[,;]", body)
            for body, name in re.findall(r"typedef struct\s*\w*\s*{(.*?)}\s*(\w+);", text, re.S)}


def functions(text: str) -> dict[str, str]:
    """The type of each function, which is its prototype without its name."""
    return {name: result + parameters for result, name, parameters
            in re.findall(r"^UPMIX_API\s([^;(]*?)(\w+)\s*(\([^;]*\));", text, re.M)}


def same_type(a: str, b: str) -> str:
    return f"__builtin_types_compatible_p (__typeof__ ({a}), __typeof__ ({b}))"


def conditions(released: str, present: str) -> Iterator[tuple[str, str]]:
    """Each is a constant expression in C that must hold, after what it means if it does not."""
    for name in re.findall(r"^#define (\w+)\s", released, re.M):
        if not UNCOMPARED_MACROS.fullmatch(name):
            yield (f"the macro {name} is gone or has another value",
                   f"({name}) == ({old(name)}) && {same_type(name, old(name))}")
    for body, name in re.findall(r"\benum\s*{(.*?)}\s*(\w*);", released, re.S):
        if name:
            yield (f"the enum {name} is gone or has another size",
                   f"sizeof ({name}) == sizeof ({old(name)})")
        for item in re.findall(r"(?:^|,)\s*(\w+)", body):
            yield f"the enumerator {item} is gone or has another value", f"{item} == {old(item)}"
    for name, signature in functions(released).items():
        yield f"the function {name} is gone or has another signature", same_type(name, signature)
    for name, fields in structs(released).items():
        yield from struct_conditions(name, fields, structs(present).get(name, []))


def struct_conditions(name: str, fields: list[str], now: list[str]) -> Iterator[tuple[str, str]]:
    # Offsets alone would miss a field that was put into the padding between two others.
    kept = (now[:len(fields)] if name in GROWING else now) == fields
    yield f"{name} has other fields, or another order", str(int(kept))
    yield f"{name} has another alignment", f"_Alignof ({name}) == _Alignof ({old(name)})"
    if kept and now != fields:
        # A field in the padding at the end would seem to be present in an old caller's struct.
        yield (f"{name}.{now[len(fields)]} lies within the released size",
               f"__builtin_offsetof ({name}, {now[len(fields)]}) >= sizeof ({old(name)})")
    else:
        yield f"{name} has another size", f"sizeof ({name}) == sizeof ({old(name)})"
    for field in fields:
        yield (f"{name}.{field} is gone or has moved",
               f"__builtin_offsetof ({name}, {field}) == __builtin_offsetof ({old(name)}, {field})")
        yield (f"{name}.{field} is gone or has another type",
               same_type(f"&(({name} *) 0)->{field}", f"&(({old(name)} *) 0)->{field}"))


def header_faults(header: Path) -> list[str]:
    released = uncommented(RELEASED)
    source = f'#include "{header.resolve()}"\n{old(released)}\n'
    # Each meaning poses as a file name, so that the compiler gives it with any kind of error.
    for meaning, condition in conditions(released, uncommented(header)):
        source += f'#line 1 "changed: {meaning}"\n_Static_assert ({condition}, "");\n'
    compiler = shlex.split(os.environ.get("CC", "cc"))
    done = subprocess.run([*compiler, "-fsyntax-only", "-w", "-xc", "-"], input=source, text=True,
                          capture_output=True)
    if done.returncode == 0:
        return []
    meanings = re.findall(r"^changed: ([^:]*):1:", done.stderr, re.M)
    return [f"{header}: {meaning}" for meaning in dict.fromkeys(meanings)] or [done.stderr]


def library_faults(library: Path) -> Iterator[str]:
    done = subprocess.run(["readelf", "--wide", "--dynamic", "--dyn-syms", library], text=True,
                          capture_output=True, env={**os.environ, "LC_ALL": "C"})
    if done.returncode:
        yield done.stderr
        return
    if f"soname: [{SONAME}]" not in done.stdout:
        yield f"{library}: the soname is not {SONAME}"
    exported = re.findall(r"FUNC +GLOBAL +DEFAULT +\d+ (\w+)", done.stdout)
    for name in functions(uncommented(RELEASED)):
        if name not in exported:
            yield f"{library}: {name} is not exported"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("header", type=Path, help="dsp/upmix.h")
    parser.add_argument("library", type=Path, help="the libupmix.so that was built from it")
    args = parser.parse_args()
    sys.exit("\n".join([*header_faults(args.header), *library_faults(args.library)]) or 0)


if __name__ == "__main__":
    main()
