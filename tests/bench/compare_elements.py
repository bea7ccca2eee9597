"""The cases of compare.py that go through gst-launch."""

import os
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from compare_cases import FORMATS, SURROUND, Case, Fact, Outcome, Sounds, decode, encode

# Each is tried on quiet and on loud input. Some only matter beside another, and come with it.
UPMIX_CONTROLS = """surround=0.9, center=0.4, front-gain=-4, center-gain=5, rear-gain=7,
    dialogue-gain=8, dialogue-gain=-9 method=geometric, width=0.4, ambience-gain=6, envelopment=2,
    envelopment=14, envelopment=27, steering=fixed rear-ratio=-4, steering=auto,
    steering=auto method=ls, surround-fold-down=0db, surround-fold-down=-6db layout=7.1,
    rear-delay=12000000, rear-low-pass=4000, decorrelate=true, decorrelate=true layout=7.1,
    lfe=copy, lfe=move, lfe=move layout=7.1 lfe-cutoff=80 lfe-gain=4, lfe=move layout=quad,
    match-loudness=true rear-gain=6, guard=false, ceiling=-16, true-peak=true,
    true-peak=true ceiling=-16 layout=7.1, method=ls time-constant=40000000,
    method=adaptive-pca threshold=0.4, interval=450000000"""
CENTER_CONTROLS = """curve=linear, impact=1.5, diffuseness=2, time-constant=50000000, dry=0.3,
    time-smoothing=100000000, frequency-smoothing=300, phase-compensation=true"""
UNMIX_CONTROLS = ["objects=2 output=stems", "memory=500000000 objects-gain=-9",
                  "interval=450000000", " ".join(f"object-{i}-gain={i - 9}" for i in range(8))]
DETECT = "audioupmix detect=true detect-hold=300000000 detect-fade=200000000"
# Every stage at once, so that one case shows how they all take a rate, a format or a CPU.
BUSY = ("audioupmix layout=7.1 decorrelate=true rear-delay=5000000 rear-low-pass=3000 lfe=move"
        " steering=auto dialogue-gain=3 match-loudness=true true-peak=true ceiling=-1")
CENTER = "audiocenter gain=6 phase-compensation=true frequency-smoothing=200"
UNMIX = "audiounmix common-gain=-6 object-0-gain=3"


@dataclass(frozen=True)
class Launch:
    element: str
    sound: str = "stereo"
    rate: int = 48000
    sample_format: str = "F32"
    planar: bool = False
    cpu: str = ""

    def __str__(self) -> str:
        words = [self.element, "on", self.sound, self.sample_format, str(self.rate)]
        return " ".join(words + ["planar"] * self.planar + [f"cpu={self.cpu}"] * bool(self.cpu))


