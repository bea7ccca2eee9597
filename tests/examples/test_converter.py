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

from converter import PROGRAM, SUFFIXES, convert, refuse, succeed, through_pipes
from launch import gstreamer
from media import ffmpeg, music, probe, read, write

SONG = write("song.wav", music(4), options="-c:a pcm_f32le")
LAYOUTS = ("stereo", "3.0", "quad", "5.0", "5.1", "5.1-side", "7.1")


def test_each_upmix_is_the_elements():
    for layout in LAYOUTS:
        wanted = gstreamer(f"audioupmix layout={layout} lfe=copy", read(SONG))
        for out in ("out.wav", "out.flac"):
            succeed(SONG, out, f"layout={layout}", "lfe=copy")
            assert np.abs(read(out) - wanted).max() < 3e-7, (layout, out)
    succeed(SONG, "split.wav", "output=split")
    assert np.abs(read("split.wav").reshape(-1, 2, 2).sum(axis=1) - read(SONG)).max() < 1e-6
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


def test_the_summary_covers_twelve_channels():
    x = music(1)
    # The peak is in the last channel.
    write("high.wav", np.tile(x, 6) * np.linspace(0.1, 1, 12),
          "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBL+TBR", "-c:a pcm_f32le")
    summary = json.loads(succeed("--json", "high.wav", "out.wav", "surround-input=process",
                                 "method=geometric").stdout)
    out = read("out.wav")
    assert out.shape == (len(x), 12) and summary["seconds"] == 1
    assert abs(summary["peak"] - 20 * np.log10(np.abs(out[:, 11]).max())) < 0.02
    ratio = np.sum(out[:, 4:] ** 2) / np.sum(out[:, :3] ** 2)
    assert abs(summary["rear-to-front"] - 10 * np.log10(ratio)) < 0.02
    assert summary["align-delay"] == 0 and summary["align-inverted"] is False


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
    refuse("quad, 5.1", "--layout", "9.1", SONG, "new.flac")
    for typed, meant in (("suround", "surround"), ("centre", "center"), ("dialog", "dialogue-gain"),
                         ("LAYOUT", "layout"), ("rear-gian", "rear-gain")):
        refuse(f'no property "{typed}"; the nearest is "{meant}"', SONG, "new.flac", f"{typed}=1")
    refuse("PROPERTY=VALUE", SONG, "new.flac", "surround")
    refuse(".wav .flac", "--format=mp3", SONG, "-")
    refuse("needs .mka", "--keep-original", SONG, "new.flac")
    refuse("Is a directory", ".", "new.flac")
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
    for number, status in ((signal.SIGINT, 130), (signal.SIGKILL, -9)):
        before, (terminal, its_end) = sorted(os.listdir()), pty.openpty()
        process = subprocess.Popen([PROGRAM, "long.wav", "new.opus"], stderr=its_end)
        os.close(its_end)
        shown = b""
        while not re.search(rb"\d+ % done, \d+:\d\d left", shown):
            shown += os.read(terminal, 100)
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(60) == status and sorted(os.listdir()) == before


def test_ctrl_c_ends_the_wait_for_a_pipe():
    process = subprocess.Popen([PROGRAM, "-", "new.flac"], stdin=subprocess.PIPE,
                               stderr=subprocess.PIPE)
    # This is more than a pipe holds, so the program is reading by the time it returns.
    process.stdin.write(Path(SONG).read_bytes()[:-9999])
    process.stdin.flush()
    process.send_signal(signal.SIGTERM)
    assert process.wait(60) == 130 and b"nothing was written" in process.stderr.read()
    assert not os.path.exists("new.flac")


def test_the_help_opens_with_three_examples_that_work():
    usage, examples = convert("--help").stdout.split("\n\n")[:2]
    lines = examples.splitlines()[1:]
    assert "IN OUT" in usage and len(lines) == 3
    os.makedirs("help/album")
    for name in ("song.mp3", "film.mp4", "album/1.flac", "album/2.flac"):
        write(f"help/{name}", music(0.3))
    for line in lines:
        subprocess.run(f"{PROGRAM.parent}/{line.strip()} -q", shell=True, check=True, cwd="help")
    assert [read(f"help/{name}").shape[1]
            for name in ("song-5.1.flac", "film-7.1.mkv", "surround/2.flac")] == [6, 8, 6]


