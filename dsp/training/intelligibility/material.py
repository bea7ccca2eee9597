"""Passages of words, and what to set them against. Sounds are (channels, frames) at RATE."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import sounds
import sources
import vocoder
from downloads import sound_files
from held_out import TRAINING, part_of
from synthetic import RATE

SPEECH, SONG = "speech", "song"
LONGEST = 15 * RATE
# Those of Common Voice that the recognizer knows well, and the passages to take of each.
LANGUAGES = {"en": 22, "de": 12, "es": 12, "fr": 12, "it": 12, "nl": 8, "pl": 8, "ru": 8,
             "ca": 12, "fi": 6, "tr": 12, "ja": 25, "pt": 25}
CLIPS_A_PASSAGE = 4
VOCODED_LANGUAGES = {"en": 24, "de": 8, "es": 8, "it": 8}
PJS_SONGS = 30
BACKINGS = {
    "music": {
        "wesnoth-1.16-music": "**/music/[a-l]*.ogg", "singularity-music": "**/music/*.ogg",
        "drascula-music": "**/audio/*.ogg", "hedgewars-data": "**/Music/*.ogg",
        "supertux-data": "**/music/[a-f]*/*.ogg", "xmoto-data": "**/Musics/*.ogg",
        "extremetuxracer-data": "**/music/*.ogg", "fretsonfire-songs-muldjord": "**/*g.ogg",
        "fretsonfire-songs-sectoid": "**/*.ogg", "planetblupi-music-ogg": "**/*.ogg",
        "frozen-bubble-data": "**/*zik*.ogg", "hyperrogue-music": "**/music/*.ogg",
        "lincity-ng-data": "**/music/*/*.ogg", "colobot-common-sounds": "**/music/[A-Z]*.ogg"},
    "ambience": {"megaglest-data": "**/tilesets/*/sounds/[rw][ai][in][nd].*",
                 "ufoai-sound": "**/ambience/city_*.ogg"}}


@dataclass
class Passage:
    name: str
    kind: str
    language: str
    group: str  # passages of one group share a singer or a language
    # The voice in the first two channels. The band of its song, if it has one, is in two more.
    load: Callable[[], np.ndarray]
    has_band: bool = False


def level(x: np.ndarray) -> float:
    return float(np.sqrt(np.square(x, dtype=float).mean()) + 1e-12)


def trimmed(x: np.ndarray) -> np.ndarray:
    """Without the silence before and after."""
    powers = np.square(sounds.blocks_of(x, RATE // 20)).mean(axis=(0, 2))
    loud = np.flatnonzero(powers > 0.005 * powers.max())
    return x[:, max(0, loud[0] - 3) * RATE // 20:(loud[-1] + 5) * RATE // 20]


def spoken(files: list[Path]) -> np.ndarray:
    """As many sentences as fit, all at one level."""
    clips = [trimmed(sounds.decode(path)) for path in files]
    fitting = max(1, int(np.searchsorted(np.cumsum([x.shape[1] for x in clips]), LONGEST)))
    return np.concatenate([x / level(x) for x in clips[:fitting]], axis=1)[:, :LONGEST]


def sung(path: Path) -> np.ndarray:
    return trimmed(sounds.decode(path))[:, :LONGEST]


def vocoded(files: list[Path], seed: int) -> np.ndarray:
    random = np.random.default_rng(seed)
    phrases = [vocoder.sing(random, trimmed(sounds.decode(path))[0]) for path in files]
    return np.concatenate([x / level(x) for x in phrases if x.size], axis=1)[[0, 0], :LONGEST]


def summed(files: list[Path]) -> np.ndarray:
    total: np.ndarray = np.zeros((2, 300 * RATE), "f4")
    for path in files:
        x = sounds.decode(path, 300)[:, :total.shape[1]]
        total[:, :x.shape[1]] += x
    return total


class Material:
    """By the part of held-out.txt that each recording is in."""

    def __init__(self, cache: Path) -> None:
        self.cache = cache
        self.passages: dict[tuple[str, str], list[Passage]] = defaultdict(list)
        self.backings: dict[tuple[str, str], list[list[Path]]] = defaultdict(list)
        for path, passage in (*self.talkers(), *self.singers(), *self.songs()):
            self.passages[part_of(path), passage.kind].append(passage)
        for kind, files in self.recordings():
            self.backings[part_of(files[0]), kind].append(files)

    def cached(self, key: str, make: Callable[[], np.ndarray]) -> np.ndarray:
        folder = self.cache / "intelligibility"
        path = folder / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.npy"
        if not path.exists():
            folder.mkdir(exist_ok=True)
            x, unfinished = make(), path.with_suffix(f".{os.getpid()}.npy")
            np.save(unfinished, (x / np.abs(x).max(initial=1e-9)).astype("f2"))
            unfinished.replace(path)
        return np.load(path, mmap_mode="r")

    def talkers(self) -> Iterator[tuple[Path, Passage]]:
        folder = sources.folder_of(sources.COMMON_VOICE, self.cache)
        for language, count in LANGUAGES.items():
            clips = sound_files(folder / language)
            for i in range(count):
                name, files = f"{language}-{i}", clips[CLIPS_A_PASSAGE * i:][:CLIPS_A_PASSAGE]
                yield files[0], Passage(name, SPEECH, language, language,
                                        partial(self.cached, name, partial(spoken, files)))
            for i in range(VOCODED_LANGUAGES.get(language, 0)):
                name, files = f"vocoded-{language}-{i}", clips[::-1][2 * i:][:2]
                yield files[0], Passage(name, SONG, language, "vocoded",
                                        partial(self.cached, name, partial(vocoded, files, i)))

    def singers(self) -> Iterator[tuple[Path, Passage]]:
        makam = sound_files(sources.folder_of(sources.MAKAM, self.cache))
        pjs = sound_files(sources.folder_of(sources.PJS, self.cache))[:PJS_SONGS]
        for path in makam + pjs:
            singer, language = ("pjs", "ja") if path in pjs else (path.parent.name, "tr")
            name = f"{singer}-{path.stem}"
            yield path, Passage(name, SONG, language, singer,
                                partial(self.cached, name, partial(sung, path)))

    def songs(self) -> Iterator[tuple[Path, Passage]]:
        """Each stretch where all the voices, or the lead alone, sing for half of the time."""
        for folder in sorted((sources.folder_of(sources.SONGS, self.cache) / "src").iterdir()):
            song, stems = folder.name.split(".")[1].lower(), sound_files(folder)
            band = [path for path in stems if "VOX" not in path.name]
            for name, pattern in (f"{song}-all", "VOX"), (f"{song}-lead", "VOX LEAD"):
                voices = [path for path in stems if pattern in path.name]
                x = self.cached(name, lambda: np.concatenate([summed(voices), summed(band)]))
                powers = np.square(sounds.blocks_of(x[:2], RATE), dtype="f4").mean(axis=(0, 2))
                sings, second = powers > 0.03 * powers.max(), 0
                while second < len(sings):
                    if sings[second] and sings[second:second + LONGEST // RATE].mean() > 0.5:
                        stretch = x[:, max(0, second * RATE - RATE // 2):][:, :LONGEST]
                        yield folder, Passage(f"{name}-{second}", SONG, "en", song,
                                              partial(np.asarray, stretch), has_band=True)
                        second += LONGEST // RATE - 1
                    second += 1

    def recordings(self) -> Iterator[tuple[str, list[Path]]]:
        rows = [(kind, origin, [pattern])
                for kind, origins in BACKINGS.items() for origin, pattern in origins.items()]
        rows += [row for row in sources.FILES if row[0] in ("ambience", "effect", "room")]
        for kind, origin, patterns in rows:
            for pattern in patterns:
                for match in sorted(sources.folder_of(origin, self.cache).glob(pattern)):
                    files = sound_files(match)
                    if files and (kind != "music" or match.stat().st_size > 300000):
                        yield kind, files

    def backing(self, random: np.random.Generator, part: str, kind: str) -> np.ndarray:
        """Only the design has to borrow a kind from the training. It has no ambiences."""
        choices = self.backings.get((part, kind)) or self.backings[TRAINING, kind]
        files = choices[random.integers(len(choices))]
        return self.cached(str(files[0].relative_to(self.cache)),
                           lambda: sounds.join(kind, files))
