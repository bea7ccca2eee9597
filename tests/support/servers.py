"""A private PulseAudio and a private PipeWire, whose only sinks are null sinks."""

import contextlib
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

STEREO = ["front-left", "front-right"]
FIVE_ONE = STEREO + ["front-center", "lfe", "rear-left", "rear-right"]
SIDES = ["side-left", "side-right"]
SINKS = {"two": STEREO, "six": FIVE_ONE, "eight": FIVE_ONE + SIDES}
# No layout has just these speakers.
SIDE_SINKS = {"four": STEREO + SIDES, "five": STEREO + ["front-center"] + SIDES}
ALL = {**SINKS, **SIDE_SINKS}

# The session manager only links streams to sinks. It does not look for devices.
WIREPLUMBER = {"main": 'load_module("metadata") device_defaults.enable()', "bluetooth": ""}


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    raise TimeoutError(condition)


class Server:
    def __init__(self, stack):
        self.stack = stack
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.socket = self.folder / "pulse/native"
        self.env = {name: value for name, value in os.environ.items()
                    if not name.startswith(("PULSE_", "PIPEWIRE_", "XDG_")) and name != "DISPLAY"}
        self.env.update(HOME=str(self.folder), XDG_RUNTIME_DIR=str(self.folder),
                        PULSE_SERVER=f"unix:{self.socket}",
                        DBUS_SESSION_BUS_ADDRESS=f"unix:path={self.folder}/no-bus",
                        DBUS_SYSTEM_BUS_ADDRESS=f"unix:path={self.folder}/no-bus")

    def start(self, *command, **options):
        process = subprocess.Popen(command, env=self.env, **{
            "stdin": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **options})
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def pactl(self, *arguments):
        return subprocess.run(["pactl", *arguments], env=self.env, capture_output=True, text=True,
                              timeout=60).stdout

    def add_sinks(self, names):
        wait_until(lambda: self.pactl("info"))
        for name in names:
            speakers = ALL[name]
            self.pactl("load-module", "module-null-sink", f"sink_name={name}", "rate=48000",
                       "format=float32le", f"channels={len(speakers)}",
                       "channel_map=" + ",".join(speakers))
        wait_until(lambda: all(name in self.pactl("list", "short", "sinks") for name in names))

    def make_default(self, sink):
        wait_until(lambda: self.pactl("set-default-sink", sink) == ""
                   and self.pactl("get-default-sink").strip() == sink)

    def stream(self):
        """The only stream's number, its sink's number, and its format, as words."""
        return self.pactl("list", "short", "sink-inputs").split()

    def move_stream(self, sink):
        """PipeWire forgets a move that comes while it still links the stream."""
        sinks = self.pactl("list", "short", "sinks").split()
        number = sinks[sinks.index(sink) - 1]

        def has_moved():
            stream = self.stream()
            if stream and stream[1] != number:
                self.pactl("move-sink-input", stream[0], sink)
            return stream[1:2] == [number]

        wait_until(has_moved)

    def record(self, sink, play):
        """What the sink's speakers get while the function runs."""
        path, channels = self.folder / "heard.raw", len(ALL[sink])
        with path.open("wb") as file:
            recorder = self.start("parec", "-d", f"{sink}.monitor", "--format=float32le",
                                  "--rate=48000", "--latency-msec=100", f"--channels={channels}",
                                  "--channel-map=" + ",".join(ALL[sink]), stdout=file)
        wait_until(lambda: path.stat().st_size)
        play()
        end = path.stat().st_size + 14400 * 4 * channels
        wait_until(lambda: path.stat().st_size > end)
        recorder.kill()
        recorder.wait()
        x = np.fromfile(path, "<f4")
        return x[:len(x) // channels * channels].reshape(-1, channels).astype(float)


@contextlib.contextmanager
def pulseaudio(sinks=tuple(ALL)):
    with contextlib.ExitStack() as stack:
        server = Server(stack)
        server.socket.parent.mkdir(0o700)
        server.start("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--realtime=no",
                     "--high-priority=no", "--use-pid-file=no", "-L",
                     f"module-native-protocol-unix socket={server.socket}")
        server.add_sinks(sinks)
        yield server


@contextlib.contextmanager
def pipewire(sinks=tuple(ALL), addition=""):
    """`addition` is a user's own file of settings."""
    with contextlib.ExitStack() as stack:
        server = Server(stack)
        for part, script in WIREPLUMBER.items():
            path = server.folder / f".config/wireplumber/{part}.lua.d/90-enable-all.lua"
            path.parent.mkdir(parents=True)
            path.write_text(script)
        if addition:
            path = server.folder / ".config/pipewire/pipewire.conf.d/addition.conf"
            path.parent.mkdir(parents=True)
            path.write_text(addition)
        server.start("pipewire")
        wait_until((server.folder / "pipewire-0").exists)
        server.start("wireplumber")
        server.start("pipewire-pulse")
        server.add_sinks(sinks)
        yield server
