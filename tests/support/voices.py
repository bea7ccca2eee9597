"""A singer, a talker and a band that no training has seen: Scratch's singers, ALSA's names of
speakers, and the TimGM6mb sound font."""

from functools import cache
from pathlib import Path

import numpy as np
import tap

import sounds
import synthetic

FONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
# Where the package is not installed, tests/run unpacks it.
VOCALS = Path("/" if Path("/usr/share/scratch").is_dir() else tap.ROOT / "build-check/scratch",
              "usr/share/scratch/Media/Sounds/Vocals")


def recording(path):
    return sounds.decode(Path("/usr/share", path))[0].astype(float)


def at_level(x, level=0):
    return x * 0.04 * 10 ** (level / 20) / x.std()


def panned(x, degrees=45):
    return at_level(np.outer(x, [np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]))


def phrase(*names):
    return np.concatenate([recording(VOCALS / name) for name in names])


@cache
def band(frames, seed=1):
    """Drums, bass, piano, guitar and strings."""
    random = np.random.default_rng(seed)
    return at_level(sum(panned(np.resize(synthetic.play(random, program, FONT), frames), degrees)
                        for program, degrees in ((128, 45), (33, 45), (0, 25), (27, 70), (48, 10))))


SINGER = phrase("Oooo-badada.mp3", "Sing-me-a-song.mp3", "Got-inspiration.mp3")
TALKER = np.concatenate([recording(path)
                         for path in sorted(Path("/usr/share/sounds/alsa").glob("*_*.wav"))])
