#!/usr/bin/python3
"""Whole-process CPU time beside FFmpeg's, on five minutes of float sound.

The arguments are bench-core and the converter. Set UPMIX_BENCH_INPUT to a music file, which is
looped. Otherwise it is noise. Our runs closely follow one of their peer's, so that a busy spell of
the machine hits both, and the median of the pairs' ratios counts.
"""

import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

SECONDS = 300
ROUNDS = 7
STREAMS = 100
KEMAR = "/usr/share/libmysofa/default.sofa"
FFMPEG = "ffmpeg -nostdin -v error -y"
METHODS = ("geometric", "pca", "ls", "mlls", "mdls", "als", "shifted-pca", "multishift-pca",
           "adaptive-pca", "coherence", "mlp")
PROCESS = "audioupmix surround-input=process"
LADSPA = "ladspa=file=upmix-ladspa:plugin=upmix_5_1"
DEFAULT, MANY = "`audioupmix`", f"each of {STREAMS} in one process"
WIDEST = f"`{PROCESS} layout=7.1.4`"


def in_ffmpeg(filters: str, source: str = "float") -> str:
    """The same work as ours. Left to itself, FFmpeg would add threads and write 16 bits."""
    return f"{FFMPEG} -filter_threads 1 -i {source}.wav -af {filters} -c:a pcm_f32le -f null -"


PEERS = {
    "`surround`": in_ffmpeg("surround"),
    "`aresample`": in_ffmpeg("aresample=ochl=stereo", "5.1"),
    "`dialoguenhance`": in_ffmpeg("dialoguenhance"),
    # At any other rate than the head's, it would resample the stream, which is more work.
    "`sofalizer`, 5.1": in_ffmpeg(f"sofalizer=sofa={KEMAR}", "5.1-44100"),
    "`sofalizer`, 7.1": in_ffmpeg(f"sofalizer=sofa={KEMAR}", "7.1-44100"),
    "`surround` to FLAC": f"{FFMPEG} -i 16-bit.wav -af surround peer.flac",
}


class Row(NamedTuple):
    name: str
    command: str
    peer: str = "`surround`"


class Result(NamedTuple):
    seconds: float
    megabytes: float
    ratio: float  # the peer's seconds over these


def make_inputs() -> None:
    music = os.environ.get("UPMIX_BENCH_INPUT")
    noise = "anoisesrc=c=pink:s=1:a=0.2[l];anoisesrc=c=pink:s=2:a=0.2[r];[l][r]amerge"
    source = ["-stream_loop", "-1", "-i", music] if music else ["-filter_complex", noise]
    ffmpeg = FFMPEG.split()
    subprocess.run([*ffmpeg, *source, *f"-t {SECONDS} -ar 48000 -ac 2".split(),
                    *"-c:a pcm_f32le float.wav".split()], check=True)
    # A bed of left and right, and six objects made from other moments of the same.
    delays = "|".join(f"{1500 * i}" for i in range(8))
    spread = "pan=7.1|" + "|".join(f"c{i}=c{i % 2}" for i in range(8))
    ring = [0, 1, 7, 5, 4, 6]
    objects = "pan=7.1|" + "|".join(
        f"c{c}=0.3*c2+0.4*c{c}+0.4*c{ring[i - 1]}" for i, c in enumerate(ring))
    film = "pan=5.1|c0=0.5*c0|c1=0.5*c1|c2=0.25*c0+0.25*c1|c3=0.05*c0|c4=0.25*c0|c5=0.25*c1"
    for options in ("-c:a pcm_s16le 16-bit.wav", "-f f32le float.raw",
                    f"-t {SECONDS // 10} -c:a pcm_f32le short.wav",
                    "-t 0.05 -c:a pcm_f32le brief.wav",
                    f"-af {film},adelay=0|0|3000|0|7000|7000 -t {SECONDS} -c:a pcm_f32le 5.1.wav",
                    f"-af {spread},adelay={delays},{objects} -t {SECONDS} -c:a pcm_f32le 7.1.wav"):
        subprocess.run([*ffmpeg, "-i", "float.wav", *options.split()], check=True)
    for layout in "5.1", "7.1":
        subprocess.run(f"{FFMPEG} -i {layout}.wav -ar 44100 -c:a pcm_f32le {layout}-44100.wav"
                       .split(), check=True)


@contextmanager
def workplace() -> Iterator[None]:
    """Changes to a temporary folder that has the inputs."""
    # Where OpenBLAS is installed, FFmpeg loads it, and its idle threads spin for a while.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if "UPMIX_BENCH_INPUT" in os.environ:
        os.environ["UPMIX_BENCH_INPUT"] = os.path.abspath(os.environ["UPMIX_BENCH_INPUT"])
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        make_inputs()
        yield


def launch(element: str, source: str = "float", streams: int = 1) -> str:
    return "gst-launch-1.0 -q" + streams * (
        f" filesrc location={source}.wav ! wavparse ! {element} ! fakesink")


def in_buffers(element: str, frames: int) -> str:
    return (f"gst-launch-1.0 -q filesrc location=float.raw blocksize={8 * frames}"
            " ! audio/x-raw,format=F32LE,layout=interleaved,rate=48000,channels=2"
            f" ! {element} ! fakesink")


