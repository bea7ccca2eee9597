#!/usr/bin/python3
"""Whole-process CPU time beside FFmpeg's, on five minutes of 48 kHz float.

Set UPMIX_BENCH_INPUT to a music file, which is looped. Otherwise it is noise. Each run of ours
follows one of its peer, so that a busy spell of the machine hits both, and the median of the pairs'
ratios counts.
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

SECONDS = 300
ROUNDS = 7
# The same work as ours: left to itself, FFmpeg would add threads and convert its output to 16 bits.
PEER = "ffmpeg -nostdin -v error -filter_threads 1 -i {}.wav -af {} -c:a pcm_f32le -f null -"
# The peers by name, each with its input and its filter.
PEERS = {name: (source, name) for name, source in (
    ("surround", "float"), ("dialoguenhance", "float"), ("aresample=ochl=stereo", "5.1"))}
METHODS = ("neural", "geometric", "pca", "ls", "mlls", "mdls", "als", "shifted-pca",
           "multishift-pca", "adaptive-pca", "coherence", "mlp")
PROCESS = "audioupmix surround-input=process"
# These run in FFmpeg, just as their peer does. It reads this file in blocks of 512 frames, and
# `surround` gathers those into blocks of 2048.
LADSPA = "ladspa=file=upmix-ladspa:plugin=upmix_5_1"
IN_FFMPEG = {"FFmpeg with our `upmix_5_1`": LADSPA,
             "the same, in blocks of 2048": f"asetnsamples=2048:p=0,{LADSPA}"}
# What to run, the name under which bench-core knows it, its peer, and its input.
ROWS = [(f"audioupmix method={method}", method, "surround", "float") for method in METHODS] + [
    ("audioupmix dialogue-gain=6", "", "surround", "float"),
    ("audioupmix @preset=broadcast", "", "surround", "float"),
    ("audioupmix frame-size=512", "", "surround", "float"),
    ("audioupmix align=true", "", "surround", "float"),
    ("audioupmix layout=7.1.4", "", "surround", "float"),
    (f"{PROCESS} layout=stereo", "", "aresample=ochl=stereo", "5.1"),
    (f"{PROCESS} layout=stereo dialogue-gain=9", "", "aresample=ochl=stereo", "5.1"),
    (f"{PROCESS} layout=7.1.4", "", "surround", "5.1"),
    ("audiocenter gain=6", "audiocenter", "dialoguenhance", "float"),
    ("audiounmix common-gain=-6", "audiounmix", "surround", "7.1"),
    ("identity", "", "surround", "float"),
]


def make_inputs() -> None:
    music = os.environ.get("UPMIX_BENCH_INPUT")
    noise = "anoisesrc=c=pink:s=1:a=0.2[l];anoisesrc=c=pink:s=2:a=0.2[r];[l][r]amerge"
    source = ["-stream_loop", "-1", "-i", music] if music else ["-filter_complex", noise]
    ffmpeg = ["ffmpeg", "-nostdin", "-v", "error"]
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


def launch(element: str, source: str = "float") -> str:
    return f"gst-launch-1.0 -q filesrc location={source}.wav ! wavparse ! {element} ! fakesink"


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


def measure(commands: dict[str, tuple[str, str]],
            peers: dict[str, tuple[str, str]]) -> list[dict[str, float]]:
    """Takes a command and the name of its peer, if any. Gives the medians of the CPU seconds, of
    the peak megabytes, and of the peer's seconds over the command's."""
    found: list[dict[str, list[float]]] = [defaultdict(list) for _ in range(3)]
    seconds, megabytes, ratios = found

    def record(name: str, command: str) -> float:
        time, memory = run(command)
        seconds[name].append(time)
        megabytes[name].append(memory)
        return time

    for _ in range(ROUNDS):
        for name, (command, peer) in commands.items():
            if peer:
                ratios[name].append(record(peer, PEER.format(*peers[peer])) / record(name, command))
            else:
                record(name, command)
    return [{name: median(values) for name, values in each.items()} for each in found]


def report(core: Path) -> None:
    time, memory, ratio = measure({
        **{element: (launch(element, source), peer) for element, _, peer, source in ROWS},
        **{source: (launch("audioupmix", source), "") for source in ("16-bit", "short", "brief")},
        **{f"{element} {frames}": (in_buffers(element, frames), "")
           for element in ("audioupmix", "identity") for frames in (64, 4096)},
        **{name: (PEER.format("float", chain), "surround") for name, chain in IN_FFMPEG.items()},
        "floor": (f"{core} floor", "surround")}, PEERS)

    print(f"The peer is `{PEER.format('INPUT', 'FILTER')}`.\n")
    print("| | CPU s | times as fast | process MB | core kB | first output, ms | slowest hop |")
    print("| --- " * 7 + "|")
    for peer in PEERS:
        print(f"| FFmpeg's `{peer}` | {time[peer]:.2f} | 1 | {memory[peer]:.0f} | | | |")
    for element, name, _, _ in ROWS:
        inside = "| |"
        if name:
            _, size, first, _, slowest = subprocess.check_output([core, name], text=True).split()
            inside = f"{size} | {float(first):.1f} | {float(slowest):.2f} %"
        print(f"| `{element}` | {time[element]:.3f} | {ratio[element]:.1f} |"
              f" {memory[element]:.0f} | {inside} |")
    for name in IN_FFMPEG:
        print(f"| {name} | {time[name]:.3f} | {ratio[name]:.1f} | {memory[name]:.0f} | | | |")
    print(f"| reading and FFTW alone | {time['floor']:.3f} | {ratio['floor']:.1f} | | | | |\n")

    usual = ROWS[0][0]
    small, large = (time[f"audioupmix {n}"] - time[f"identity {n}"] for n in (64, 4096))
    widest = ratio[usual] / ratio[f"{PROCESS} layout=7.1.4"]
    print(f"- 5.1 to 7.1.4 takes {widest:.2f} times as long as stereo to 5.1.")
    print(f"- 16-bit in and out takes {time['16-bit'] / time[usual]:.2f} times as long as float.")
    print(f"- Over `identity`, buffers of 64 frames take {small / large:.2f} times as long as"
          " buffers of 4096.")
    growth = (time[usual] - time["brief"]) / (time["short"] - time["brief"])
    print(f"- Beyond start-up, ten times the length takes {growth:.1f} times as long, and"
          f" {memory[usual] / memory['short']:.2f} times the memory.")


def main() -> None:
    core = Path(sys.argv[1]).absolute()
    with workplace():
        report(core)


if __name__ == "__main__":
    main()
