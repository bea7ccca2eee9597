"""Sounds that are made rather than recorded: instruments, steady tones, rooms and crowds."""

import struct
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy import fft

RATE = 48000
BAR_SECONDS = 2
# Degrees of C major. All parts follow them, so any parts make an ensemble.
CHORDS = (0, 5, 3, 4, 0, 2, 1, 4)
SCALE = (0, 2, 4, 5, 7, 9, 11)
PART_SECONDS = BAR_SECONDS * len(CHORDS)
DRUMS = 128
# General MIDI, without its choirs and sound effects.
PROGRAMS = [p for p in range(119) if p not in (52, 53, 54, 85, 91)] + [DRUMS] * 14


def compose(random: Generator, program: int, solo: bool) -> list[tuple[int, bytes]]:
    """MIDI events, at ticks of an eighth of a second."""
    channel = 9 if program == DRUMS else 0
    events = [(0, bytes([0xC0 + channel, program % 128 + channel // 9 * 8 * random.integers(5)]))]
    octave = 2 if 32 <= program < 40 else random.integers(3 + solo, 7)
    voices = 1 if 32 <= program < 40 or solo else random.choice([1, 1, 2, 3])
    pace = random.choice([1, 2] if program == DRUMS else [1, 2, 2, 4, 8])
    tick = 0
    while tick < 8 * PART_SECONDS - 1:
        length = min(int(pace * random.choice([1, 1, 2])), 8 * PART_SECONDS - 1 - tick)
        degree = CHORDS[tick // (8 * BAR_SECONDS)] + random.choice([0, 0, 1, 2, 4, 7])
        for voice in range(voices if random.random() < 0.9 else 0):
            step = degree + 2 * voice
            key = 12 * (octave + step // 7) + SCALE[step % 7]
            if program == DRUMS:
                key = random.choice([36, 36, 38, 38, 42, 42, 42, 46, 51, random.integers(35, 78)])
            events.append((tick, bytes([0x90 + channel, key, random.integers(60, 120)])))
            events.append((tick + length, bytes([0x80 + channel, key, 0])))
        tick += length
    return sorted(events, key=lambda event: event[0])


def play(random: Generator, program: int, sound_font: Path, solo: bool = False,
         slow: bool = False) -> np.ndarray:
    """One dry mono part, played by FluidSynth. A slow one has a quarter of the tempo."""
    track, now = b"", 0
    for tick, message in compose(random, program, solo):
        track += bytes([tick - now]) + message
        now = tick
    track += b"\x08\xff\x2f\x00"
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "part.mid"), Path(folder, "part.raw")
        score.write_bytes(struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 1 if slow else 4, b"MTrk",
                                      len(track)) + track)
        options = f"-qni -R0 -C0 -r{RATE} -Traw -Ofloat -o synth.dynamic-sample-loading=1"
        subprocess.run(["fluidsynth", *options.split(), "-F", sound, sound_font, score],
                       check=True, capture_output=True)
        x = np.fromfile(sound, "f4").reshape(-1, 2).mean(axis=1)
    return np.resize(x, PART_SECONDS * RATE)


def noise(random: Generator, *shape: int) -> np.ndarray:
    return random.standard_normal(shape, dtype=np.float32)


def held_notes(random: Generator, frames: int) -> np.ndarray:
    """From one sine to an organ chord."""
    spectrum: np.ndarray = np.zeros(frames // 2 + 1, np.complex64)
    for _ in range(random.integers(1, 4)):
        pitch, decay = 55 * 2 ** random.uniform(0, 5.5), random.uniform(0.3, 2)
        for n in range(1, 1 + random.choice([1, 4, 12, 30])):
            if pitch * n < 16000:
                spectrum[int(pitch * n * frames / RATE)] = (
                    random.uniform(0.2, 1) * n ** -decay * np.exp(2j * np.pi * random.random()))
    return fft.irfft(spectrum)


def tones(random: Generator, frames: int) -> np.ndarray:
    """What an oscillator plays: a test tone, an alarm or a synthesizer's line. It may swell, beep,
    sweep or step."""
    steps = np.arange(frames // 64)
    time = steps * 64 / RATE
    cycles = time * 2 ** random.uniform(-2.5, 3) + random.random()
    wave, ramp = np.sin(np.pi * cycles) ** 2, cycles % 1
    level = [1 + 0 * time, wave ** random.uniform(0.5, 2), 1 - random.random() * wave,
             np.clip(20 * wave - 8, 0, 1), np.exp(-ramp * random.uniform(1, 6))][random.integers(5)]
    notes = random.integers(-6, 7, 50)[cycles.astype(int)] / 12
    octaves = [0 * time, notes, time * random.normal(0, 0.3), 0.03 * wave][
        random.choice(4, p=[0.45, 0.35, 0.1, 0.1])]
    level, hertz = (np.interp(np.arange(frames) / 64, steps, x).astype("f4")
                    for x in (level, 90 * 2 ** (random.uniform(0, 4) + octaves)))
    phase = (2 * np.pi * (np.cumsum(hertz, dtype=float) / RATE % 1)).astype("f4")
    count, spacing = random.choice([1, 1, 3, 10, 24]), random.integers(1, 3)
    decay = random.uniform(0.7, 2)
    return level * sum(np.sin(n * phase) * (n * hertz < 18000) * np.float32(n ** -decay)
                       for n in range(1, count * spacing + 1, spacing))


def patter(random: Generator, frames: int) -> np.ndarray:
    """Rain or applause: short bursts from all directions, in stereo."""
    count = int(10 ** random.uniform(2, 4))
    clicks: np.ndarray = np.zeros((2, frames), np.float32)
    times, angles = random.integers(frames - 40, size=count), random.uniform(0, np.pi / 2, count)
    sizes = random.lognormal(0, 0.7, count)
    clicks[0, times + 20] = sizes * np.cos(angles)
    clicks[1, times + random.integers(40, size=count)] = sizes * np.sin(angles)
    decay = np.exp(-np.arange(2000) / random.uniform(30, 300)).astype("f4")
    return fft.irfft(fft.rfft(clicks) * fft.rfft(noise(random, 1, 2000) * decay, frames))


def coherence(random: Generator, hertz: np.ndarray) -> np.ndarray:
    """Of a diffuse field between two microphones, spaced, coincident or both."""
    spacing = random.choice([0, 0, 0.1, 0.17, 0.3, 1, 10]) * random.uniform(0.6, 1.4)
    pattern = random.uniform(-0.1, 0.85) if spacing == 0 else random.uniform(0.5, 0.97)
    return (pattern * np.sinc(2 * hertz * spacing / 343)).astype("f4")


def diffuse(random: Generator, spectra: np.ndarray, hertz: np.ndarray) -> np.ndarray:
    """Two unrelated spectra, as a pair of microphones would hear them."""
    wanted = coherence(random, hertz)
    mid, side = spectra[0] * np.sqrt(1 + wanted), spectra[1] * np.sqrt(1 - wanted)
    if random.random() < 0.5:
        mid, side = (spectra[0] + spectra[1]) * np.sqrt(1 + wanted), (
            spectra[0] - spectra[1]) * np.sqrt(1 - wanted)
    return np.stack([mid + side, mid - side])


def room(random: Generator, frames: int) -> np.ndarray:
    """The spectra of a reverberant tail, which starts sparse and loses its treble first."""
    seconds = 10 ** random.uniform(-0.5, 0.55)
    length = min(frames // 2, int(seconds * RATE))
    time = np.arange(length, dtype="f4") / RATE
    density = np.minimum(1, 0.002 + (time / random.uniform(0.01, 0.15)) ** 2)
    echoes = noise(random, 2, length) * (random.random((2, length), "f4") < density)
    echoes /= np.sqrt(density)
    dull = echoes
    for _ in range(random.integers(2, 5)):
        width = random.integers(2, 12)
        dull = sum(np.roll(dull, i, axis=1) for i in range(width)) / np.float32(width)
    tail = dull * np.exp(-6.9 * time / seconds) + (echoes - dull) * np.exp(
        -6.9 * time / (seconds * random.uniform(0.3, 0.9)))
    tail = np.pad(tail, ((0, 0), (int(random.uniform(0.012, 0.045) * RATE), 0)))
    return diffuse(random, fft.rfft(tail, frames), fft.rfftfreq(frames, 1 / RATE))