def run(command: str) -> tuple[float, float]:
    """CPU seconds, and peak megabytes."""
    with open("float.raw") as raw:
        _, status, usage = os.wait4(subprocess.Popen(command.split(), stdin=raw).pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def measure(rows: list[Row]) -> dict[str, Result]:
    """The medians of the rows and of their peers. One run of a peer serves the rows after it, until
    they have taken half as long."""
    found: dict[str, list[Result]] = defaultdict(list)
    for _ in range(ROUNDS):
        last, since = "", 0.0
        for name, command, peer in rows:
            if peer != last or since > found[peer][-1].seconds / 2:
                found[peer].append(Result(*run(PEERS[peer]), 1))
                last, since = peer, 0
            seconds, megabytes = run(command)
            found[name].append(Result(seconds, megabytes, found[peer][-1].seconds / seconds))
            since += seconds
    return {name: Result(*(median(column) for column in zip(*results)))
            for name, results in found.items()}


def element(line: str, source: str = "float", peer: str = "`surround`") -> Row:
    return Row(f"`{line}`", launch(line, source), peer)


def rows_of_table(core: Path, converter: Path) -> list[Row]:
    return [
        element("audioupmix"),
        *(element(f"audioupmix method={method}") for method in METHODS),
        *(element(f"audioupmix {setting}") for setting in (
            "dialogue-gain=6", "@preset=broadcast", "frame-size=512", "align=true",
            "layout=7.1.4")),
        Row(MANY, launch("audioupmix", "short", STREAMS)),
        element(f"{PROCESS} layout=7.1.4", "5.1"),
        element("audiounmix common-gain=-6", "7.1"),
        element("audiointelligibility"),
        Row("FFmpeg with our LADSPA plugin", in_ffmpeg(LADSPA)),
        element("identity"),
        Row("reading the file, and FFTW alone", f"{core} floor"),
        *(element(f"{PROCESS} layout=stereo{more}", "5.1", "`aresample`")
          for more in ("", " dialogue-gain=9")),
        element("audiocenter gain=6", peer="`dialoguenhance`"),
        *(Row(f"`audiobinaural`, {layout}",
              launch(f"audiobinaural sofa={KEMAR}", f"{layout}-44100"), f"`sofalizer`, {layout}")
          for layout in ("5.1", "7.1")),
        Row("`gst-upmix`, WAV to FLAC", f"{converter} --quiet --force 16-bit.wav ours.flac",
            "`surround` to FLAC")]


def print_table(rows: list[Row], found: dict[str, Result]) -> None:
    print("| | CPU s | MB | times as fast | as FFmpeg's |\n" + "| --- " * 5 + "|")
    print("| FFmpeg's `surround` | {:.2f} | {:.0f} | | |".format(*found["`surround`"]))
    for name, _, peer in rows:
        seconds, megabytes, ratio = found[name]
        if name == MANY:  # Each has a tenth of the length, and counts for what it adds.
            seconds, ratio = seconds * 10 / STREAMS, ratio * STREAMS / 10
            megabytes = (megabytes - found["short"].megabytes) / (STREAMS - 1)
        print(f"| {name} | {seconds:.2f} | {megabytes:.{1 if megabytes < 10 else 0}f} |"
              f" {ratio:.1f} | {peer} |")


def print_comparisons(found: dict[str, Result]) -> None:
    time = {name: result.seconds for name, result in found.items()}
    for what, name in (("5.1 to 7.1.4", WIDEST), ("16-bit in and out", "16-bit"),
                       ("`frame-size=512`", "`audioupmix frame-size=512`")):
        print(f"- {what} takes {time[name] / time[DEFAULT]:.2f} times as long as the default.")
    small, large = (time[f"audioupmix {n}"] - time[f"identity {n}"] for n in (64, 4096))
    print(f"- Over `identity`, buffers of 64 frames take {small / large:.2f} times as long as"
          " buffers of 4096.")
    growth = (time[DEFAULT] - time["brief"]) / (time["short"] - time["brief"])
    print(f"- Beyond start-up, ten times the length takes {growth:.1f} times as long, and"
          f" {found[DEFAULT].megabytes / found['short'].megabytes:.2f} times the memory.")


def print_core(core: Path) -> None:
    figures = {name: [float(x) for x in subprocess.check_output([core, name]).split()[1:]]
               for name in ("neural", *METHODS, "audiocenter", "audiounmix")}
    most = [max(column) for column in zip(*figures.values())]
    for what, (size, first, _, slowest) in (
            ("of the default", figures["neural"]), ("of any method or element, at most,", most)):
        print(f"- One core {what} takes {size:.0f} kB, gives its first output after {first:.1f} ms,"
              f" and needs {slowest:.2f} % of a hop's time for its slowest hop.")


def main() -> None:
    core, converter = (Path(name).absolute() for name in sys.argv[1:])
    rows = rows_of_table(core, converter)
    with workplace():
        found = measure(rows + [
            *(Row(source, launch("audioupmix", source)) for source in ("16-bit", "short", "brief")),
            *(Row(f"{name} {frames}", in_buffers(name, frames))
              for name in ("audioupmix", "identity") for frames in (64, 4096))])
    print_table(rows, found)
    print()
    print_comparisons(found)
    print_core(core)


if __name__ == "__main__":
    main()
