"""The cases of compare.py that call libupmix: seeded random sequences of its public functions.

They reach what a launch line cannot: glides, seams, and what outlasts a drain or a hand-over.
"""

import ctypes
import re
from collections.abc import Iterator
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from functools import cache, partial
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from compare_cases import FORMATS, FRAMES, Case, Outcome, Sounds, decode, encode

HEADER = Path(__file__).resolve().parent.parent.parent / "dsp/upmix.h"
STEPS = 60
END, SEAM = 0, 1
# Each kind's number of sequences, its inputs, and the fixed settings that may change in mid-stream.
KINDS = {
    "audioupmix": (60, ["stereo", "loud stereo", "spaced", "loud stereo", "loud mono", "broken",
                        "switching 5.1", "loud switching 7.1"],
                   ["method", "layout", "frame-size", "center-source", "output"]),
    "audiocenter": (12, ["stereo", "loud 5.1", "spaced", "7.1"], ["frame-size"]),
    "audiounmix": (16, ["5.1", "7.1", "quad", "loud 5.0"],
                   ["frame-size", "objects", "unmix-output"]),
}
# Most of these settings' ranges would outlast a sequence, or would be too slow.
HIGHEST = {"report-interval": 0.3, "detect-hold": 0.3, "detect-fade": 0.3, "time-constant": 1,
           "center-time-constant": 1, "time-smoothing": 1, "memory": 3, "frame-size": 4096}


def struct(**fields: Any) -> Any:
    return type("Struct", (ctypes.Structure,), {"_fields_": list(fields.items())})


Setting = struct(name=c_char_p, minimum=c_double, maximum=c_double, initial=c_double, whole=c_int,
                 fixed=c_int, offset=c_size_t)
Shape = struct(channels=c_int, speakers=c_int, frame_size=c_int, latency=c_int)
Buffer = struct(channel=c_void_p * 12, stride=c_size_t)
Meter = struct(frames=c_uint64, loudness_in=c_double, loudness_out=c_double, front_level=c_double,
               rear_level=c_double, peak=c_double * 12, handed_back=c_double, limited=c_double)
Objects = struct(frames=c_uint64, common_strength=c_double, present=c_int * 8,
                 direction=c_double * 8, strength=c_double * 8)


@cache
def load(build: Path) -> ctypes.CDLL:
    """Loaded by their paths and with local symbols, two libraries with one soname stay apart."""
    lib = ctypes.CDLL(str(build / "dsp/libupmix.so"))
    lib.upmix_setting_find.restype = POINTER(Setting)
    lib.upmix_buffer_interleaved.restype = Buffer
    lib.upmix_bad_samples.restype = c_uint64
    for name in ("process", "drain", "take_back", "output_frames", "held_frames", "frames_to_hop"):
        getattr(lib, f"upmix_{name}").restype = c_size_t
    return lib


def settings_of(build: Path) -> dict[str, Any]:
    """The API cannot list its settings, so the header's fields are tried as names."""
    names = [name.replace("_", "-") for name in re.findall(r"(\w+);", HEADER.read_text())]
    names += [f"object-{i}-gain" for i in range(8)]
    found = {name: load(build).upmix_setting_find(name.encode()) for name in sorted(names)}
    return {name: setting.contents for name, setting in found.items() if setting}


