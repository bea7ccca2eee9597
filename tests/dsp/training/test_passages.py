"""The features of audiointelligibility against their formulas, on mixes whose voice is known and is
given in place of the estimate. And the rest of its training."""

import numpy as np
import tap

import native
from intelligibility import labels, model
from intelligibility.words import count_right, words_of
from scipy import fft, signal, special

FORMATS = ((48000, 2048), (44100, 1920), (16000, 640), (8000, 320))
SECONDS = 4


def pitch_at(time):
    return 210 * 2 ** (0.2 * np.sin(2 * np.pi * 0.4 * time))


def singer(rate, seconds=SECONDS):
    """It never rests, so all frames count. Its level and a formant move."""
    time = np.arange(seconds * rate) / rate
    pitch = pitch_at(time)
    phase, formant = 2 * np.pi * np.cumsum(pitch) / rate, 2500 + 900 * np.sin(17 * time)
    x = sum(np.sin(n * phase) / n * (1 + 4 * np.exp(-((n * pitch - formant) / 400) ** 2))
            for n in range(1, min(36, int(rate / 2 / pitch.max()))))
    return np.outer([0.04, 0.03], x * (1 + 0.7 * np.sin(23 * time)))


def noise(shape, level):
    return level * np.random.default_rng(1).standard_normal(shape)


def features_of(voice, rest, rate=48000, size=2048):
    row, = native.passages([voice + rest, voice], size, rate)
    return dict(zip(model.NAMES, row[2:], strict=True))


