"""The sounds to train on, decoded or made once, and kept in a cache.

    voice       dry speech              singing   dry singing
    sung        from the vocoder        vocals    stereo stems of singers, with their effects
    crooned     the same, softly        belted    the same, on long notes with vibrato
    instrument  dry and mono            stem      stereo stems of instruments
    part        of one ensemble         solo      a line of one instrument
    held        its long notes          tone      of an oscillator
    drone       of a made-up instrument
    effect      of a film               ambience  stereo
    room        impulse responses       music     finished, and without voices

A `solo` and a `held` note have as much vibrato as singers. A `plain solo` and a `plain held` have
as little as most players.
"""

import functools
import hashlib
import itertools
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import downloads
import melody
import numpy as np
import phrases
import sounds
import sources
import synthetic
import vocoder
from held_out import is_held_out
from numpy.random import Generator
from synthetic import RATE

NEEDED = ("voice", "instrument", "ambience", "music")
TONES = 300
PHRASES = 24  # of each instrument whose notes were recorded
# The kind that the vocoder makes, from which kind, by which function, of how many seconds, and
# how many times.
VOCODED: list[tuple[str, str, Callable[..., np.ndarray], int, int]] = [
    ("sung", "voice", vocoder.sing, 4, 420), ("sung", "singing", vocoder.transpose, 10, 100),
    ("solo", "solo", vocoder.copy, 8, 100),
    ("crooned", "voice", functools.partial(vocoder.sing, style="soft"), 4, 600),
    ("belted", "voice", functools.partial(vocoder.sing, style="long"), 2, 220)]
VIBRATOS = {"": melody.ANY, "plain ": melody.SHALLOW}


def names_of(files: list[Path]) -> list[tuple[str, int]]:
    return [(path.name, path.stat().st_size) for path in files]


class Corpus:
    """Sounds as (channels, frames), by kind and then by origin."""

    def __init__(self, folders: list[Path], cache: Path, public: bool) -> None:
        self.cache = cache / "decoded"
        self.cache.mkdir(parents=True, exist_ok=True)
        self.sounds: dict[str, dict[str, list[np.ndarray]]] = defaultdict(lambda: defaultdict(list))
        self.seen: set[str] = set()
        for folder in folders:
            for kind in sounds.LONGEST:
                for path in downloads.sound_files(folder / kind):
                    self.add_files(kind, str(folder), [path])
        if public:
            for kind, origin, files in sources.recordings(cache):
                self.add_files(kind, origin, files)
            for origin, font in sources.sound_fonts(cache).items():
                self.add_font(origin, font)
            self.add_vocoded()
            for index in range(TONES):
                self.add("tone", "oscillators", index,
                         lambda random: synthetic.tones(random, 6 * RATE)[None])
                self.add("drone", "oscillators", index, phrases.drone)
        for kind in NEEDED:
            if not self.has(kind):
                raise SystemExit(f"no recordings of the kind '{kind}': name a folder with"
                                 f" a subfolder {kind}/, or use the public sources")

    def add(self, kind: str, origin: str, key: object, make: Callable[..., np.ndarray],
            *arguments: Any) -> None:
        """Unless the cache has the key, calls make() with a generator that the key seeds."""
        name = hashlib.sha256(repr((kind, key)).encode()).hexdigest()[:16]
        if name in self.seen:
            return
        self.seen.add(name)
        path, partial = self.cache / f"{name}.npy", self.cache / f"{name}.partial.npy"
        if not path.exists():
            x = make(np.random.default_rng(int(name, 16)), *arguments)
            np.save(partial, (x / np.abs(x).max(initial=1e-9)).astype("f2"))
            partial.replace(path)
        x = np.asarray(np.load(path, mmap_mode="r"))
        if x.shape[1] > (RATE // 10 if kind == "room" else 2 * RATE) and x[0, ::7].any():
            self.sounds[kind][origin].append(x)

    def add_files(self, kind: str, origin: str, files: list[Path]) -> None:
        files = [path for path in files if not is_held_out(path)]
        if kind == "notes":
            for index, (prefix, depths) in itertools.product(range(PHRASES), VIBRATOS.items()):
                key = names_of(files), index
                self.add(prefix + "solo", origin, key, phrases.from_notes, files, depths)
                self.add(prefix + "held", origin, key, phrases.held_notes, files, depths)
        else:
            self.add(kind, origin, names_of(files),
                     lambda _: sounds.join(kind, files, only_clean=origin == sources.COMMON_VOICE))

    def add_font(self, origin: str, font: Path) -> None:
        for index, program in enumerate(synthetic.PROGRAMS):
            self.add("part", origin, (origin, index),
                     lambda random: synthetic.play(random, program, font)[None])
        for program, (prefix, depths) in itertools.product(phrases.PROGRAMS, VIBRATOS.items()):
            for kind in "solo", "held":
                self.add(prefix + kind, origin, (origin, program), phrases.from_font, program, font,
                         kind == "held", depths)

    def add_vocoded(self) -> None:
        random = np.random.default_rng(0)
        for kind, source, function, seconds, count in VOCODED:
            picked = [self.pick(random, source)[0] for _ in range(count)]
            for x in picked:
                x = x[random.integers(max(1, len(x) - seconds * RATE)):][:seconds * RATE]
                self.add(kind, f"vocoded {source}", hashlib.sha256(x.tobytes()).digest(),
                         function, x)

    def has(self, kind: str) -> bool:
        return bool(self.sounds.get(kind))

    def pick(self, random: Generator, kind: str) -> np.ndarray:
        """Origins, and their recordings, count by the root of their length: none swamps."""
        def choose(items: list[Any], lengths: list[int]) -> Any:
            weights = np.sqrt(lengths)
            return items[random.choice(len(items), p=weights / weights.sum())]

        origins = list(self.sounds[kind].values())
        origin = choose(origins, [sum(x.shape[1] for x in each) for each in origins])
        return choose(origin, [x.shape[1] for x in origin])

    def describe(self) -> str:
        return "\n".join(
            f"{kind:11}{len(each):4} {sum(x.shape[1] for x in each) / RATE / 60:6.1f} min  {origin}"
            for kind, origins in self.sounds.items() for origin, each in origins.items())
