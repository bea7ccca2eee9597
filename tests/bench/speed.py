#!/usr/bin/python3
"""Whole-process CPU time beside FFmpeg's, on five minutes of 48 kHz float.

Set UPMIX_BENCH_INPUT to a music file, which is looped. Otherwise it is noise.
"""

import os
import subprocess
import tempfile
from pathlib import Path

SECONDS = 300
RUNS = 3


def measure(command: str) -> tuple[float, float]:
    """The least CPU seconds, and the least peak megabytes, of a few runs."""
    runs = []
    for _ in range(RUNS):
        process = subprocess.Popen(command.split())
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"failed: {command}")
        runs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000))
    return min(r[0] for r in runs), min(r[1] for r in runs)


def make_input(path: Path) -> None:
    music = os.environ.get("UPMIX_BENCH_INPUT")
    noise = "anoisesrc=c=pink:s=1:a=0.2[l];anoisesrc=c=pink:s=2:a=0.2[r];[l][r]amerge"
    source = ["-stream_loop", "-1", "-i", music] if music else ["-filter_complex", noise]
    output = f"-t {SECONDS} -ar 48000 -ac 2 -c:a pcm_f32le".split()
    subprocess.run(["ffmpeg", "-v", "error", *source, *output, path], check=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stereo.wav")
        make_input(path)
        peer, _ = measure(f"ffmpeg -nostdin -v error -i {path} -af surround -f null -")
        seconds, megabytes = measure(
            f"gst-launch-1.0 -q filesrc location={path} ! wavparse"
            " ! audioupmix method=geometric layout=5.1 ! fakesink")
        print(f"surround {peer:.2f} s; geometric {seconds:.3f} s,"
              f" {peer / seconds:.1f} times as fast, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
