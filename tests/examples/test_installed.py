"""What "meson install" leaves."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import tap

from launch import gstreamer
from media import BUILD, music


def output(*command, **options):
    return subprocess.check_output(command, text=True, **options)


OPTIONS = {option["name"]: option["value"]
           for option in json.loads((BUILD / "meson-info/intro-buildoptions.json").read_text())}
# The catalogs are found only under the configured prefix, so tests/run puts that in the build.
IN_PLACE = BUILD in Path(OPTIONS["prefix"]).parents
STAGE = "" if IN_PLACE else os.path.abspath("stage")
output("meson", "install", "-C", BUILD, "--no-rebuild", env={**os.environ, "DESTDIR": STAGE})
PREFIX = Path(STAGE + OPTIONS["prefix"])
LIBRARIES = PREFIX / OPTIONS["libdir"]


def exported(path):
    return {line.split()[-1] for line in output("nm", "-D", "--defined-only", path).splitlines()}


def test_the_library_exports_its_header_and_nothing_else():
    header = (PREFIX / "include/upmix.h").read_text()
    assert exported(LIBRARIES / "libupmix.so.0") == set(
        re.findall(r"^UPMIX_API [^(]*?(\w+) \(", header, re.M))
    assert "glib" not in output("ldd", LIBRARIES / "libupmix.so.0")
    assert exported(next(PREFIX.rglob("libgstupmix.so"))) == {
        "gst_plugin_upmix_get_desc", "gst_plugin_upmix_register"}
    for name in ("man/man1/gst-upmix.1", "gstreamer-1.0/presets/GstAudioUpmix.prs"):
        assert (PREFIX / "share" / name).is_file()


def ladspa_is_where_hosts_look():
    plugin, = PREFIX.glob("lib*/ladspa/upmix-ladspa.so")
    assert exported(plugin) == {"ladspa_descriptor"}
    assert not re.search("glib|gst|upmix", output("ldd", plugin))
    assert (PREFIX / "share/pipewire/filter-chain/sink-upmix.conf").is_file()


if (BUILD / "examples/ladspa").is_dir():
    test_ladspa_is_where_hosts_look = ladspa_is_where_hosts_look


def test_the_minimal_program_builds_with_pkg_config():
    flags = output("pkg-config", f"--define-variable=prefix={PREFIX}", "--cflags", "--libs",
                   LIBRARIES / "pkgconfig/upmix.pc").split()
    output("cc", "-std=c11", "-Wall", "-Werror", "-pedantic",
           tap.ROOT / "examples/library/minimal.c", "-o", "minimal", *flags,
           f"-Wl,-rpath,{LIBRARIES}")
    x = music(1).astype("f4")
    raw = subprocess.check_output("./minimal", input=x.tobytes())
    assert np.array_equal(np.frombuffer(raw, "f4").reshape(-1, 6), gstreamer("audioupmix", x))


def test_every_message_is_translated():
    sources = [path for folder in ("gst", "examples") for path in (tap.ROOT / folder).rglob("*.c")
               if re.search(r"\bN?_ \(", path.read_text())]
    assert sorted(str(path.relative_to(tap.ROOT)) for path in sources) == (
        tap.ROOT / "po/POTFILES").read_text().split()
    output("xgettext", "-k_", "-kN_", "--omit-header", "-o", "all.pot", *sources)
    for language in (tap.ROOT / "po/LINGUAS").read_text().split():
        output("msgfmt", "--check", tap.ROOT / f"po/{language}.po")
        output("msgcmp", tap.ROOT / f"po/{language}.po", "all.pot")


# Not gst-launch, which can hang on an error that comes before its main loop runs.
REFUSED = """
import gi, locale, sys
locale.setlocale(locale.LC_ALL, "")
gi.require_version("Gst", "1.0")
from gi.repository import Gst
Gst.init(None)
pipeline = Gst.parse_launch("audiotestsrc ! audio/x-raw,channels=2 ! audiounmix ! fakesink")
pipeline.set_state(Gst.State.PLAYING)
error = pipeline.get_bus().timed_pop_filtered(30 * Gst.SECOND, Gst.MessageType.ERROR)
pipeline.set_state(Gst.State.NULL)
sys.exit(error.parse_error()[0].message)
"""


def translated_errors_appear():
    launch = [sys.executable, "-c", REFUSED]
    convert = [PREFIX / "bin/gst-upmix", "absent.wav", "out.flac"]
    # A newer glibc translates nothing in C.UTF-8, so that locale serves under another name.
    os.symlink("/usr/lib/locale/C.utf8", "en_US.UTF-8")
    locale = {"LOCPATH": os.getcwd(), "LC_ALL": "en_US.UTF-8"}
    for language, command, text in (("de", convert, "lässt sich nicht lesen"),
                                    ("fr", convert, "impossible de lire"),
                                    ("de", launch, "nimmt Quadro"), ("fr", launch, "accepte la")):
        done = subprocess.run(command, capture_output=True, text=True, timeout=60,
                              env={**os.environ, **locale, "LANGUAGE": language})
        assert text in done.stderr, done


if IN_PLACE:
    test_translated_errors_appear = translated_errors_appear


tap.main(globals())
