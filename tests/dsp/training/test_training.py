"""The C networks against the models that were trained, and the training program itself."""

import contextlib
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
import tap

import ambience
import loop
import native
import reference
import torch
import train
import voice
import weights
from launch import gstreamer
from network import MinGru, Product, Weigh
from scenes import Scene
from spectra import power, stft

SPEECH = soundfile.read("/usr/share/sounds/alsa/Front_Center.wav")[0]


def scene(rate):
    """A talker and a stuttering buzz off the centre, over noise, after a moment of silence."""
    random, time = np.random.default_rng(1), np.arange(2 * rate) / rate
    buzz = (170 * time + 3 * np.sin(9 * time)) % 1 - 0.5
    x = np.outer(buzz * (np.sin(20 * time) > 0), [0.3, 0.22])
    x += np.outer(np.interp(time % 1.4, np.arange(len(SPEECH)) / 48000, SPEECH), [0.8, 0.7])
    x += 0.02 * random.standard_normal(x.shape)
    x[:rate // 10] = 0
    return x


def error(found, wanted):
    return 10 * np.log10(np.sum((found - wanted) ** 2) / np.sum(wanted ** 2))


def test_neural_matches_the_model():
    for rate, size in ((48000, 2048), (48000, 512), (44100, 1920), (8000, 320), (96000, 4096)):
        x = scene(rate)
        room, center = reference.ambience_and_center(x.T, rate, size)
        element = f"audioupmix frame-size={size} guard=false"
        errors = [error(gstreamer(f"{element} output=ambience", x, rate).T, room),
                  error(gstreamer(f"{element} layout=3.0", x, rate)[:, 2], 2 ** 0.5 * center),
                  error(gstreamer(f"{element} output=voice", x, rate).T,
                        reference.voice_of(x.T, rate, size))]
        assert max(errors) < -60, (rate, size, errors)


def test_mlp_matches_the_model():
    x = scene(48000)
    found = gstreamer("audioupmix method=mlp output=ambience", x)
    assert error(found.T, reference.mlp_ambience(x.T, 48000, 2048)) < -60


def features_of(x):
    """Those of the voice and of the ambience, and the candidates."""
    return [y.numpy() for y in (native.voice(x.T, x.T, 2048, 48000)[0],
                                *native.ambience(x.T, x.T, x.T[0], 2048, 48000)[:2])]


def test_the_features_depend_neither_on_the_level_nor_on_the_side():
    x = scene(48000)[6000:]
    for found, wanted in zip(features_of(x[:, ::-1] / 64)[:2], features_of(x)):
        assert error(found, wanted) < -60


def test_the_direction_of_a_panned_source_is_that_of_its_angle():
    angle = 0.3
    source = np.random.default_rng(1).standard_normal(24000) / 10
    candidates = features_of(np.outer(source, [np.cos(angle), np.sin(angle)]))[2]
    center, left = np.sin(2 * angle), np.cos(2 * angle)
    assert np.allclose(candidates[:3].T, [center, left, 0], atol=1e-4)


def test_the_losses_are_the_errors_of_the_estimates():
    """They are worked out from sums over bands. Here the filters are applied bin by bin."""
    x = scene(48000).T[:, :90 * 1024]
    truth = np.roll(x, 1, axis=1) * [[0.7], [0.2]]
    mid, side, true_mid, true_side = (stft((y[0] + sign * y[1]) / 2, 2048)[:, :843]
                                      for y in (x, truth) for sign in (1, -1))

    def check(found, *parts):
        wanted = np.sum(power(parts[0] - true_mid) + power(parts[1] - true_side))
        assert abs(found * np.sum(power(mid) + power(side)) / wanted - 1) < 0.02

    with torch.no_grad():
        network, example = voice.new_network(), voice.Example("voice", x, truth, 2048)
        a, b, c = (reference.by_bin(gain, 2048, 48000)[:, :843] for gain in
                   voice.logits(network, example.features, 1024 / 48000).sigmoid())
        check(example.errors(network)[0].item(),
              a * (mid - b * reference.predicted_mid(mid, side, 1024 / 48000)), c * side)

        network = ambience.new_network()
        network.last.weight *= 4
        example = ambience.Example(Scene("band", x, truth, None), 2048)
        a, b, c, d, _ = (reference.by_bin(row, 2048, 48000)[:, :843] for row in ambience.filters(
            network(example.features, 1024 / 48000), example.candidates))
        across = reference.across_slow_direction(mid, side, 1024 / 48000)
        check(example.errors(network)[0].item(), a * mid + c * side + d * across[0],
              b * side + c * mid + d * across[1])


def test_weights_are_saved_as_they_were_loaded():
    for name in train.ROUNDS:
        with tempfile.NamedTemporaryFile() as file:
            network = weights.load(train.new_network(name), weights.shipped(name))
            weights.save(network, Path(file.name))
            again = weights.load(train.new_network(name), Path(file.name))
        for found, wanted in zip(again.parameters(), network.parameters()):
            assert torch.allclose(found, wanted, rtol=1e-6, atol=0)


def test_weights_for_another_table_are_refused():
    try:
        weights.load(voice.new_network(), weights.shipped("ambience"))
    except SystemExit as refusal:
        assert "weights.bin" in str(refusal)
    else:
        assert False


def test_the_layers_have_the_right_gradients():
    torch.manual_seed(1)

    def random(*shape, dtype=torch.double):
        return torch.rand(shape, dtype=dtype, requires_grad=True)

    assert torch.autograd.gradcheck(
        Product.apply, (3, random(2, 15), random(2), random(3, 4, 5), random(2, 4, 5)))

    inputs, weighting = [random(n, m, 5, dtype=torch.float) for n, m in ((3, 8), (6, 4))], random(5)
    plain = (inputs[1].view(2, 3, 4, 5).repeat(1, 1, 2, 1) * inputs[0]).sum(1)
    found, wanted = ((y, *torch.autograd.grad((y * y * weighting).sum(), inputs))
                     for y in (Weigh.apply(*inputs), plain))
    assert all(map(torch.allclose, found, wanted))

    inputs, weighting = [random(3, 4, 7, dtype=torch.float) for _ in range(2)], torch.rand(3, 4, 7)
    states = [torch.zeros(3, 4)]
    for logit, candidate in zip(*(x.unbind(-1) for x in inputs)):
        states.append(states[-1].lerp(candidate, 0.1 + 0.9 * logit.sigmoid()))
    found, wanted = (torch.autograd.grad((y * weighting).sum(), inputs)
                     for y in (MinGru.apply(*inputs, 0.1), torch.stack(states[1:], -1)))
    assert torch.allclose(torch.stack(found), torch.stack(wanted), atol=1e-6)


def test_a_replayed_sine_has_the_new_pitch_and_the_gain_of_the_shelf():
    time, turn = np.arange(4800), 2 * np.pi * 30 / 4800
    phases = np.arange(4)[:, None]
    for speed in 0.85, 1.17:
        shelf = 1 + 0.5 * 0.1 / (1 - 0.9 * np.exp(-1j * turn * speed))
        wanted = (shelf * np.exp(1j * (turn * (4000.5 + speed * time) + phases))).real
        found = native.replay(np.cos(turn * time + phases), 4000.5, speed, 0.5, 0.1)
        assert np.abs(found - wanted)[:, 200:].max() < 1e-4


def test_a_run_that_was_stopped_resumes_to_the_same_weights():
    x = scene(48000).T[:, :20000]

    def run(checkpoint, stop_at=None):
        def batches(step):
            if step == stop_at:
                raise InterruptedError
            return [ambience.Example(Scene("band", x, x / (2 + step), None), 2048)]

        torch.manual_seed(1 if stop_at or not checkpoint.exists() else 2)
        return loop.train(ambience.new_network(), batches, loop.Round(4, 0.1, 0), checkpoint,
                          checkpoint_steps=2)

    with tempfile.TemporaryDirectory() as name, contextlib.redirect_stdout(None):
        with contextlib.suppress(InterruptedError):
            run(Path(name, "stopped"), stop_at=3)
        resumed, whole = run(Path(name, "stopped")), run(Path(name, "whole"))
    assert all(map(torch.equal, resumed.parameters(), whole.parameters()))


def test_a_changed_round_does_not_resume_and_neither_do_the_later_ones():
    plan, usual = loop.Round(4, 0.1, 0), ambience.Emphasis()

    def names(second):
        rounds = [(plan, usual), second, (plan, usual)]
        return np.array([train.name_of_checkpoint(rounds[:count]) for count in (1, 2, 3)])

    for changed in (plan._replace(steps=5), usual), (plan, ambience.Emphasis(uses=9)):
        assert list(names(changed) == names((plan, usual))) == [True, False, False]


def test_training_is_seeded_and_leaves_out_what_is_held_out():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in ("voice/a", "voice/words-de", "instrument/a", "ambience/a", "music/a"):
            (folder / file).parent.mkdir(exist_ok=True)
            soundfile.write(folder / f"{file}.flac", np.tile(scene(48000), (2, 1)), 48000)
        for network in train.ROUNDS:
            runs = [subprocess.Popen(
                [sys.executable, tap.ROOT / "dsp/training/train.py", network, folder, "--steps=1",
                 f"--cache={folder}/cache{i}", f"--output={folder}/{i}"],
                stdout=subprocess.PIPE, text=True) for i in range(2)]
            for run in runs:
                assert run.communicate()[0].split()[:2] == ["voice", "1"]
                assert run.returncode == 0
            assert (folder / "0").read_bytes() == (folder / "1").read_bytes()
            trained = weights.load(train.new_network(network), folder / "0")
            assert all(x.isfinite().all() for x in trained.parameters())


tap.main(globals())
