"""Loud masters through gst-launch, as other programs' meters read them."""

import re
import subprocess

import numpy as np
import tap

from launch import fold_down, gstreamer
from library import decibels
from scipy import signal

RANDOM = np.random.default_rng(1)
WHITE = RANDOM.standard_normal((96000, 2))
TREBLE = signal.sosfilt(signal.butter(8, 0.75, "high", output="sos"), WHITE, axis=0)
LEVELS = np.repeat(10 ** RANDOM.uniform(-1, 0.2, 192), 500)[:, None]
MASTERS = {name: np.clip(x, -1, 1) for name, x in {
    "white": WHITE, "centred": 3 * WHITE[:, [0, 0]], "treble": 2 * TREBLE,
    "bursts": LEVELS * WHITE}.items()}


def ffmpeg_true_peak(x, rate):
    """By ebur128, whose summary has too few digits."""
    text = subprocess.check_output(
        f"ffmpeg -v error -f f32le -ar {rate} -ac {x.shape[1]} -i -"
        " -af ebur128=peak=true:metadata=1,ametadata=print:file=- -f null -".split(),
        input=x.astype("<f4").tobytes()).decode()
    return 20 * np.log10(max(map(float, re.findall(r"true_peaks_ch\d=(\S+)", text))))


def test_the_true_peak_holds_in_ffmpegs_meter():
    for rate, settings in ((48000, ""), (48000, "frame-size=512"), (44100, "layout=stereo"),
                           (48000, "@preset=broadcast layout=7.1"), (16000, "")):
        for name, x in MASTERS.items():
            out = gstreamer(f"audioupmix ceiling=-1 true-peak=true {settings}", x, rate)
            peak = ffmpeg_true_peak(out, rate)
            assert -1.5 < peak <= -1, (name, rate, settings, peak)


def test_the_true_peak_holds_where_a_stream_starts_loud():
    """FFmpeg's resampler takes the time before the start to be a mirror of that after it."""
    treble = np.cos(np.pi * np.arange(9600))[:, None] * [1, 1]
    for length in (1, 2, 3, 6):
        for first in (1, 0, -1):
            x = np.zeros((9600, 2))
            x[0], x[1:1 + length] = first, treble[:length]
            for settings in ("layout=stereo", "frame-size=256"):
                out = gstreamer(f"audioupmix ceiling=-1 true-peak=true {settings}", x)
                assert ffmpeg_true_peak(out, 48000) <= -1, (length, first, settings)


def test_the_true_peak_holds_in_meters_of_other_lengths():
    for name, x in MASTERS.items():
        out = gstreamer("audioupmix ceiling=-1 true-peak=true", x)
        for taps, beta in ((12, 5), (20, 5), (32, 7), (64, 9)):
            low_pass = signal.firwin(8 * taps + 1, 1 / 8, window=("kaiser", beta))
            peak = 20 * np.log10(np.abs(signal.resample_poly(out, 8, 1, window=low_pass)).max())
            assert peak <= -1, (name, taps, peak)


def test_clipped_masters_fold_down_exactly():
    time = np.arange(96000)[:, None] / 48000
    tones = np.sin(2 * np.pi * 440 * time) * [1, 0] + 0.3 * np.sin(2 * np.pi * 1000 * time)
    for name, x in {**MASTERS, "tones": np.clip(3 * tones / tones.max(), -1, 1)}.items():
        out = gstreamer("audioupmix", x)
        assert np.abs(out).max() <= 1 and decibels(fold_down(out) - x, x) < -100, name


tap.main(globals())
