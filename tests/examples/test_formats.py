"""gst-upmix puts each channel in its speaker, in every format that can label it."""

import ctypes
import json
import re
import struct
from pathlib import Path

import numpy as np
import soundfile
import tap

from converter import SUFFIXES, convert, refuse, succeed
from launch import fold_down
from media import ffmpeg, music, probe, read, write
from readers import by_gstreamer, output

# The speakers in the order of their bits in WAV's mask, and their bits in GStreamer's.
WAV_BITS = "FL FR FC LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR".split()
GST_BITS = "FL FR FC LFE BL BR FLC FRC BC LFE2 SL SR TFL TFR TFC TC TBL TBR".split()
LAYOUTS = {"stereo": "FL FR", "2.1": "FL FR LFE", "3.0": "FL FR FC", "quad": "FL FR BL BR",
           "quad(side)": "FL FR SL SR", "4.0": "FL FR FC BC", "5.0": "FL FR FC BL BR",
           "5.0(side)": "FL FR FC SL SR", "5.1": "FL FR FC LFE BL BR",
           "5.1(side)": "FL FR FC LFE SL SR", "6.1": "FL FR FC LFE BC SL SR",
           "6.1(back)": "FL FR FC LFE BL BR BC", "7.1": "FL FR FC LFE BL BR SL SR",
           "3.1": "FL FR FC LFE", "4.1": "FL FR LFE BL BR", "5.1.2": "FL FR FC LFE BL BR TFL TFR",
           "5.1.4": "FL FR FC LFE BL BR TFL TFR TBL TBR",
           "7.1.2": "FL FR FC LFE BL BR SL SR TFL TFR",
           "7.1.4": "FL FR FC LFE BL BR SL SR TFL TFR TBL TBR"}
ABOVE_EIGHT = ("5.1.4", "7.1.2", "7.1.4")
HEIGHTS = ("5.1.2", *ABOVE_EIGHT)
# What the format has no label for, or FFmpeg's encoder of AAC or AC-3 has none for.
REFUSED = {"flac": ABOVE_EIGHT, "opus": ("2.1", "3.1", "4.0", "4.1", *HEIGHTS),
           "ac3": ("4.1", "6.1", "6.1(back)", "7.1", *HEIGHTS),
           "aac": ("3.1", "4.1", "6.1", "6.1(back)", *HEIGHTS),
           "m4a": ("3.1", "4.1", "6.1", "6.1(back)", *HEIGHTS)}
# These leave the element nothing to do but to place the channels.
PLACE = ("surround-input=process", "surround=0", "height=0", "center=0", "method=geometric")


def hertz_of(speakers):
    """A lone pair of surrounds has the same tones, whether it is called rear or side."""
    if "BL" not in speakers:
        speakers = [{"SL": "BL", "SR": "BR"}.get(name, name) for name in speakers]
    return np.array([60 if name == "LFE" else 300 + 200 * WAV_BITS.index(name)
                     for name in speakers])


def write_tones(name, speakers):
    time = np.arange(24000)[:, None] / 48000
    tones = 0.2 * np.sin(2 * np.pi * hertz_of(speakers) * time)
    soundfile.write(name, tones, 48000, "PCM_16", format="WAVEX")
    data = bytearray(Path(name).read_bytes())
    struct.pack_into("<I", data, data.index(b"fmt ") + 28,
                     sum(1 << WAV_BITS.index(speaker) for speaker in speakers))
    Path(name).write_bytes(data)
    return name


def make_tones():
    for layout, speakers in LAYOUTS.items():
        write_tones(f"{layout}.wav", speakers.split())


make_tones()