def tool(line: str, build: Path, folder: Path, cpu: str = "") -> str:
    """Keeps the user's registry and presets out of it."""
    env = {**os.environ, "GST_PLUGIN_PATH": str(build / "gst"), "GST_UPMIX_CPU": cpu,
           "GST_REGISTRY": str(folder / f"registry{hash(build)}.bin"), "GST_PRESET_PATH": "",
           "XDG_DATA_HOME": str(folder), "LC_ALL": "C.UTF-8"}
    env.pop("GST_PLUGIN_PATH_1_0", None)
    env.pop("GST_REGISTRY_1_0", None)
    try:
        done = subprocess.run(line.split(), env=env, cwd=folder, capture_output=True, text=True,
                              timeout=20)
    except subprocess.TimeoutExpired:
        raise RuntimeError(f"{build} hangs")
    if done.returncode:
        raise RuntimeError(f"{build} fails with {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def fields(structure: str) -> Iterator[Fact]:
    """Flattens a serialized GstStructure. Values in an array take the array's name."""
    name = "name"
    for token in re.findall(r"[\w./+-]+=?", re.sub(r"\\|\(\w+\\*\)", "", structure)):
        if token.endswith("="):
            name = token[:-1]
        else:
            yield name, float(token) if re.fullmatch(r"-?[\d.]+(e[+-]?\d+)?", token) else token


def run(case: Launch, sounds: Sounds, folder: Path, build: Path) -> Outcome:
    x, mask = sounds[case.sound]
    encode(x, case.sample_format).tofile(folder / "in.raw")
    element = f"{case.element} name=subject"
    if not element.startswith("audiocenter"):
        element += " post-messages=true"
    if case.planar:
        element = (f"audioconvert ! audio/x-raw,layout=non-interleaved ! {element} ! audioconvert"
                   f" ! audio/x-raw,layout=interleaved,format={case.sample_format}LE")
    # Without the queue, the parser would pull from the file and never be sent the caps.
    log = tool(f"gst-launch-1.0 -m -v filesrc location=in.raw blocksize=30000 ! queue"
               f" ! audio/x-unaligned-raw,format={case.sample_format}LE,layout=interleaved"
               f",rate={case.rate},channels={x.shape[1]},channel-mask=(bitmask){mask:#x}"
               f" ! rawaudioparse use-sink-caps=true ! {element} ! filesink location=out.raw",
               build, folder, case.cpu)
    caps = dict(fields(re.findall(r"subject\.GstPad:src: caps = (.*)", log)[-1]))
    facts = sorted(caps.items())
    for message in re.findall(r'element "subject" \(element\): (.*)', log):
        facts += fields(message)
    facts.append(("warnings", log.count('element "subject" (warning)')))
    y = np.fromfile(folder / "out.raw", FORMATS[case.sample_format])
    return Outcome([decode(y, case.sample_format).reshape(-1, int(caps["channels"]))], facts)


def properties(inspection: str) -> dict[str, list[str]]:
    """An element's own properties, each with its nicks if it is an enum."""
    blocks = re.split(r"^  ([\w-]+) *: ", inspection.split("Element Properties:")[1], flags=re.M)
    return {name: re.findall(r"\(\d+\): (\S+)", text)
            for name, text in zip(blocks[1::2], blocks[2::2])
            if name not in ("name", "parent", "qos")}


def listed(text: str) -> list[str]:
    return re.split(r",\s+", text)


def upmix_cases(nicks: dict[str, list[str]], presets: list[str]) -> Iterator[Launch]:
    for method in (f"audioupmix method={nick}" for nick in nicks["method"]):
        yield from (Launch(f"{method} layout={layout}") for layout in nicks["layout"])
        yield from (Launch(f"{method} output={output}") for output in nicks["output"][1:])
        yield from (Launch(f"{method} center-source={s}") for s in nicks["center-source"][1:])
        yield from (Launch(method, sound) for sound in ("loud stereo", "spaced", "mono", "broken"))
        yield Launch(f"{method} frame-size=960", rate=44100)
        yield from (Launch(method, cpu=cpu) for cpu in ("plain", "baseline", "avx2"))
    for layout, sound in product(nicks["layout"], ("loud stereo", "mono", "loud mono")):
        yield Launch(f"audioupmix layout={layout}", sound)
    for control in listed(UPMIX_CONTROLS) + [f"@preset={name}" for name in presets]:
        yield from (Launch(f"audioupmix {control}", sound) for sound in ("stereo", "loud stereo"))
    for name in ("shifted-pca", "multishift-pca"):
        yield Launch(f"audioupmix method={name} max-delay=300000", "spaced")
    for layout in SURROUND:
        yield from (Launch(DETECT, f"{level}switching {layout}") for level in ("", "loud "))
    yield Launch(f"{DETECT} detect-threshold=-28", "switching 5.1")
    yield Launch("audioupmix @preset=broadcast detect-hold=300000000", "loud switching 5.1")
    yield Launch("audioupmix", "5.1")
    yield Launch(BUSY, "loud mono")


def center_cases(nicks: dict[str, list[str]]) -> Iterator[Launch]:
    for mode, curve, sound in product(nicks["mode"], nicks["curve"], ("stereo", "5.1")):
        yield Launch(f"audiocenter mode={mode} curve={curve} gain=-8", sound)
    for control, sound in product(listed(CENTER_CONTROLS), ("spaced", "5.1")):
        yield Launch(f"audiocenter gain=6 {control}", sound)
    yield from (Launch(CENTER, sound) for sound in ("mono", "quad", "7.1", "broken"))


def unmix_cases(nicks: dict[str, list[str]]) -> Iterator[Launch]:
    for output, layout in product(nicks["output"], SURROUND):
        yield Launch(f"{UNMIX} output={output}", layout)
    for control, layout in product(UNMIX_CONTROLS, ("5.1", "7.1")):
        yield Launch(f"audiounmix {control}", layout)


def stream_cases() -> Iterator[Launch]:
    """The input is loud, since one step of 16 bits is far above -100 dB of a quiet sound."""
    for element, sound in (("audioupmix", "loud stereo"), (BUSY, "loud stereo"),
                           (CENTER, "loud 5.1"), (UNMIX, "loud 7.1")):
        for rate in (8000, 22050, 44100, 96000, 384000):
            yield Launch(element, sound, rate)
        for size in (64, 512, 1000, 8192, 32768):
            yield Launch(f"{element} frame-size={size}", sound)
        for sample_format, planar in product(FORMATS, (False, True)):
            yield Launch(element, sound, sample_format=sample_format, planar=planar)
        for cpu in ("plain", "baseline", "avx2"):
            yield Launch(element, sound, cpu=cpu)


def cases(old: Path, sounds: Sounds, folder: Path) -> dict[str, Case]:
    pages = {name: tool(f"gst-inspect-1.0 {name}", old, folder)
             for name in ("audioupmix", "audiocenter", "audiounmix")}
    nicks = {name: properties(page) for name, page in pages.items()}
    presets = re.findall(r'^  "([^"]+)"', pages["audioupmix"].partition("Presets:")[2], re.M)
    launches = [*upmix_cases(nicks["audioupmix"], presets), *center_cases(nicks["audiocenter"]),
                *unmix_cases(nicks["audiounmix"]), *stream_cases()]
    for element, names in nicks.items():
        used = " ".join(case.element for case in launches if case.element.startswith(element))
        for name in names:
            if f" {name}=" not in used and name != "post-messages":
                print(f"No case sets {name} on {element}: add one to {Path(__file__).name}.")
    return {str(case): partial(run, case, sounds, folder) for case in launches}
