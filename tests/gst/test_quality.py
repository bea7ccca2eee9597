"""The quality report's measures against mathematics, and the voice estimate on a voice that
played no part in training: the one that names the speakers in alsa-utils."""

import subprocess
from pathlib import Path

import numpy as np
import tap

import measures
import soundfile
from launch import gstreamer
from media import music
from library import decibels, si_sdr

RANDOM = np.random.default_rng(1)
VOICE = np.concatenate([soundfile.read(path)[0] for path in
                        sorted(Path("/usr/share/sounds/alsa").glob("*_*.wav"))])[:, None] * [1, 1]


def test_hes_measures_give_his_table_for_pca():
    k, ratio = 3, 0.8
    primary = RANDOM.standard_normal((200000, 1)) * [1, k]
    ambience = RANDOM.standard_normal((200000, 2)) * np.sqrt((1 + k * k) * (1 - ratio) / ratio / 2)
    estimate = (primary + ambience) @ np.outer([1, k], [1, k]) / (1 + k * k)
    found = measures.measure(estimate, primary, ambience)
    for name, wanted in (("ESR", -9.03), ("LSR", -9.03), ("ICLD", 0), ("ICTD", 0), ("ICC", 0)):
        assert abs(found[name] - wanted) < 0.05, found
    assert found["DSR"] < -40 and abs(found["ETSC"] - np.sqrt(2 * ratio / (1 + ratio))) < 0.005
    found = measures.measure(primary + ambience - estimate, ambience, primary)
    assert abs(found["ISR"] - 10 * np.log10(0.09)) < 0.1 and found["LSR"] < -40, found
    assert abs(found["DSR"] - 10 * np.log10((0.01 + 0.81) / 2)) < 0.1, found


def test_a_blip_is_counted_and_noise_has_none():
    noise = 0.01 * RANDOM.standard_normal((48000, 2))
    blip = noise.copy()
    blip[20000:22048, 0] += 0.02 * np.hanning(2048) * np.sin(np.arange(2048))
    assert not measures.blips(noise / 3, noise).any() and measures.blips(blip, noise).all()


def chords(frames):
    """Plucked strings, each somewhere else."""
    x, time = np.zeros((frames, 2)), np.arange(48000) / 48000
    for start in range(0, frames - 48000, 6000):
        pitch, angle = 110 * 2 ** (RANDOM.integers(30) / 12), RANDOM.uniform(0.3, 1.27)
        note = sum(np.sin(2 * np.pi * n * pitch * time) * np.exp(-(4 + n) * time) / n
                   for n in range(1, 12))
        x[start:start + 48000] += np.outer(note, [np.cos(angle), np.sin(angle)])
    return x * VOICE.std() / x.std() / 2


def test_dialogue_gain_raises_a_voice_and_not_the_music():
    band, element = chords(len(VOICE)), "audioupmix layout=stereo dialogue-gain=9"
    mix = VOICE / 4 + band / 2
    assert si_sdr(gstreamer(element, mix), VOICE) - si_sdr(mix, VOICE) > 4
    assert decibels(gstreamer(element, band / 2), band / 2) < 1.5
    assert 7 < decibels(gstreamer(element, VOICE[:, :1] / 8), VOICE[:, :1] / 8) < 9.1


def test_automatic_steering_lowers_the_rears_for_speech():
    noise = RANDOM.standard_normal(VOICE.shape) * VOICE.std() / 2.5
    out = gstreamer("audioupmix steering=auto", np.tile(VOICE + noise, (2, 1)) / 4)[-len(VOICE):]
    assert abs(decibels(out[:, 4:], out[:, :3]) + 14.5) < 1


def test_the_report_prints_its_tables_and_draws_its_plot():
    decay = np.exp(-np.arange(20000) / 4000)[:, None]
    for kind, x in {"voice": VOICE, "instrument": chords(200000), "music": music(3),
                    "ambience": 0.1 * RANDOM.standard_normal((400000, 2)),
                    "room": 0.1 * RANDOM.standard_normal((20000, 2)) * decay}.items():
        Path("recordings", kind).mkdir(parents=True)
        soundfile.write(f"recordings/{kind}/one.flac", x, 48000)
    table = subprocess.check_output([tap.ROOT / "tests/quality/report.py", "recordings",
                                     "--scenes=1", "--methods", "neural", "ffmpeg"], text=True)
    neural, peer = (float(row.split("|")[2]) for row in table.strip().splitlines()[-2:])
    assert neural > peer + 3 and Path("quality.png").read_bytes().startswith(b"\x89PNG"), table


tap.main(globals())
