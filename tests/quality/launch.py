"""Arrays through gst-launch and FFmpeg. Sounds are (frames, channels)."""

import shlex
import subprocess

import numpy as np

RATE = 48000


def pipe(command: list[str], x: np.ndarray) -> np.ndarray:
    done = subprocess.run(command, input=x.astype("<f4").tobytes(), stdout=subprocess.PIPE,
                          check=True)
    return np.frombuffer(done.stdout, "<f4").astype(float)


def gstreamer(elements: str, x: np.ndarray, rate: int = RATE, mask: int = 0) -> np.ndarray:
    """Without a mask, six channels are 5.1 and eight are 7.1."""
    parser = (f"audio/x-raw,format=F32LE,layout=interleaved,rate={rate},channels={x.shape[1]},"
              f"channel-mask=(bitmask){mask:#x} ! rawaudioparse use-sink-caps=true" if mask else
              f"rawaudioparse pcm-format=f32le sample-rate={rate} num-channels={x.shape[1]}")
    line = (f"gst-launch-1.0 -q fdsrc blocksize=65536 ! {parser} ! {elements}"
            " ! audio/x-raw,format=F32LE ! fdsink")
    return pipe(shlex.split(line), x).reshape(len(x), -1)


def ffmpeg(filters: str, x: np.ndarray, channels: int, delay: int = 0) -> np.ndarray:
    """`delay` is what the filter adds and does not take out."""
    line = f"ffmpeg -v error -f f32le -ar {RATE} -ac {x.shape[1]} -i - -af {filters} -f f32le -"
    out = pipe(line.split(), np.pad(x, ((0, 2 * delay), (0, 0)))).reshape(-1, channels)
    return out[delay:delay + len(x)]


def fold_down(x: np.ndarray) -> np.ndarray:
    """ITU-R BS.775, from 3.0 or 5.1."""
    others: np.ndarray = x[:, 2:3] + (x[:, 4:] if x.shape[1] == 6 else 0)
    return x[:, :2] + np.sqrt(0.5) * others
