"""The check of what is released, on changed copies of the header and on stand-in libraries."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import abi
import tap

HEADER = abi.RELEASED.read_text()
FUNCTIONS = set(re.findall(r"\b(upmix_\w+) \(", abi.uncommented(abi.RELEASED)))
folder = tempfile.TemporaryDirectory()


def library(name, functions, soname="libupmix.so.0"):
    path = Path(folder.name, name)
    subprocess.run(["cc", "-shared", "-fPIC", f"-Wl,-soname,{soname}", "-o", path, "-xc", "-"],
                   input="".join(f"void {f} (void) {{}}\n" for f in functions), text=True,
                   check=True)
    return path


WHOLE = library("whole.so", FUNCTIONS | {"upmix_appended"})


def check(changes, binary=WHOLE):
    text, header = HEADER, Path(folder.name, "upmix.h")
    for before, after in changes.items():
        assert before in text, before
        text = text.replace(before, after)
    header.write_text(text)
    done = subprocess.run([sys.executable, abi.__file__, header, binary], capture_output=True,
                          text=True)
    assert done.returncode == bool(done.stderr) and "Traceback" not in done.stderr, done
    return done.stderr


def expect(before, after, fault):
    report = check({before: after})
    assert fault in report, (after, report)


def test_the_released_header_passes():
    assert check({}) == ""


def test_appending_passes():
    assert check({
        "} UpmixConfig;": "double appended; int more[2]; } UpmixConfig;",
        "} UpmixMeter;": "double appended; } UpmixMeter;",
        "} UpmixObjects;": "int appended; } UpmixObjects;",
        "} UpmixMethod;": "UPMIX_METHOD_APPENDED, } UpmixMethod;",
        "} UpmixKind;": "UPMIX_KIND_ALIAS = UPMIX_KIND_SCALER, } UpmixKind;",
        "typedef struct Upmix Upmix;": "typedef struct Upmix Upmix;\n#define UPMIX_APPENDED 1\n"
                                       "UPMIX_API int upmix_appended (void);",
    }) == ""


def test_spelling_the_same_thing_otherwise_passes():
    assert check({"(Upmix *upmix)": "(Upmix *self)", "MAX_INPUTS 8": "MAX_INPUTS (4 + 4)",
                  "int channels; /* of the output */": "signed channels; // out, not in;"}) == ""


def test_a_changed_enum_fails():
    expect("UPMIX_SPEAKER_LFE = 1 << 3", "UPMIX_SPEAKER_LFE = 1 << 6", "UPMIX_SPEAKER_LFE is")
    expect("  UPMIX_METHOD_MLP,", "UPMIX_METHOD_NEW, UPMIX_METHOD_MLP,", "UPMIX_METHOD_NEURAL is")
    expect("  UPMIX_CPU_AVX512,", "", "UPMIX_CPU_AVX512 is gone")
    expect("} UpmixLfe;", "} UpmixBass;", "UpmixLfe is gone")
    expect("} UpmixEdge;", "UPMIX_EDGE_HUGE = 1LL << 40 } UpmixEdge;", "UpmixEdge is gone or")


def test_a_changed_field_fails():
    expect("double dry;", "", "UpmixConfig.dry is gone")
    expect("double dry;", "double wet;", "UpmixConfig.dry is gone")
    expect("double dry;", "int64_t dry;", "UpmixConfig.dry is gone or has another type")
    expect("int latency;", "unsigned latency;", "UpmixShape.latency is gone or has another type")
    expect("const char *name;", "char *name;", "UpmixSetting.name is gone or has another type")
    expect("double strength[UPMIX_MAX_OBJECTS]", "double strength[9]", "UpmixObjects.strength")
    expect("handed_back, limited;", "limited, handed_back;", "limited is gone or has moved")
    expect("int output;", "int output; int in_the_padding;", "UpmixConfig has other fields")


def test_a_struct_without_a_size_cannot_grow():
    for name in ("UpmixBuffer", "UpmixShape", "UpmixSetting"):
        expect(f"}} {name};", f"int appended; }} {name};", f"{name} has another size")


def test_a_changed_function_fails():
    for after in ("int upmix_reset (Upmix *upmix);", "void upmix_reset (const Upmix *upmix);",
                  "void upmix_reset (Upmix *upmix, int how);", "void upmix_clear (Upmix *upmix);"):
        expect("void upmix_reset (Upmix *upmix);", after, "upmix_reset is gone or")
    expect("UpmixEdge edge,", "UpmixLfe edge,", "upmix_drain is gone or")


def test_a_changed_macro_fails():
    expect("MAX_INPUTS 8", "MAX_INPUTS 12", "UPMIX_MAX_INPUTS is")
    expect("MAX_OUTPUTS 12", "MAX_OUTPUTS 16", "UpmixBuffer has another size")
    expect("(-200.0)", "(-200.5)", "UPMIX_SILENCE is")
    expect("1000.0f", "1000", "UPMIX_MAX_SAMPLE is")
    expect("#define UPMIX_MIN_RATE 8000", "", "UPMIX_MIN_RATE is gone")


def test_a_changed_library_fails():
    assert "upmix_drain is not" in check({}, library("less.so", FUNCTIONS - {"upmix_drain"}))
    assert "soname" in check({}, library("next.so", FUNCTIONS, "libupmix.so.1"))
    assert "absent.so" in check({}, Path(folder.name, "absent.so"))


def test_every_function_is_checked_and_has_an_old_caller():
    assert set(abi.functions(abi.uncommented(abi.RELEASED))) == FUNCTIONS
    caller = abi.uncommented(abi.HERE / "old_caller.c")
    assert not [name for name in FUNCTIONS if f"{name} (" not in caller]


def test_every_setting_has_an_old_caller():
    caller = abi.uncommented(abi.HERE / "old_caller.c")
    fields = abi.structs(abi.uncommented(abi.RELEASED))["UpmixConfig"]
    assert set(re.findall(r'\("[\w-]+",\s+(\w+)', caller)) >= set(fields) - {"size"}


with folder:
    tap.main(globals())
