"""The manual against the product, and the chains that it recommends."""

import os
import re
import subprocess

import numpy as np
import tap

from launch import gstreamer
from media import BUILD, ffmpeg, music, probe, read, write

PAGES = [tap.ROOT / "README.md", *sorted((tap.ROOT / "docs").glob("*.md"))]
SOURCES = {path.stem[3:]: path.read_text() for path in (tap.ROOT / "gst").glob("gstaudio*.c")}


def shell(script):
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], capture_output=True,
                          text=True, timeout=60, stdin=subprocess.DEVNULL,
                          env={**os.environ, "PATH": f"{BUILD}/examples:{os.environ['PATH']}"})
    assert done.returncode == 0 and "WARN" not in done.stderr, (script, done.stderr)


def make_broadcast():
    """A click with each second's first picture."""
    x = 0.2 * music(4)
    x[48000::48000] = 0.8
    write("clicks.wav", x)
    ffmpeg("-f lavfi -i testsrc=d=4:s=160x120:r=25 -i clicks.wav -c:v libx264 -pix_fmt yuv420p"
           " -c:a aac -b:a 256k in.ts")


def test_the_reference_is_that_of_the_plugin():
    assert (tap.ROOT / "docs/elements.md").read_text() == subprocess.check_output(
        tap.ROOT / "docs/reference.py", text=True)


def inspect(name):
    return subprocess.check_output(["gst-inspect-1.0", name], text=True)


def properties_of(element):
    listing = inspect(element).split("Element Properties:")[1]
    return set(re.findall(r"^  ([a-z][\w-]*) *: ", listing, re.M))


def test_every_property_has_a_comment_in_its_element():
    assert set(re.findall(r"^  (\w+): ", inspect("upmix"), re.M)) == set(SOURCES)
    for element, source in SOURCES.items():
        type_name = re.search(r"^G_DEFINE_TYPE \(\s*(\w+),", source, re.M)[1]
        own = properties_of(element) - {"name", "parent", "qos"}
        commented = re.findall(rf"/\*\*\n +\* {type_name}:([\w-]+):\n +\*\n +\* \S", source)
        assert own and sorted(commented) == sorted(own), (element, own ^ set(commented))
        assert set(re.findall(rf"#{type_name}:([\w-]+)", source)) <= own, element


def test_the_launch_lines_in_every_element_run():
    x = music(2)
    write("song.flac", x)
    write("surround.flac", gstreamer("audioupmix", x), "5.1")
    for element, source in SOURCES.items():
        section = re.search(rf"/\*\*\n \* SECTION:element-{element}\n(.*?) \*/", source, re.S)[1]
        lines = re.findall(r"\|\[(.*?)\]\|", re.sub(r"(?m)^ \*", "", section), re.S)
        assert lines, element
        for line in lines:
            assert line.split()[0] == "gst-launch-1.0" and element in line.split(), line
            shell(line)


def test_the_man_pages_have_the_options_that_help_lists():
    for program in "gst-upmix", "gst-upmix-play":
        listed = subprocess.check_output([BUILD / "examples" / program, "--help"], text=True)
        page = (tap.ROOT / f"docs/{program}.1").read_text().replace("\\-", "-")
        assert (set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", listed, re.M))
                == set(re.findall(r"^\.TP\n.*?(--\w[\w-]*)", page, re.M))), program


def anchors_of(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


def test_links_lead_somewhere():
    for page in PAGES:
        for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text()):
            target = page.parent / (link or page.name)
            assert target.exists(), (page, link)
            assert not anchor or anchor in anchors_of(target), (page, link, anchor)


def test_every_block_marked_sh_runs():
    """Those marked console need a sound card, another host or a long time."""
    make_broadcast()
    x = music(2)
    write("song.mp3", x)
    write("surround.flac", gstreamer("audioupmix", x), "5.1")
    ffmpeg("-i in.ts -c copy film.mkv")
    ffmpeg("-i in.ts -i surround.flac -map 0:v -map 1:a -c copy film-5.1.mkv")
    os.makedirs("archive/an album")
    os.link(write("song.flac", x), "archive/an album/a song.flac")
    blocks = [b for page in PAGES for b in re.findall(r"```sh\n(.*?)```", page.read_text(), re.S)]
    assert len(blocks) >= 10
    for block in blocks:
        shell(block)
    for name in ("out.flac", "out.ac3", "out.ts", "upmixed/an album/a song.flac"):
        assert 6 in [stream.get("channels") for stream in probe(name)["streams"]], name
    for name, channels in ("quiet.mkv", 2), ("clear.flac", 2), ("twelve.wav", 12):
        assert read(name).shape[1] == channels, name


def sound_after_picture(name):
    """In seconds: the second click, from the first picture."""
    starts = {s["codec_type"]: float(s["start_time"]) for s in probe(name)["streams"]}
    click = 72000 + np.abs(read(name)[72000:120000, :3].sum(axis=1)).argmax()
    return starts["audio"] + click / 48000 - starts["video"]


def test_the_broadcast_chain_keeps_picture_and_sound_together():
    make_broadcast()
    chain = re.search(r"```sh\n([^`]*?mpegtsmux.*?)```", (tap.ROOT / "docs/recipes.md").read_text(),
                      re.S)[1]
    shell(chain)
    assert read("out.ts").shape[1] == 6
    ours = sound_after_picture("out.ts")
    shell(re.sub(r"audioupmix [^!]*", "identity ", chain))
    assert read("out.ts").shape[1] == 2
    assert abs(ours - sound_after_picture("out.ts")) < 0.001 and abs(ours - 2) < 0.05


tap.main(globals())
