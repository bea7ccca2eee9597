"""gst-upmix as its users run it. FFmpeg makes the inputs and reads the outputs."""

import json
import os
import pty
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import tap

from launch import fold_down, gstreamer
from media import BUILD, ffmpeg, music, probe, read, write

PROGRAM = BUILD / "examples/gst-upmix"
SONG = write("song.wav", music(4), options="-c:a pcm_f32le")
# Ours, and FFmpeg's name.
LAYOUTS = {"stereo": "stereo", "3.0": "3.0", "quad": "quad", "5.0": "5.0", "5.1": "5.1",
           "5.1-side": "5.1(side)", "7.1": "7.1"}
SUFFIXES = ("wav", "flac", "opus", "ac3", "aac", "m4a", "mka")


def convert(*arguments, **options):
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, timeout=60,
                          **options)


def succeed(*arguments):
    done = convert("--force", *arguments)
    assert done.returncode == 0, (arguments, done.stderr)
    return done


def refuse(reason, *arguments, **options):
    before = sorted(os.listdir())
    done = convert(*arguments, **options)
    assert done.returncode in (1, 2) and reason in done.stderr, done
    assert done.stderr.count("\n") == 1 and not done.stdout, done
    assert sorted(os.listdir()) == before


def test_a_tone_per_speaker_comes_back_from_every_format():
    time = np.arange(24000)[:, None] / 48000
    for layout, name in LAYOUTS.items():
        count = {"stereo": 2, "quad": 4}.get(layout) or int(layout[0]) + int(layout[2])
        hertz = 300 + 200 * np.arange(count)
        hertz[3:4] = 60 if count > 5 else hertz[3:4]
        write("tones.wav", 0.2 * np.sin(2 * np.pi * hertz * time), name)
        for suffix in SUFFIXES:
            out = f"tones-{layout}.{suffix}"
            if layout == "7.1" and suffix in ("ac3", "aac", "m4a"):
                refuse("at most 6 channels", "tones.wav", out)
                continue
            if out == "tones-quad.aac":
                refuse("write an .m4a", "tones.wav", out)
                continue
            succeed("tones.wav", out, f"layout={layout}")
            found = probe(out)["streams"][0].get("channel_layout", "stereo")
            # Only WAV tells a lone pair of rears from a lone pair of sides.
            assert found == name or (suffix != "wav" and found.split("(")[0] == name.split("(")[0])
            levels = np.abs(np.fft.rfft(read(out)[4800:19200], axis=0))[hertz * 3 // 10] / 1440
            assert np.abs(levels - np.eye(count)).max() < 0.15, (out, levels.round(2))


def test_each_upmix_is_the_elements():
    for layout in LAYOUTS:
        wanted = gstreamer(f"audioupmix layout={layout} lfe=copy", read(SONG))
        for out in ("out.wav", "out.flac"):
            succeed(SONG, out, f"layout={layout}", "lfe=copy")
            # decodebin ends as if another track might follow, which fades the last hop.
            assert np.abs(read(out) - wanted)[:-1024].max() < 3e-7, (layout, out)
    succeed(SONG, "split.wav", "output=split")
    assert np.abs(read("split.wav").reshape(-1, 2, 2).sum(axis=1) - read(SONG))[:-1024].max() < 1e-6
    refuse("write a .wav", SONG, "split.flac", "output=split")


def test_odd_inputs():
    for name, options in (("a.mp3", "-ar 22050"), ("a.ogg", "-ac 1"), ("a.m4a", ""),
                          ("a.flac", "-ar 96000"), ("a.wav", "-ar 4000 -c:a pcm_u8")):
        for out in ("odd.flac", "odd.ac3", "odd.opus"):
            succeed(write(name, music(1), options=options), out)
            stream = probe(out)["streams"][0]
            assert stream["channels"] == 6
            assert 0.97 < len(read(out)) / int(stream["sample_rate"]) < 1.15, (name, out)


def test_a_chained_file_and_a_tiny_one_come_through_whole():
    links = [write("a.ogg", music(1)), write("b.ogg", music(2), options="-ar 22050 -ac 1")]
    Path("chain.ogg").write_bytes(b"".join(Path(link).read_bytes() for link in links))
    for out in ("chain.flac", "chain.wav", "chain.mka", "chain.opus"):
        succeed("chain.ogg", out)
        assert abs(len(read(out)) - 3 * 48000) < 500, (out, len(read(out)))
    succeed(write("tiny.wav", music(1)[:9], options="-c:a pcm_mulaw"), "tiny-out.wav")
    assert read("tiny-out.wav").shape == (9, 6)


def test_the_summary_agrees_with_ffmpeg():
    summary = json.loads(succeed("--json", "-p", "speech", SONG, "out.flac", "center=0.5").stdout)
    log = subprocess.run("ffmpeg -i out.flac -af ebur128 -f null -".split(), capture_output=True,
                         text=True).stderr
    out = read("out.flac")
    assert abs(summary["loudness-out"] - float(re.findall(r"I: +(\S+)", log)[-1])) < 0.2
    assert abs(summary["loudness-out"] - summary["loudness-in"]) < 0.5
    assert abs(summary["peak"] - 20 * np.log10(np.abs(out).max())) < 0.02
    ratio = np.sum(out[:, 4:] ** 2) / np.sum(out[:, :3] ** 2)
    assert abs(summary["rear-to-front"] - 10 * np.log10(ratio)) < 0.02
    assert "LUFS" in succeed(SONG, "out.flac").stdout
    silent = json.loads(succeed("-j", write("silent.wav", np.zeros((999, 2))), "out.flac").stdout)
    assert silent["loudness-out"] is None and silent["peak"] is None


def make_film(name, options):
    Path("words.srt").write_text("1\n00:00:01,000 --> 00:00:02,000\n<i>You</i> & me\n")
    ffmpeg(f"-f lavfi -i testsrc=d=4:s=160x120:r=25 -i {SONG} -i words.srt -map 0 -map 1"
           f" -c:v libx264 -pix_fmt yuv420p -metadata title=Title {options} {name}")
    return name


def test_video_subtitles_and_tags_are_kept():
    def pictures(name):
        return ffmpeg(f"-i {name} -map v -fps_mode passthrough -f md5 -")

    film = make_film("film.mkv", "-map 1 -map 2 -c:a flac -metadata:s:a:1 language=deu")
    succeed(film, "out.mkv")
    found = probe("out.mkv")
    assert [s.get("channels") for s in found["streams"] if s["codec_type"] == "audio"] == [6, 6]
    assert {s.get("tags", {}).get("language") for s in found["streams"]} & {"ger", "deu"}
    assert "Title" in json.dumps(found) and pictures("out.mkv") == pictures(film)
    assert np.abs(fold_down(read("out.mkv")) - read(film)).max() < 1e-5

    for source in (make_film("film.ts", "-c:a aac"), make_film("film.mp4", "-c:a aac")):
        for out in ("out.mp4", "out.mkv"):
            succeed(source, out)
            assert pictures(out) == pictures(source), (source, out)
    for codec, out, text in (("srt", "out.mkv", b"<i>You</i> & me"),
                             ("ass", "out.mkv", b"<i>You</i> & me"),
                             ("srt", "out.mp4", b"You & me")):
        succeed(make_film("film.mkv", f"-map 2 -c:a flac -c:s {codec}"), out)
        found = ffmpeg(f"-i {out} -map s -f srt -")
        assert b"01,000 --> 00:00:02,000" in found and text in found, (out, found)
    assert "video/x-h264" in succeed(film, "out.flac").stderr
    write("tagged.mp3", music(1), options="-metadata artist=Somebody")
    for out in ("out.flac", "out.opus", "out.wav", "out.m4a", "out.mka"):
        succeed("tagged.mp3", out)
        assert "Somebody" in json.dumps(probe(out)), out


def test_names_are_plain_text():
    name = "-a \"b\" 'c' ! d=é #%20 $x"
    os.link(SONG, name + ".wav")
    for locale in ("C", "C.UTF-8"):
        done = convert("-f", "-j", "--", name + ".wav", name + ".FLAC",
                       env={**os.environ, "LC_ALL": locale})
        assert json.loads(done.stdout)["output"] == name + ".FLAC", done
        assert probe(name + ".FLAC")["streams"][0]["channels"] == 6


def test_each_refusal_is_one_line_and_leaves_nothing():
    Path("text.wav").write_text("This is no sound.\n" * 99)
    Path("empty.mp3").touch()
    Path("kept.flac").write_text("precious")
    ffmpeg("-f lavfi -i testsrc=d=1:s=160x120 -c:v libx264 -pix_fmt yuv420p mute.mkv")
    refuse("No such file", "absent.wav", "new.flac")
    refuse("text.wav", "text.wav", "new.flac")
    refuse("empty.mp3", "empty.mp3", "new.flac")
    refuse("no sound", "mute.mkv", "new.mkv")
    refuse("--force", SONG, "kept.flac")
    refuse("text.wav", "--force", "text.wav", "kept.flac")
    assert Path("kept.flac").read_text() == "precious"
    refuse("cannot write absent/new.flac", SONG, "absent/new.flac")
    refuse(".wav .flac", SONG, "new.mp3")
    refuse("IN OUT", SONG)
    refuse("0 to 1", SONG, "new.flac", "surround=2")
    refuse("0 to 1", SONG, "new.flac", "surround=nan")
    refuse("quad, 5.1", SONG, "new.flac", "layout=9.1")
    refuse("no property", SONG, "new.flac", "suround=1")
    refuse("film", "--preset=flim", SONG, "new.flac")


def test_a_preset_file_of_the_users_own():
    text = "[_presets_]\r\nelement-name=GstAudioUpmix\r\nversion=0.1\r\n[mine]\r\nlayout=quad\r\n"
    environment = {**os.environ, "GST_PRESET_PATH": os.getcwd(), "XDG_DATA_HOME": os.getcwd()}
    path = Path("GstAudioUpmix.prs")
    for data in (text.encode(), text.encode("utf-8-sig"), text.encode("utf-16"),
                 text.replace("version", "edition").encode()):
        path.write_bytes(data)
        assert convert("-f", "-p", "mine", SONG, "mine.wav", env=environment).returncode == 0
        assert read("mine.wav").shape[1] == 4
    path.write_text(text + "rear-delay=12ms")
    refuse(f"{path.absolute()}:6: rear-delay", "-p", "mine", SONG, "new.wav", env=environment)


def test_a_full_disk_leaves_nothing():
    for suffix in SUFFIXES:
        size = os.path.getsize(succeed("-q", SONG, f"whole.{suffix}").args[-1])
        for limit in (size // 2, size - 200):
            refuse(f"cannot write new.{suffix}", SONG, f"new.{suffix}",
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))


def test_a_disk_too_full_for_gstreamers_registry_gets_the_same_error():
    os.mkdir("cache")
    refuse("cannot write new.wav", SONG, "new.wav",
           env={**os.environ, "GST_REGISTRY": os.path.abspath("cache/registry.bin")},
           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999)))


def test_progress_and_ctrl_c():
    ffmpeg(f"-stream_loop 200 -i {SONG} -ar 8000 -c:a pcm_u8 long.wav")
    before, (terminal, its_end) = sorted(os.listdir()), pty.openpty()
    process = subprocess.Popen([PROGRAM, "long.wav", "new.opus"], stderr=its_end)
    os.close(its_end)
    shown = b""
    while not re.search(rb"\d+ % done, \d+:\d\d left", shown):
        shown += os.read(terminal, 100)
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130 and sorted(os.listdir()) == before


tap.main(globals())
