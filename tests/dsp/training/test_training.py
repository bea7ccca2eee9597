"""The C networks against the models that were trained, and the training program itself."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
import tap

import mlp
import native
import neural
import reference
import torch
import weights
from launch import gstreamer
from network import MinGru
from spectra import inverse_stft, stft


def scene(rate):
    """A stuttering buzz off the centre, over noise, after a moment of silence."""
    random, time = np.random.default_rng(1), np.arange(2 * rate) / rate
    buzz = (170 * time + 3 * np.sin(9 * time)) % 1 - 0.5
    x = np.outer(buzz * (np.sin(20 * time) > 0), [0.3, 0.22])
    x += 0.02 * random.standard_normal(x.shape)
    x[:rate // 10] = 0
    return x


def error(found, wanted):
    return 10 * np.log10(np.sum((found - wanted) ** 2) / np.sum(wanted ** 2))


def test_neural_matches_the_model():
    for rate, size in ((48000, 2048), (48000, 512), (44100, 1920), (8000, 320), (96000, 4096)):
        x = scene(rate)
        ambience, center, voice = reference.split(x.T, rate, size)
        element = f"audioupmix frame-size={size} guard=false"
        raised = gstreamer(f"{element} layout=stereo dialogue-gain=6.0206", x, rate)
        errors = [error(gstreamer(f"{element} output=ambience", x, rate).T, ambience),
                  error(gstreamer(f"{element} layout=3.0", x, rate)[:, 2], 2 ** 0.5 * center),
                  error((raised - x)[:, 0], voice)]
        assert max(errors) < -60, (rate, size, errors)


def test_mlp_matches_the_model():
    x = scene(48000)
    found = gstreamer("audioupmix method=mlp output=ambience", x)
    assert error(found.T, reference.mlp_ambience(x.T, 48000, 2048)) < -60


def features_of(x):
    spectra = stft(x.T, 2048)
    return native.neural_features(spectra, 48000, native.every_bin(spectra))


def test_the_features_depend_neither_on_the_level_nor_on_the_side():
    x = scene(48000)[6000:]
    bands, bins = features_of(x)
    other_bands, other_bins = features_of(x[:, ::-1] / 64)
    assert error(other_bands, bands) < -60
    assert error(other_bins["features"], bins["features"]) < -60


def test_the_features_of_a_panned_source_are_those_of_its_angle():
    """Features 17 to 19 are the level difference, and the cross term in and out of phase."""
    angle = 0.3
    source = np.random.default_rng(1).standard_normal(24000) / 10
    bands, bins = features_of(np.outer(source, [np.cos(angle), np.sin(angle)]))
    assert np.allclose(bands[..., 17:20], [np.cos(2 * angle), np.sin(2 * angle), 0], atol=1e-4)
    assert bins["network_share"].max() < 1e-4
    # L + R is a multiple of L - R, so the prediction is exact but for its regularization.
    side = 1 - np.sin(2 * angle)
    mid = stft(source, 2048) * (np.cos(angle) + np.sin(angle))
    assert np.allclose(bins["predicted_mid"], mid * side / (side + 0.01), atol=1e-3)


def test_the_stand_in_for_unknown_parts_is_the_least_squares_method():
    x = scene(48000)
    spectra = reference.analyze(x.T, 2048)
    ambience, _ = native.least_squares(spectra, 48000, native.every_bin(spectra))
    assert error(inverse_stft(ambience)[:, :len(x)].T,
                 gstreamer("audioupmix method=ls output=ambience", x)) < -60


def test_weights_are_saved_as_they_were_loaded():
    for method, module in (("neural", neural), ("mlp", mlp)):
        with tempfile.NamedTemporaryFile() as file:
            weights.save(weights.load(module.new_network(), weights.shipped(method)),
                         Path(file.name))
            assert file.read() == weights.shipped(method).read_bytes()


def test_the_gru_has_the_right_gradient():
    torch.manual_seed(1)
    inputs = [torch.rand(7, 3, dtype=torch.double, requires_grad=True) for _ in range(2)]
    assert torch.autograd.gradcheck(MinGru.apply, inputs)


def test_training_is_seeded_and_leaves_out_what_is_held_out():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in ("voice/a", "voice/words-de", "instrument/a", "ambience/a", "music/a"):
            (folder / file).parent.mkdir(exist_ok=True)
            soundfile.write(folder / f"{file}.flac", np.tile(scene(48000), (2, 1)), 48000)
        runs = [subprocess.Popen(
            [sys.executable, tap.ROOT / "dsp/training/train.py", folder, "--steps=2",
             f"--cache={folder}/cache{i}", f"--output={folder}/{i}"],
            stdout=subprocess.PIPE, text=True) for i in range(2)]
        for run in runs:
            assert run.communicate()[0].split()[:2] == ["voice", "1"]
            assert run.returncode == 0
        assert (folder / "0").read_text() == (folder / "1").read_text()
        assert "nan" not in (folder / "0").read_text()


tap.main(globals())
