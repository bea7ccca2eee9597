"""Makes and reads media files with FFmpeg, in a folder that lasts as long as the program."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

BUILD = Path(os.environ["UPMIX_BUILD"])
SCRATCH = tempfile.TemporaryDirectory()
os.chdir(SCRATCH.name)


def ffmpeg(arguments: str, data: bytes = b"") -> bytes:
    return subprocess.run(["ffmpeg", "-v", "error", "-y", *arguments.split()], input=data,
                          stdout=subprocess.PIPE, check=True).stdout


def write(name: str, x: np.ndarray, layout: str = "stereo", options: str = "") -> str:
    ffmpeg(f"-f f32le -ar 48000 -ch_layout {layout} -i - {options} {name}",
           x.astype("<f4").tobytes())
    return name


def probe(name: str) -> dict[str, Any]:
    return json.loads(subprocess.check_output(
        ["ffprobe", *"-v error -of json -show_streams -show_format -i".split(), f"file:{name}"]))


def read(name: str) -> np.ndarray:
    data = ffmpeg(f"-i {name} -map a:0 -c:a pcm_f32be -f au -")
    start, channels = (int.from_bytes(data[at:at + 4], "big") for at in (4, 20))
    return np.frombuffer(data[start:], ">f4").astype("f4").reshape(-1, channels)


def music(seconds: float) -> np.ndarray:
    """A centred tone that comes and goes, over noise."""
    time = np.arange(int(48000 * seconds))[:, None] / 48000
    noise = np.random.default_rng(1).standard_normal((len(time), 2))
    return 0.3 * np.sin(2 * np.pi * 440 * time) * np.sin(2 * time) ** 2 + 0.03 * noise


def song(seconds: float) -> np.ndarray:
    """A real one, with its peak at 0.7. UPMIX_TEST_SONG names another."""
    stems = "/usr/share/games/fretsonfire/data/songs/muldjord/armygeddon"
    source = (f"-i {os.environ['UPMIX_TEST_SONG']}" if "UPMIX_TEST_SONG" in os.environ
              else f"-i {stems}/song.ogg -i {stems}/guitar.ogg -filter_complex amix")
    x = np.frombuffer(ffmpeg(f"{source} -ss 10 -t {seconds} -ar 48000 -ac 2 -f f32le -"), "<f4")
    return x.reshape(-1, 2).astype(float) * 0.7 / float(np.abs(x).max())
