"""gst-upmix-play on a terminal."""

import os
import pty
import re
import subprocess
import time
from pathlib import Path

import numpy as np
import tap

from media import BUILD, ffmpeg, music, write

PROGRAM = BUILD / "examples/gst-upmix-play"
SINK = "identity ! audio/x-raw,format=F32LE ! filesink sync=true location=heard.raw"
SONG = write("song.flac", music(100), options="-ar 8000")


class Player:
    def __init__(self, *arguments):
        self.terminal, its_end = pty.openpty()
        self.process = subprocess.Popen([PROGRAM, *arguments, "-a", SINK], stdin=its_end,
                                        stdout=its_end)
        os.close(its_end)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.kill()

    def press(self, keys, pattern):
        os.write(self.terminal, keys)
        shown, deadline = b"", time.monotonic() + 60
        while not re.search(pattern, shown):
            shown = shown[-2000:] + os.read(self.terminal, 1000)
            assert time.monotonic() < deadline, (keys, shown)

    def play_on(self, frames, channels):
        """A meter shows from the start of its interval, when the sink has yet to write that."""
        size, deadline = os.path.getsize("heard.raw") + 4 * channels * frames, time.monotonic() + 60
        while os.path.getsize("heard.raw") < size:
            os.read(self.terminal, 1000)
            assert time.monotonic() < deadline

    def quit(self, key):
        os.write(self.terminal, key)
        assert self.process.wait(60) == 0


def test_it_shows_meters_and_follows_the_arrows():
    with Player(SONG) as player:
        player.press(b"", rb"(?s)Rr +#+\.+ +-\d+ dB.*k: karaoke.*seek.*next.*q, esc: quit")
        # Capitals are no arrows, and neither are other keys whose sequences end in one.
        player.press(b"ABCDAAD\x1b[15~\x1b[[A\x1b[C\x1bOC\x1b[A",
                     rb"envelopment 11, dialogue \+1 dB")
        player.press(b"s", rb"(?s)C +\.{40} -99 dB.*Rr +\.{40} -99 dB.*the stereo")
        player.play_on(4000, 6)
        player.quit(b"q")
    heard = np.fromfile("heard.raw", "f4").reshape(-1, 6)
    assert heard[:800, 4].any() and not heard[-400:, 2:].any()


def test_it_names_the_heights_and_silences_them_for_the_stereo():
    names = b"L R C LFE Lr Rr Ls Rs Ltf Rtf Ltr Rtr".split()
    with Player("--layout", "7.1.4", SONG, "wrap=1", "fill=1") as player:
        player.press(b"", rb"[#.]+ +-\d+ dB\s+".join(name + b" +" for name in names) + b"#")
        player.press(b"s", rb"(?s)C +(\w* *\.{40} -99 dB\s+){10}.*the stereo")
        player.play_on(4000, 12)
        player.quit(b"q")
    heard = np.fromfile("heard.raw", "f4").reshape(-1, 12)
    assert np.abs(heard[:800, 8:]).max(axis=0).min() > 1e-4 > 10 * np.abs(heard[-400:, 2:]).max()


def test_it_brings_surround_to_the_layout_if_asked_to():
    x = np.zeros((9600, 6))
    x[:, 5] = 0.3 * np.sin(np.arange(len(x)) / 9)
    subprocess.run([PROGRAM, "-a", SINK, "-l", "stereo", write("film.flac", x, "5.1"),
                    "surround-input=process"], stdin=subprocess.DEVNULL, check=True, timeout=60)
    heard = np.fromfile("heard.raw", "f4").reshape(len(x), 2)
    assert np.abs(heard[:, 0]).max() < 1e-4 and np.corrcoef(heard[:, 1], x[:, 5])[0, 1] > 0.98


def test_it_plays_a_film_without_a_display():
    ffmpeg(f"-f lavfi -i testsrc=d=0.2:s=64x48 -i {write('short.flac', music(0.2))} -c:a copy"
           " film.mkv")
    subprocess.run(["env", "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", PROGRAM, "-a", SINK, "-l",
                    "stereo", "film.mkv"], stdin=subprocess.DEVNULL, check=True, timeout=60)
    assert os.path.getsize("heard.raw") == 9600 * 2 * 4


def test_karaoke_turns_the_centre_down_and_up_again():
    write("tone.flac", np.sin(np.arange(48000 * 60) / 9)[:, None] * [0.3, 0.3])
    with Player("--layout", "3.0", "tone.flac", "method=geometric") as player:
        player.press(b"", rb"C +#+\.+ +-\d dB")
        player.press(b"k", rb"envelopment off, karaoke")
        player.press(b"", rb"C +#+\.+ +-[12]\d dB")
        player.press(b"K", rb"(?s)C +#+\.+ +-\d dB.*dialogue \+0 dB")
        player.quit(b"Q")


def test_it_seeks_and_moves_through_its_files():
    with Player(SONG, write("b=c.wav", music(20))) as player:
        player.press(b"", rb"(?s)Rr +#.*1/2  song.flac")
        player.press(b" ", rb"0:0\d")
        player.press(b".", rb"0:1\d")
        player.press(b"\x1b[5~", rb"1:1\d")
        player.press(b",", rb"1:0\d")
        player.press(b"\x1b[6~ ", rb"(?s)Rr +#[^/]*/2  song.flac\s+0:0\d")
        player.press(b"n", rb"(?s)Rr +#[^/]*/2  b=c.wav")
        player.press(b" \x1b[6~", rb"b=c.wav\s+0:00")
        player.press(b"p", rb"1/2  song.flac")
        player.quit(b"\x1b")


def test_it_goes_on_past_a_file_that_it_cannot_play():
    Path("text.wav").write_text("This is no sound.\n" * 99)
    done = subprocess.run([PROGRAM, "-a", SINK, "text.wav", write("short.wav", music(0.2))],
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and "cannot play text.wav" in done.stderr, done
    assert os.path.getsize("heard.raw") == 9600 * 6 * 4


tap.main(globals())