def powers(x, size):
    """Of both channels, as (frame, bin). The first frame has one hop of the signal."""
    window = np.sin(np.pi * (np.arange(size) + 0.5) / size)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(x, ((0, 0), (size // 2, 0))), size, 1)
    power = np.square(np.abs(fft.rfft(frames[:, ::size // 2] * window))).sum(axis=0)
    power[:, :2] = 0  # an offset
    return power


def between(low, high, rate, size):
    """From and to the nearest bins."""
    return slice(min(round(low * size / rate), size // 2), round(high * size / rate) + 1)


def scenes():
    for rate, size in FORMATS:
        voice = singer(rate)
        rest = signal.lfilter([1], [1, -0.7], noise(voice.shape, 0.01))
        yield voice, rest, rate, size, features_of(voice, rest, rate, size)


SCENES = list(scenes())


def assert_close(found, wanted, margin=1e-3):
    assert np.allclose(found, wanted, rtol=margin, atol=margin), (found, wanted)


def test_the_voice_ratio_is_that_of_the_energies():
    for voice, rest, _, _, found in SCENES:
        heard = np.abs(fft.rfft([voice, rest])[:, :, 35 * SECONDS:]) ** 2
        wanted = 10 * np.log10(heard[0].sum() / heard[1].sum())
        assert abs(found["voice ratio"] - wanted) < 0.05, (found, wanted)


def test_the_harmonic_ratio_is_that_at_the_true_pitch():
    for voice, rest, rate, size, found in SCENES:
        mix = powers(voice + rest, size)[:-1, between(0, 8000, rate, size)]
        pitch = pitch_at(np.arange(len(mix)) * size / 2 / rate)[:, None] * size / rate
        bins = np.arange(mix.shape[1])
        near = np.abs(bins - np.round(bins / pitch).clip(1, 21) * pitch) <= 1.5
        wanted = 10 * np.log10(mix[near].sum() / mix[~near].sum())
        assert abs(found["harmonic ratio"] - wanted) < 0.3, (rate, found, wanted)


def test_the_high_frequency_measures_are_equations_1_and_2():
    for voice, _, rate, size, found in SCENES:
        a = np.sqrt(powers(voice, size)[1:, between(0, 8000, rate, size)])
        energy = a[:, between(4000, 8000, rate, size)].sum(axis=1)
        content = a @ np.arange(a.shape[1]) ** 2
        total = a.sum(axis=1).mean()
        assert_close(found["high energy"], energy.mean() / total, 1e-4)
        assert_close(found["high content"], np.sqrt(content.mean() / total) * rate / size)


def test_the_syllable_rate_measures_are_the_deviations_of_equations_3_and_4():
    for voice, _, rate, size, found in SCENES:
        power, formants = powers(voice, size)[1:], between(1200, 4500, rate, size)
        energy = power[:, between(300, 900, rate, size)].sum(axis=1)
        a = np.sqrt(power[:, formants])
        centroid = a @ fft.rfftfreq(size, 1 / rate)[formants] / a.sum(axis=1)
        assert_close(found["subband deviation"], energy.std() / energy.mean())
        assert_close(found["centroid deviation"], centroid.std())


def mel_bands(power, rate, size):
    mels, low, high = (2595 * np.log10(1 + hertz / 700)
                       for hertz in (fft.rfftfreq(size, 1 / rate), 100, 8000))
    edges = np.linspace(low, high, 26)
    return power @ np.array([np.interp(mels, edges[b:b + 3], [0, 1, 0]) for b in range(24)]).T


def floor_of(bands, hop_time):
    floors = [0]
    for frame in bands:
        floors.append(max(1e-5 * frame.mean(), floors[-1] * np.exp(-hop_time / 5)))
    return np.array(floors[1:])[:, None]


def test_the_cepstrum_and_its_deltas():
    for voice, rest, rate, size, found in SCENES:
        bands = mel_bands(powers(voice + rest, size), rate, size)
        levels = 10 * np.log10(bands + floor_of(bands, size / 2 / rate))
        cepstra = fft.dct(levels, norm="ortho")[:, 1:18]
        deltas = np.abs(cepstra[1:] - np.pad(cepstra, ((1, 0), (0, 0)))[:-2]) / 2
        assert_close([found[f"cepstrum {i}"] for i in range(1, 18)], cepstra[1:].mean(axis=0))
        assert_close([found[f"delta {i}"] for i in range(1, 18)], deltas.mean(axis=0))


def test_glimpses_are_the_bands_where_the_voice_has_more_than_70_percent():
    x = fft.rfft(noise((2, 48000), 0.1))
    # The middle of the bands is at 1914 Hz, and the two beside it have some of both sides.
    voice = fft.irfft(x * np.where(np.arange(x.shape[1]) < 1914, 0.73, 0.67))
    found = features_of(voice, fft.irfft(x) - voice)
    assert np.allclose([found[f"glimpses {i}"] for i in range(1, 5)], [1, 1, 0, 0], atol=0.02)


def test_the_modulation_is_the_swing_of_the_levels_between_1_and_8_hz():
    for voice, rest, rate, size, found in SCENES:
        own, mix = (mel_bands(powers(x, size), rate, size) for x in (voice, voice + rest))
        levels = 10 * np.log10(own + mix / 1000 + floor_of(mix, size / 2 / rate))
        fast, slow = (signal.lfilter([1 - keep], [1, -keep], levels - levels[0], axis=0)
                      for keep in np.exp(-size / 2 / rate / np.array([0.02, 0.15])))
        assert_close(found["modulation"], np.sqrt(np.mean((fast - slow)[1:] ** 2)))


def drums(times, frames, rate):
    hits = np.zeros(frames)
    hits[(np.array(times) * rate).astype(int)] = 1
    return signal.lfilter([1], [1, -np.exp(-30 / rate)], hits) * noise((2, frames), 0.2)


def steady(rate, seconds):
    time = np.arange(seconds * rate) / rate
    return np.outer([0.02, 0.02], sum(np.sin(2 * np.pi * 200 * n * time) for n in range(1, 6)))


def test_the_tempo_of_a_drum():
    for (rate, size), tempo in zip(FORMATS * 2, (120, 72, 133, 96, 85, 150, 104, 61)):
        voice = steady(rate, 8)
        rest = drums(np.arange(0.1, 8, 60 / tempo), 8 * rate, rate) + noise(voice.shape, 0.002)
        found = features_of(voice, rest, rate, size)["tempo"]
        assert abs(found / tempo - 1) < 0.02, (tempo, found)


def test_the_event_density_counts_the_onsets():
    for (rate, size), count in zip(FORMATS, (20, 9, 0, 14)):
        voice = steady(rate, 8)
        times = 0.3 + np.random.default_rng(count).choice(37, count, replace=False) / 5
        rest = drums(times, 8 * rate, rate) + noise(voice.shape, 0.002)
        found = features_of(voice, rest, rate, size)["event density"]
        # The start of the sound is an onset too.
        assert count - 0.2 < 8 * found < count + 1.2, (count, 8 * found)


def test_only_the_time_with_a_voice_counts():
    voice, rest, rate, size, alone = SCENES[0]
    solo = noise((2, 96 * size), 0.3)
    solo[:, :12 * size] = 0
    found = features_of(np.pad(voice, ((0, 0), (0, solo.shape[1]))), np.hstack([rest, solo]))
    assert abs(found["voice ratio"] - alone["voice ratio"]) < 0.05


def test_words_count_if_they_are_right_and_in_order():
    reference = words_of("It's a café, [music] not a BAR!", "en")
    assert reference == ["its", "a", "cafe", "not", "a", "bar"]
    for heard, right in ("", 0), ("oh it's a a cafe not a car", 5), ("bar not a cafe", 2):
        assert count_right(reference, words_of(heard, "en")) == right
    assert words_of("また、 年", "ja") == ["ま", "た", "年"]


def test_the_fit_finds_the_model_behind_its_labels():
    random = np.random.default_rng(1)
    weights = random.normal(0, 0.1, len(model.NAMES))
    weights = np.where(np.isin(model.NAMES, model.RISING), np.abs(weights), weights)
    rows = [np.c_[random.uniform(1, 9, (n, 2)), random.choice([1, 3], (n, len(weights)))]
            for n in random.integers(4, size=400)]
    shares = np.array([special.expit(x[:, 2:] @ weights - 1) @ x[:, 0] / max(x[:, 0].sum(), 1)
                       for x in rows])
    passages = model.Passages.of(rows)
    found = model.fit(passages, shares, penalties=np.zeros(len(weights)))
    assert_close([*found.weights, found.bias], [*weights, -1])
    assert_close(found.scores(passages), shares)


def test_no_voice_is_in_two_parts_of_the_labels():
    parts = {}
    for label in labels.read():
        assert 0 <= label.right <= label.words
        voice = label.passage.split("-")[0]
        assert parts.setdefault(voice, label.part) == label.part, label
    assert {parts[name] for name in ("barbaros", "guelcin", "lithium", "pt")} == {"figures"}


tap.main(globals())
