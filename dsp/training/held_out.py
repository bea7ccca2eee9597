"""Which recordings the training must not see, by the patterns in held-out.txt."""

import re
from fnmatch import fnmatch
from pathlib import Path

# The recordings to train on, those for the published figures, and those to choose between designs.
PARTS = TRAINING, FIGURES, DESIGN = "training", "figures", "design"


def read_patterns() -> dict[str, str]:
    sections = Path(__file__).with_name("held-out.txt").read_text().split("\n# ----")[1:]
    return {line: part for part, section in zip((FIGURES, DESIGN), sections, strict=True)
            for line in section.splitlines()[1:] if line and not line.startswith("#")}


PATTERNS = read_patterns()


def part_of(path: Path) -> str:
    name = re.sub("[_ ]", "-", str(path.absolute()).lower())
    return next((part for pattern, part in PATTERNS.items() if fnmatch(name, pattern)), TRAINING)


def is_held_out(path: Path) -> bool:
    return part_of(path) != TRAINING