def test_standard_input_and_output():
    short = write("short.wav", music(1), options="-c:a pcm_f32le")
    for suffix in SUFFIXES:
        succeed(short, f"file.{suffix}")
        done = through_pipes(short, "--json", "--format", suffix, "-", "-")
        Path(f"piped.{suffix}").write_bytes(done.stdout)
        assert json.loads(done.stderr)["output"] == "-"
        assert np.array_equal(read(f"piped.{suffix}"), read(f"file.{suffix}")), suffix
    with open("redirected.wav", "wb") as out:
        subprocess.run([PROGRAM, "-q", short, "-"], stdout=out, check=True)
    assert Path("redirected.wav").read_bytes() == Path("file.wav").read_bytes()
    for suffix in ("mp3", "flac", "ogg", "m4a", "mka", "aiff", "ts"):
        succeed(write(f"in.{suffix}", music(1)), "file.wav")
        through_pipes(f"in.{suffix}", "--force", "/dev/stdin", "piped.wav")
        assert np.array_equal(read("piped.wav"), read("file.wav")), suffix


def test_a_reader_that_leaves_and_a_terminal_are_errors():
    process = subprocess.Popen([PROGRAM, SONG, "-"], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.read(99)
    process.stdout.close()
    assert process.wait(60) == 1 and b"Broken pipe" in process.stderr.read()
    done = subprocess.run([PROGRAM, SONG, "-"], stdout=pty.openpty()[1], stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"terminal" in done.stderr


def test_many_files_go_on_past_a_bad_one():
    os.makedirs("album/more")
    songs = [write(f"album/{name}", music(0.5 + i / 10))
             for i, name in enumerate(("1.flac", "2.mp3", "3=x.wav", "4.webm", "more/1.wma"))]
    Path("album/bad.flac").write_bytes(Path(songs[0]).read_bytes()[:20000])
    done = convert("-j", "-o", "new/up", "album/bad.flac", *songs, "absent.wav", "layout=quad")
    names = ["1.flac", "2.flac", "3=x.wav", "4.mkv"]
    assert done.returncode == 1 and sorted(os.listdir("new/up")) == names, done
    assert sorted(json.loads(line)["output"] for line in done.stdout.splitlines()) == [
        f"new/up/{name}" for name in names]
    for text in ("bad.flac: at", "1.wma: album/1.flac already becomes", "absent.wav", "3 of 7"):
        assert text in done.stderr, done
    for song, name in zip(songs, names):
        assert read(f"new/up/{name}").shape == (len(read(song)), 4), name
    succeed("--output-dir", "opus", "--format", "opus", *songs[:2])
    assert sorted(os.listdir("opus")) == ["1.opus", "2.opus"]
    refuse("is one of the inputs", "--force", "--output-dir", "album/more/..", songs[0])
    assert read(songs[0]).shape[1] == 2


def test_a_pattern_never_leads_to_overwriting_a_song():
    songs = [write(name, music(0.2)) for name in ("a.flac", "b.flac", "c.flac", "d.m4a")]
    for files in (songs[:2], songs[:3], songs[2:], songs):
        assert "--force" not in refuse("--output-dir", *files).stderr
    refuse("--output-dir", "--force", *songs)
    assert all(read(song).shape[1] == 2 for song in songs)


def test_the_summary_tells_what_was_aligned():
    noise = 0.1 * np.random.default_rng(1).standard_normal(4 * 48000 + 48)
    write("late.wav", np.stack([noise[48:], -noise[:-48]], 1))
    arguments = ("late.wav", "out.wav", "align=true", "method=geometric")
    summary = json.loads(succeed("--json", *arguments).stdout)
    assert abs(summary["align-delay"] - 1e6) < 1e4 and summary["align-inverted"] is True
    assert re.search(r"(1\.00|0\.99)\d ms in the right.*\n.*inversion", succeed(*arguments).stdout)
    assert "Undid" not in succeed(SONG, *arguments[1:]).stdout


tap.main(globals())
