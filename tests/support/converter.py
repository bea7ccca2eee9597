"""Runs gst-upmix."""

import json
import os
import subprocess
from pathlib import Path

from media import BUILD, write

PROGRAM = BUILD / "examples/gst-upmix"
# One for each muxer.
SUFFIXES = ("wav", "flac", "opus", "ac3", "aac", "m4a", "mka")


def convert(*arguments, **options):
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, timeout=60,
                          errors="replace", **options)


def succeed(*arguments):
    done = convert("--force", *arguments)
    assert done.returncode == 0, (arguments, done.stderr)
    return done


def analyze(*arguments):
    done = convert("--analyze", "--json", *arguments)
    assert done.returncode == 0 and not done.stderr, done
    return [json.loads(line) for line in done.stdout.splitlines()]


def wav(name, x, layout="stereo", options=""):
    return write(f"{name}.wav", x, layout, f"-c:a pcm_f32le {options}")


def refuse(reason, *arguments, **options):
    before = sorted(os.listdir())
    done = convert(*arguments, **options)
    assert done.returncode in (1, 2) and reason in done.stderr, done
    assert done.stderr.count("\n") == 1 and not done.stdout, done
    assert sorted(os.listdir()) == before
    return done


def through_pipes(source, *arguments, status=0):
    done = subprocess.run([PROGRAM, *arguments], input=Path(source).read_bytes(),
                          capture_output=True, timeout=60)
    assert done.returncode == status, (source, arguments, done.stderr)
    return done
