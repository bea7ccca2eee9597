"""The check of the includes, on a small tree with one fault planted at a time."""

import subprocess
import sys
import tempfile
from pathlib import Path

import tap

CLEAN = {
    "dsp/upmix.h": "<stddef.h>",
    "dsp/simd/vector.h": "",
    "dsp/base/fft.h": '"simd/vector.h" "upmix.h"',
    "dsp/base/fft.c": '"fft.h" <fftw3.h>',
    "dsp/base/signal.h": '"base/fft.h"',
    "dsp/base/units.h": "",
    "dsp/blocks/delay.h": '"../base/signal.h"',
    "dsp/split/neural/weights.inc": "",
    "dsp/split/mlp/mlp.c": '"split/neural/weights.inc"',
    "dsp/chains/stage.h": "<blocks/delay.h>",
    "dsp/chains/mixer/chain.h": '"chains/stage.h"',
    "dsp/chains/mixer/bass/bass.c": '"../chain.h"',
    "dsp/chains/center/chain.h": '"../stage.h"',
    "dsp/api/plan.c": '"chains/mixer/chain.h" "chains/center/chain.h"',
    "dsp/gone/__pycache__/train.pyc": "",
    "gst/elements.h": '"base/units.h" <gst/gst.h> "generated.h"',
    "gst/base/units.h": "<upmix.h>",
    "gst/presets/presets.c": '"base/units.h"',
    "examples/common.h": '"elements.h" <upmix.h>',
    "examples/player/main.c": '"common.h"',
    "tests/sound.h": '"../dsp/base/fft.h"',
}


def check(planted):
    """What is planted goes at the top of its file, which is made if need be."""
    with tempfile.TemporaryDirectory() as folder:
        for name in {*CLEAN, *planted}:
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            lines = [f"#include {header}" for header in CLEAN.get(name, "").split()]
            path.write_text("\n".join([planted.get(name, ""), *lines]))
        done = subprocess.run([sys.executable, tap.ROOT / "tests/checks/includes.py", folder],
                              capture_output=True, text=True)
    assert done.returncode == bool(done.stderr) and "Traceback" not in done.stderr, done
    return done.stderr


def expect(file, header, rule):
    report = check({file: f"/* Two\n * lines. */\n  #  include {header} /* why */"})
    assert any(line.startswith(f"{file}:3: includes {header}, but") and rule in line
               for line in report.splitlines()), report


def test_a_clean_tree_passes():
    assert check({}) == ""


def test_comments_and_system_headers_are_not_taken_for_ours():
    assert check({"dsp/base/fft.h": '/*\n#include <glib.h>\n*/\n// #include "api/plan.c"\n'
                                    "#include <signal.h>"}) == ""
    assert "GLib" in check({"dsp/base/fft.c": 'char *s = "/*";\n#include <glib.h>\n/* */'})


def test_an_include_from_higher_up_fails_however_it_is_written():
    for header in ('"blocks/delay.h"', "<blocks/delay.h>", '"../blocks/delay.h"',
                   "<simd/../blocks/delay.h>", '"../../dsp/blocks/delay.h"'):
        expect("dsp/base/new.c", header, "dsp/base includes only from upmix.h, simd, base")
    expect("dsp/split/neural/weights.inc", '"chains/stage.h"', "dsp/split includes only")
    expect("dsp/upmix.h", '"base/units.h"', "dsp/upmix.h includes only")
    expect("dsp/base/new.c", "HEADER", "named outright")


def test_chains_do_not_know_each_other():
    expect("dsp/chains/center/new.c", '"../mixer/chain.h"', "only mixer itself")
    expect("dsp/chains/new.c", '"mixer/chain.h"', "only mixer itself")


def test_one_file_includes_fftw():
    for file in ("dsp/base/fft.h", "dsp/blocks/fft.c", "gst/new.c"):
        expect(file, "<fftw3.h>", "only dsp/base/fft.c")


def test_the_core_stands_alone():
    for header in ("<glib.h>", '"glib-object.h"', "<glib/gstdio.h>", "<gst/audio/audio.h>"):
        expect("dsp/api/plan.c", header, "free of GLib")
    expect("dsp/api/plan.c", '"elements.h"', "nothing from gst/")
    expect("dsp/api/plan.c", "<common.h>", "nothing from examples/")
    expect("dsp/api/plan.c", '"../../tests/sound.h"', "nothing from tests/")


def test_the_rest_sees_only_the_public_header():
    expect("gst/new.c", '"base/fft.h"', "nothing from dsp/ but upmix.h")
    expect("examples/player/main.c", '"../../dsp/simd/vector.h"', "nothing from dsp/ but upmix.h")


def test_the_plugin_goes_one_way():
    expect("gst/new.c", '"common.h"', "nothing from examples/")
    expect("gst/base/new.c", '"elements.h"', "lies directly in it")
    expect("gst/base/new.c", '"../elements.h"', "lies directly in it")


def test_a_cycle_fails_even_through_a_source_file():
    for folder in ("dsp/base", "gst/base", "examples/player"):
        report = check({f"{folder}/a.h": '#include "b.h"', f"{folder}/b.h": '#include "c.h"',
                        f"{folder}/c.h": "", f"{folder}/c.c": '#include "a.h"'})
        assert report == (f'{folder}/c.c:1: includes "a.h", but modules form no cycle: '
                          + " -> ".join(f"{folder}/{name}" for name in "abca") + "\n"), report


def test_a_new_folder_needs_a_place_in_the_order():
    assert "dsp/extra: has no place" in check({"dsp/extra/deep/notes.txt": ""})


def test_few_files_lie_directly_in_the_core():
    assert check({f"dsp/{i}.txt": "" for i in range(5)}) == ""
    assert "at most 6 files" in check({f"dsp/{i}.txt": "" for i in range(6)})


tap.main(globals())