class Sequence:
    """Every choice depends on the seed and on the old build's settings alone."""

    def __init__(self, build: Path, settings: dict[str, Any], kind: str, seed: int,
                 sound: tuple[np.ndarray, int]) -> None:
        self.build, self.lib, self.settings = build, load(build), settings
        self.random, self.outcome, self.position = Random(f"{kind} {seed}"), Outcome(), 0
        self.format = self.random.choice(["F32", "F32", "F64", "S32"])
        self.input, speakers = encode(sound[0], self.format), sound[1]
        self.changeable = KINDS[kind][2]
        size = max(setting.offset for setting in settings.values()) + 8
        self.config = ctypes.create_string_buffer(size)
        self.lib.upmix_config_init(self.config, c_size_t(size), list(KINDS).index(kind))
        self.set({"channels": self.input.shape[1], "speakers": speakers, "report": 1,
                  "format": list(FORMATS).index(self.format),
                  "rate": self.random.choice([48000, 48000, 44100, 16000])})
        if kind == "audioupmix" and self.input.shape[1] > 2:
            # Detection needs the input's own layout.
            layout = next(i for i in range(99) if self.lib.upmix_layout_speakers(i) == speakers)
            self.set({"detect": 1, "detect-hold": 0.1, "detect-fade": 0.1, "layout": layout})
            self.changeable = [name for name in self.changeable if name not in ("layout", "output")]
        self.set({name: self.draw(name) for name in self.changeable if name != "output"})
        self.change_live_settings()
        self.create()

    def check(self, status: int, what: str) -> None:
        if status:
            raise RuntimeError(f"{self.build} gives status {status} for {what}")

    def set(self, values: dict[str, float]) -> None:
        for name, value in values.items():
            setting = self.lib.upmix_setting_find(name.encode())
            self.check(self.lib.upmix_setting_set(setting, self.config, c_double(value))
                       if setting else -1, f"{name}={value}")

    def draw(self, name: str) -> float:
        """Often the default, because many stages only work while another is off."""
        setting = self.settings[name]
        if self.random.random() < (0.7 if name in ("output", "envelopment") else 0.3):
            return min(setting.initial, HIGHEST.get(name, setting.initial))
        low, high = setting.minimum, HIGHEST.get(name, setting.maximum)
        if setting.whole:
            return self.random.randint(int(low), int(high))
        return self.random.uniform(max(low, -15) if name.endswith("gain") else low, high)

    def change_live_settings(self) -> None:
        """Those of the other kinds change too, and must have no effect."""
        self.set({name: self.draw(name) for name, setting in self.settings.items()
                  if not setting.fixed and name != "report" and self.random.random() < 0.2})

    def create(self) -> None:
        self.core, self.shape = c_void_p(), Shape()
        self.check(self.lib.upmix_create(self.config, byref(self.core)), "upmix_create")
        self.lib.upmix_config_shape(self.config, byref(self.shape))
        self.note(self.shape)

    def note(self, record: Any) -> None:
        for name, _ in record._fields_:
            self.outcome.facts += [(name, float(x)) for x in np.ravel(getattr(record, name))]

    def buffer(self, x: np.ndarray) -> Any:
        return byref(self.lib.upmix_buffer_interleaved(
            c_void_p(x.ctypes.data), list(FORMATS).index(self.format), x.shape[1]))

    def collect(self, function: Any, frames: int, channels: int, *arguments: Any) -> None:
        """Calls a function that writes that many frames, and keeps all that can then be read."""
        y = np.zeros((frames, channels), self.input.dtype)
        self.outcome.facts.append(("written", function(self.core, *arguments, self.buffer(y))))
        self.outcome.pieces.append(decode(y, self.format))
        for name in ("held_frames", "frames_to_hop", "bad_samples"):
            self.outcome.facts.append((name, getattr(self.lib, f"upmix_{name}")(self.core)))
        for read, record in ((self.lib.upmix_read_meter, Meter()),
                             (self.lib.upmix_read_objects, Objects())):
            if read(self.core, byref(record), c_size_t(ctypes.sizeof(record))):
                self.note(record)
                if isinstance(record, Meter):
                    self.outcome.facts.append(("upmixing", self.lib.upmix_is_upmixing(self.core)))

    def process(self) -> None:
        frames = self.random.randrange(1, self.random.choice([8, 700, 9000, 20000]), 2)
        x = self.input[(self.position + np.arange(frames)) % FRAMES]
        self.position += frames
        source = self.buffer(x) if self.random.random() < 0.97 else None
        room = self.lib.upmix_output_frames(self.core, c_size_t(frames))
        self.collect(self.lib.upmix_process, room, self.shape.channels, source, c_size_t(frames))

    def update(self) -> None:
        self.change_live_settings()
        self.check(self.lib.upmix_update(self.core, self.config), "upmix_update")

    def drain(self, edge: int) -> None:
        held = self.lib.upmix_held_frames(self.core)
        self.collect(self.lib.upmix_drain, held, self.shape.channels, edge)

    def take_back(self) -> None:
        held = self.lib.upmix_held_frames(self.core)
        self.collect(self.lib.upmix_take_back, held, self.input.shape[1])

    def reset(self) -> None:
        self.lib.upmix_reset(self.core)

    def hand_over(self) -> None:
        self.drain(SEAM)
        previous, name = self.core, self.random.choice(self.changeable)
        self.set({name: self.draw(name)})
        self.create()
        self.lib.upmix_continue_from(self.core, previous)
        self.lib.upmix_destroy(previous)

    def run(self) -> Outcome:
        weights: dict[Any, int] = {
            self.process: 40, self.update: 9, self.hand_over: 5, partial(self.drain, SEAM): 3,
            partial(self.drain, END): 1, self.reset: 1, self.take_back: 1}
        for step in self.random.choices(list(weights), list(weights.values()), k=STEPS):
            step()
        self.drain(END)
        self.lib.upmix_destroy(self.core)
        return self.outcome


def plans() -> Iterator[tuple[str, int, str]]:
    for kind, (count, inputs, _) in KINDS.items():
        yield from ((kind, seed, inputs[seed % len(inputs)]) for seed in range(count))


def cases(old: Path, sounds: Sounds) -> dict[str, Case]:
    settings = settings_of(old)

    def run(kind: str, seed: int, sound: str, build: Path) -> Outcome:
        return Sequence(build, settings, kind, seed, sounds[sound]).run()

    return {f"library as {kind} seed={seed:02} on {sound}": partial(run, kind, seed, sound)
            for kind, seed, sound in plans()}