def levels_of(sound, hertz):
    """Has a row for each tone and a column for each channel, in which 1 is the tone unchanged."""
    return np.abs(np.fft.rfft(sound[4800:19200], axis=0))[hertz * 3 // 10] / 1440


def check_tones(sound, speakers, layout, context):
    hertz = hertz_of(speakers)
    assert sorted(hertz) == sorted(hertz_of(LAYOUTS[layout].split())), (context, speakers)
    levels = levels_of(sound, hertz)
    assert np.abs(levels - np.eye(len(hertz))).max() < 0.15, (context, levels.round(2))


def wav_speakers(name):
    data = Path(name).read_bytes()
    tag, channels, mask = struct.unpack_from("<HH16xI", data, data.index(b"fmt ") + 8)
    return [s for bit, s in enumerate(WAV_BITS) if (mask if tag == 0xfffe else 3) >> bit & 1]


def check_wav(name, layout):
    check_tones(soundfile.read(name)[0], wav_speakers(name), layout, name)


def check_by_ffmpeg(names):
    """Takes the layout of each file."""
    ffmpeg(" ".join([*(f"-i {name}" for name in names),
                     *(f"-map {i} first{i}.wav" for i in range(len(names)))]))
    for i, (name, layout) in enumerate(names.items()):
        found = wav_speakers(f"first{i}.wav")
        # Only WAV and FLAC tell a lone pair of rears from a lone pair of sides.
        assert (found == LAYOUTS[layout].split()
                or name.endswith(("opus", "ac3", "aac", "m4a"))), (name, found)
        check_tones(soundfile.read(f"first{i}.wav")[0], found, layout, name)


def check_by_faad(name, layout):
    """FAAD2 writes 5.1 in WAV's order, and all else in the order that it lists."""
    names = {"Center front": "FC", "Left front": "FL", "Right front": "FR", "Left back": "BL",
             "Right back": "BR", "Center back": "BC", "LFE": "LFE"}
    listing = re.findall(r"\| \d\d \| (.*?) +\|", output("faad", "-o", "second.wav", name))
    speakers = LAYOUTS["5.1"].split() if "LFE" in listing else [names[text] for text in listing]
    check_tones(soundfile.read("second.wav")[0], speakers, layout, name)


def read_wavpack(name):
    """Returns the sound and the speakers by the reference library, which GStreamer depends on."""
    library = ctypes.CDLL("libwavpack.so.1")
    library.WavpackOpenFileInput.restype = ctypes.c_void_p
    file = ctypes.c_void_p(
        library.WavpackOpenFileInput(name.encode(), ctypes.create_string_buffer(80), 0, 0))
    assert file and library.WavpackGetBitsPerSample(file) == 24, name
    sound = np.zeros((48000, library.WavpackGetNumChannels(file)), "i4")
    frames = library.WavpackUnpackSamples(file, ctypes.c_void_p(sound.ctypes.data), len(sound))
    mask = library.WavpackGetChannelMask(file)
    assert library.WavpackGetNumErrors(file) == 0, name
    library.WavpackCloseFile(file)
    return sound[:frames] / 2 ** 23, [s for bit, s in enumerate(WAV_BITS) if mask >> bit & 1]


def check_by_another(name, layout):
    """By the header itself, the reference decoders, FAAD2 where it knows the layout, and else
    GStreamer."""
    if name.endswith(("aac", "m4a")) and layout not in ("2.1", "quad", "quad(side)", "7.1"):
        return check_by_faad(name, layout)
    if name.endswith("aac"):
        ffmpeg(f"-i {name} -c copy wrapped.m4a")
        name = "wrapped.m4a"
    if name.endswith(("ac3", "m4a")):
        found = by_gstreamer(name, video=False)
        speakers = [s for bit, s in enumerate(GST_BITS) if found.mask >> bit & 1]
        return check_tones(found.sound, speakers, layout, name)
    if name.endswith("wav") and layout in HEIGHTS:
        found = by_gstreamer(name, video=False)
        check_tones(found.sound, [s for bit, s in enumerate(GST_BITS) if found.mask >> bit & 1],
                    layout, name)
    if name.endswith("mka") and layout in ABOVE_EIGHT:
        output("mkvextract", name, "tracks", "0:inner.wv")
        return check_tones(*read_wavpack("inner.wv"), layout, name)
    if name.endswith("mka"):
        output("mkvextract", name, "tracks", "0:inner.flac")
        name = "inner.flac"
    if name.endswith("flac"):
        output("flac", "-sdf", name, "-o", "second.wav")
    elif name.endswith("opus"):
        assert "WARNING" not in output("opusinfo", name)
        output("opusdec", "--quiet", name, "second.wav")
    check_wav(name if name.endswith("wav") else "second.wav", layout)


def test_every_layout_is_written_rightly_or_refused():
    for suffix in SUFFIXES:
        refused = REFUSED.get(suffix, ())
        done = convert("--layout=stereo", "--format", suffix, "--output-dir", suffix,
                       *(f"{layout}.wav" for layout in LAYOUTS))
        assert done.returncode == bool(refused), done
        for layout in refused:
            others = "/".join([f".{other}" for other in SUFFIXES
                               if layout not in REFUSED.get(other, ())])
            others = others.replace(".m4a", ".m4a/.mp4").replace(".mka", ".mka/.mkv")
            assert f"cannot label {layout}; write a {others} file" in done.stderr, done
        names = {f"{suffix}/{layout}.{suffix}": layout
                 for layout in LAYOUTS if layout not in refused}
        assert sorted(map(str, Path(suffix).iterdir())) == sorted(names), done.stderr
        check_by_ffmpeg(names)
        for name, layout in names.items():
            check_by_another(name, layout)


def test_surround_from_other_encoders_stays_in_its_speakers():
    names = {}
    for layout in ("3.0", "quad", "5.0(side)", "5.1", "6.1", "7.1"):
        output("flac", "-s", "--channel-map=none", f"{layout}.wav", "-o", f"{layout}-flac.flac")
        output("opusenc", "--quiet", f"{layout}.wav", f"{layout}-opus.opus")
        ffmpeg(f"-i {layout}.wav {layout}-wavpack.wv")
        names |= {f"{layout}-{kind}": layout for kind in ("flac.flac", "opus.opus", "wavpack.wv")}
    assert not succeed("--format=wav", "--output-dir=decoded", *names).stderr
    for name, layout in names.items():
        out = f"decoded/{Path(name).stem}.wav"
        check_wav(out, layout)
        assert LAYOUTS[probe(out)["streams"][0]["channel_layout"]].split() == wav_speakers(out)


def test_heights_pass_into_wav_and_matroska_and_no_further():
    x = np.random.default_rng(1).uniform(-1, 1, (999, 10))
    write("high.wav", x, "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR", "-c:a pcm_s24le")
    succeed("high.wav", "out.wav")
    assert wav_speakers("out.wav") == wav_speakers("high.wav")
    assert np.array_equal(read("out.wav"), read("high.wav"))
    assert "WavPack" in succeed("high.wav", "out.mka").stderr
    output("mkvextract", "out.mka", "tracks", "0:inner.wv")
    sound, speakers = read_wavpack("inner.wv")
    assert np.array_equal(sound, read("high.wav")) and speakers == wav_speakers("high.wav")
    refuse("write a .wav/.mka/.mkv file", "high.wav", "new.flac")


def test_an_upmix_is_labelled_with_its_layout():
    for layout in ("2.1", "3.1", "4.1", "6.1", *HEIGHTS):
        succeed("--layout", layout, "stereo.wav", "out.wav", "method=geometric")
        assert wav_speakers("out.wav") == LAYOUTS[layout].split(), layout
    for layout, unusual in (("3.1", True), ("5.1.2", True), ("5.1-side", False), ("6.1", False)):
        assert ("with a tag" in succeed("-l", layout, "stereo.wav", "out.mka").stderr) == unusual
    refuse("AAC cannot label 7.1.4; write a .wav/.mka/.mkv", "-l", "7.1.4", "stereo.wav", "new.mp4")


def loudest(name, speakers):
    """Returns, for the tone of each speaker, the speakers of the file in which it is loudest."""
    found = np.array(wav_speakers(name))
    levels = levels_of(soundfile.read(name)[0], hertz_of(speakers))
    assert levels.max(axis=1).min() > 0.4, (name, levels.round(2))
    return [" ".join(found[row > 0.9 * row.max()]) for row in levels]


def test_processed_surround_reaches_the_nearest_speakers():
    inputs = {layout: LAYOUTS[layout].split()
              for layout in ("2.1", "4.0", "5.1", "5.1(side)", "6.1", "7.1", "5.1.2", "7.1.4")}
    inputs["7.1(wide)"] = "FL FR FC LFE BL BR FLC FRC".split()
    # GStreamer has these heights in another order than WAV.
    inputs["dome"] = "FL FR FC TC TFL TFC TFR TBL TBC TBR".split()
    names = [write_tones(f"{name}.wav", speakers) for name, speakers in inputs.items()]
    for layout in ("stereo", "7.1.4"):
        assert not succeed("-l", layout, "-o", f"to-{layout}", *names, *PLACE).stderr
    nearest = {"BC": "BL BR", "FLC": "FL", "FRC": "FR", "TC": "TFL TFR", "TFC": "TFL TFR",
               "TBC": "TBL TBR"}
    for name, speakers in inputs.items():
        assert wav_speakers(f"to-7.1.4/{name}.wav") == LAYOUTS["7.1.4"].split()
        assert loudest(f"to-7.1.4/{name}.wav", speakers) == [nearest.get(s, s) for s in speakers]
    # This is ITU-R BS.775.
    half = np.sqrt(0.5)
    for name in ("5.1", "5.1(side)"):
        levels = levels_of(soundfile.read(f"to-stereo/{name}.wav")[0], hertz_of(inputs[name]))
        assert np.abs(levels.T - [[1, 0, half, 0, half, 0], [0, 1, half, 0, 0, half]]).max() < 0.01


def test_surround_that_cannot_be_placed_is_refused_or_passes_with_a_warning():
    x = np.random.default_rng(1).uniform(-0.5, 0.5, (999, 10))
    unlabelled = riff((x * 2 ** 15).round(), 16, 2)
    for name in (unlabelled, write_tones("many.wav", WAV_BITS[:13])):
        for wish in ("--layout=5.1", "layout=stereo", "output=voice"):
            refuse("up to 12 channels with known speakers", "-p", "night", name, "new.wav", wish)
        assert "passed unchanged" in succeed("-q", "-p", "night", name, "out.wav").stderr
        assert np.array_equal(soundfile.read("out.wav")[0], soundfile.read(name)[0])
        assert "process" not in succeed("-l", "5.1", name, "out.wav").stdout
    six = riff(soundfile.read("5.1.wav", dtype="int16")[0], 16, 2)
    assert "taken for 5.1" in succeed("-l", "7.1", six, "out.wav", *PLACE).stderr
    assert loudest("out.wav", LAYOUTS["5.1"].split()) == LAYOUTS["5.1"].split()


def test_the_summary_tells_how_to_apply_settings_to_surround():
    for options, hinted in (((), False), (("-l", "5.1"), False), (("-l", "7.1.4"), True),
                            (("-p", "speech"), True)):
        text = succeed(*options, "5.1.wav", "out.wav").stdout
        assert "passed unchanged" in text and ("surround-input=process" in text) == hinted, text
    passed = json.loads(succeed("--json", "5.1.wav", "out.wav").stdout)
    assert passed["peak"] is None and passed["align-delay"] is None
    assert "LUFS" in succeed("-p", "night", "5.1(side).wav", "out.wav").stdout
    assert wav_speakers("out.wav") == LAYOUTS["5.1(side)"].split()


def test_the_voice_of_surround_is_stereo_without_the_surrounds():
    succeed("5.1.wav", "out.wav", "surround-input=process", "output=voice", "method=geometric")
    levels = levels_of(soundfile.read("out.wav")[0], hertz_of(LAYOUTS["5.1"].split()))
    assert wav_speakers("out.wav") == ["FL", "FR"]
    assert np.abs(levels[2] - np.sqrt(0.5)).max() < 0.05 and levels[3:].max() < 0.01, levels


def test_a_bit_rate_is_met_or_refused_with_one_that_is():
    x = music(2)
    x[::2400] = 0.9
    song = write("song.wav", x)
    for suffix, layout, rate in (("ac3", "5.1", 32), ("ac3", "stereo", 32), ("ac3", "quad", 48),
                                 ("aac", "5.1", 32), ("m4a", "7.1", 64), ("opus", "stereo", 640),
                                 ("aac", "stereo", 640)):
        out = f"{layout}.{suffix}"
        message = refuse("cannot encode", "-b", str(rate), "-l", layout, song, out).stderr
        works = re.search(r"--bitrate (\d+) works", message)[1]
        assert not succeed("-b", works, "-l", layout, song, out).stderr
        assert 0.75 < Path(out).stat().st_size / 250 / int(works) < 1.25, (out, works)
        assert len(read(out)) >= len(x)
    assert "got 448" in succeed("-b", "450", song, "out.ac3").stderr
    assert probe("out.ac3")["streams"][0]["bit_rate"] == "448000"
    succeed(write("slow.wav", x, options="-ar 8000"), "slow.m4a")


def test_the_length_is_exact_wherever_the_format_can_say_it():
    x = music(3)[:100001]
    for name in ("in.wav", "in.mp3", "in.m4a", "in.opus", "in.ogg"):
        succeed(write(name, x, options="-movie_timescale 48000"), "out.flac")
        assert len(read("out.flac")) == len(x), name
    for out in ("out.wav", "out.opus", "out.m4a", "out.mka"):
        succeed("in.wav", out)
        succeed(out, "back.wav")
        assert len(read("back.wav")) == len(x), out


def test_another_rate_keeps_the_length_and_the_tone():
    for rate, out, new_rate in ((1234, "out.wav", 8000), (44100, "out.opus", 48000),
                                (768000, "out.wav", 384000)):
        for frames in (2, 10, 150, rate // 4):
            tone = 0.5 * np.sin(2 * np.pi * 200 * np.arange(frames) / rate)
            soundfile.write("in.wav", np.stack([tone, tone], 1), rate, "FLOAT")
            succeed("in.wav", out, "layout=stereo")
            found = read(out)[:, 0]
            assert len(found) == round(frames * new_rate / rate), (rate, frames, len(found))
        error = found - 0.5 * np.sin(2 * np.pi * 200 * np.arange(len(found)) / new_rate)
        assert np.abs(error[700:-700]).max() < (0.02 if "opus" in out else 1e-5), rate


def test_clipping_gets_a_warning():
    tone = np.sin(np.arange(9600) / 9)[:, None]
    write("loud.wav", tone * [0.9, 0.9], options="-c:a pcm_f32le")
    assert not succeed("loud.wav", "out.flac", "method=geometric").stderr
    assert "clipped" in succeed("loud.wav", "out.flac", "method=geometric", "guard=0").stderr
    for peak in (1, 1.1):
        write("loud.wav", tone * np.full(6, peak), "5.1", "-c:a pcm_f32le")
        assert ("clipped" in succeed("loud.wav", "out.wav").stderr) == (peak > 1)


def riff(samples, bits, width, tag=1, order="<", extensible=False):
    channels = samples.shape[1]
    header = struct.pack(order + "HHIIHH", 0xfffe if extensible else tag, channels, 48000,
                         48000 * channels * width, channels * width,
                         8 * width if extensible else bits)
    if extensible:
        header += struct.pack("<HHIH", 22, bits, 3, tag) + bytes.fromhex(
            "000000001000800000aa00389b71")
    data = b"".join(int(value).to_bytes(width, "little" if order == "<" else "big",
                                        signed=width > 1) for value in samples.flat)
    body = b"WAVE" + b"".join(name + struct.pack(order + "I", len(chunk)) + chunk
                              for name, chunk in ((b"fmt ", header), (b"data", data)))
    Path("odd.wav").write_bytes(
        (b"RIFF" if order == "<" else b"RIFX") + struct.pack(order + "I", len(body)) + body)
    return "odd.wav"


def test_every_width_of_wav_is_read_rightly_or_refused():
    x = np.random.default_rng(1).integers(-15, 16, (99, 2)) / 16
    for bits, width in ((5, 1), (8, 1), (12, 2), (16, 2), (20, 3), (24, 3), (24, 4), (16, 4),
                        (32, 4), (64, 8)):
        whole = x * 2.0 ** (8 * width - 1) + 128 * (width == 1)
        for kind in ({}, {"order": ">"}, {"extensible": True}):
            succeed(riff(whole, bits, width, **kind), "out.wav", "layout=stereo")
            assert np.abs(soundfile.read("out.wav")[0] - x).max() < 1e-6, (bits, width, kind)
    for extensible in (False, True):
        refuse("24 bits", riff(x * 2 ** 23 + 1, 24, 4, extensible=extensible), "new.wav")
    refuse("36 bits", riff(x * 2 ** 39, 36, 5), "new.wav")
    refuse("big-endian", riff(x * 2 ** 31, 32, 4, tag=3, order=">"), "new.wav")
    done = succeed(riff(np.tile(x, 3) * 2 ** 15, 16, 2), "out.flac")
    assert "taken for 5.1" in done.stderr and np.array_equal(read("out.flac"), np.tile(x, 3))


def test_a_broadcast_may_change_between_stereo_and_surround():
    stereo = ffmpeg(f"-i {write('song.wav', music(0.512))} -b:a 448k -f ac3 -")
    surround = ffmpeg("-i 5.1(side).wav -f ac3 -")
    Path("stereo.ac3").write_bytes(stereo)
    plain = read("stereo.ac3")
    for first, parts in ((0, stereo + surround), (1, surround + stereo)):
        Path("changing.ac3").write_bytes(parts)
        succeed("changing.ac3", "out.wav")
        halves = np.split(read("out.wav"), 2)
        assert np.abs(fold_down(halves[first]) - plain)[999:].max() < 0.01
        assert np.abs(halves[first][:, 4]).max() > 0.01
        check_tones(halves[1 - first], wav_speakers("out.wav"), "5.1", first)
    Path("changing.ac3").write_bytes(20 * stereo + surround)
    refuse("changes midway to 5.1(side)", "-l", "quad", "changing.ac3", "new.wav")
    assert convert("-l", "7.1", "changing.ac3", "wide.wav").returncode == 0


def test_a_changing_broadcast_is_processed_into_one_layout():
    layouts = ("stereo", "5.1(side)", "3.0")
    ffmpeg(" ".join([*(f"-i {layout}.wav" for layout in layouts),
                     *(f"-map {i} -b:a 448k part{i}.ac3" for i in range(3))]))
    parts = [Path(f"part{i}.ac3").read_bytes() for i in range(3)]
    for order, layout in (((0, 1, 0, 2), "quad"), ((1, 0, 2, 1), "7.1.4"), ((1, 0), "stereo")):
        Path("changing.ac3").write_bytes(b"".join(parts[i] for i in order))
        succeed("-l", layout, "changing.ac3", "out.wav", *PLACE)
        sound, found = soundfile.read("out.wav")[0], wav_speakers("out.wav")
        assert found == LAYOUTS[layout].split() and len(sound) == 16 * 1536 * len(order)
        for i, part in zip(order, np.split(sound, len(order))):
            speakers = LAYOUTS[layouts[i]].split()
            levels = levels_of(part, hertz_of(speakers))
            for speaker, row in zip(speakers, levels):
                homes = {"FC": "FC FL", "SL": "SL BL FL", "SR": "SR BR FR"}.get(speaker, speaker)
                home = next((found.index(s) for s in homes.split() if s in found), None)
                assert home is None or row[home] > max(0.65, 0.95 * row.max()), (order, i, speaker)


tap.main(globals())
