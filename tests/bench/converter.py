#!/usr/bin/python3
"""The converter on inputs too large for the tests.

The argument is the program. Set UPMIX_BENCH_INPUT to a music file, which is looped. Otherwise it is
noise. This needs 6 GB in the folder for temporary files.
"""

import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import soundfile

FFMPEG = "ffmpeg -nostdin -v error -y"
SUBTITLES = {"mkv": "srt", "mp4": "mov_text"}


def run(command: str) -> float:
    """Peak megabytes."""
    process = subprocess.Popen(command.split(), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    errors = process.stderr.read() if process.stderr else b""
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}: {errors.decode()}")
    return usage.ru_maxrss / 1000


def report_memory(program: Path) -> None:
    Path("words.srt").write_text("1\n00:00:01,000 --> 00:00:02,000\nWords\n")
    run(f"{FFMPEG} -f lavfi -i testsrc2=s=320x180:r=24 -i song.wav -i words.srt -t 60"
        " -c:v libx264 -preset veryfast -c:a ac3 minute.mkv")
    for source, out in (("mkv", "mkv"), ("mp4", "mkv"), ("mp4", "mp4")):
        found = []
        for minutes in (12, 120):
            run(f"{FFMPEG} -stream_loop {minutes - 1} -i minute.mkv -c copy"
                f" -c:s {SUBTITLES[source]} film.{source}")
            found.append(run(f"{program} --force film.{source} ours.{out}"))
        peer = run(f"{FFMPEG} -i film.{source} -c copy -c:s {SUBTITLES[out]} ours.{out}")
        os.remove(f"ours.{out}")
        print(f"- From .{source} to .{out}, a film of 12 minutes takes {found[0]:.0f} MB and one"
              f" of two hours {found[1]:.0f} MB. FFmpeg takes {peer:.0f} MB only to copy that.",
              flush=True)


def checksum(command: str) -> str:
    with subprocess.Popen(command.split(), stdout=subprocess.PIPE) as process:
        assert process.stdout
        digest = hashlib.md5()
        while block := process.stdout.read(1 << 20):
            digest.update(block)
    assert process.returncode == 0, command
    return digest.hexdigest()


def check_large_wav(program: Path) -> None:
    """Surround passes bit for bit, so each reader must find what went in."""
    source = (f"{FFMPEG} -stream_loop 12 -i song.wav -c:a pcm_s24le -af pan=7.1|"
              + "|".join(f"c{c}={1 - c / 10}*c{c % 2}" for c in range(8)))
    with subprocess.Popen(f"{source} -f wav -".split(), stdout=subprocess.PIPE) as pipe:
        subprocess.run([program, "--quiet", "-", "large.wav"], stdin=pipe.stdout, check=True)
    size = os.path.getsize("large.wav")
    wanted = checksum(f"{source} -f s24le -")
    assert size > 2 ** 32 and wanted == checksum(f"{FFMPEG} -i large.wav -f s24le -")
    digest = hashlib.md5()
    for block in soundfile.blocks("large.wav", 1 << 16, dtype="int32"):
        digest.update(block.astype("<i4").view("u1").reshape(-1, 4)[:, 1:].tobytes())
    assert wanted == digest.hexdigest()
    with subprocess.Popen([program, "--quiet", "large.wav", "-"], stdout=subprocess.PIPE) as pipe:
        again = subprocess.check_output(f"{FFMPEG} -i - -c copy -f md5 -".split(), text=True,
                                        stdin=pipe.stdout)
    assert pipe.returncode == 0 and wanted in again
    print(f"- FFmpeg, libsndfile and the converter read its {size / 1e9:.1f} GB WAV back exactly.")


def main() -> None:
    program = Path(sys.argv[1]).absolute()
    music = os.environ.get("UPMIX_BENCH_INPUT")
    with tempfile.TemporaryDirectory() as folder:
        if music:
            os.symlink(os.path.abspath(music), f"{folder}/music")
        os.chdir(folder)
        source = ("-stream_loop -1 -i music" if music else "-filter_complex"
                  " anoisesrc=c=pink:s=1:a=0.2[l];anoisesrc=c=pink:s=2:a=0.2[r];[l][r]amerge")
        run(f"{FFMPEG} {source} -t 300 -ar 48000 -ac 2 song.wav")
        report_memory(program)
        check_large_wav(program)


if __name__ == "__main__":
    main()
