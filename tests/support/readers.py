"""Two readers of the pictures and the sound of a file, with their times: FFmpeg and GStreamer."""

import hashlib
import subprocess
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import gi
import numpy as np

from media import ffmpeg, probe

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init(None)
# PyGObject makes a class when it is first used, and two threads at once can leave it half made.
USED_IN_THREADS = (Gst.Buffer, Gst.Event, Gst.EventType, Gst.Format, Gst.Pad, Gst.Segment)


@dataclass
class Reading:
    checksums: list
    times: np.ndarray  # of the pictures, in seconds
    sound: np.ndarray
    sound_times: np.ndarray  # of each sample
    mask: int = 0  # GStreamer's


def output(*command):
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          check=True).stdout


def listed_frames(name):
    lines = Path(name).read_text().splitlines()
    base = Fraction(next(line for line in lines if line.startswith("#tb")).split()[-1])
    return [(float(int(row[2]) * base), int(row[3]), row[5].strip())
            for row in (line.split(",") for line in lines if line[0] != "#")]


def by_ffmpeg(name, track=0):
    stream = [s for s in probe(name)["streams"] if "channels" in s][track]
    ffmpeg(f"-copyts -i {name} -map V:0 -fps_mode passthrough -enc_time_base 1/90000"
           " -avoid_negative_ts disabled -f framemd5 pictures.txt"
           f" -map a:{track} -avoid_negative_ts disabled -f framemd5 sound.txt"
           f" -map a:{track} -f f32le sound.raw")
    pictures, rate = listed_frames("pictures.txt"), int(stream["sample_rate"])
    return Reading([row[2] for row in pictures], np.array([row[0] for row in pictures]),
                   np.fromfile("sound.raw", "<f4").reshape(-1, stream["channels"]),
                   np.concatenate([time + np.arange(count) / rate
                                   for time, count, _ in listed_frames("sound.txt")]))


def by_gstreamer(name, video=True):
    """Where GStreamer has a decoder of its own, it takes that rather than libavcodec's."""
    found = {"video": [], "audio": []}
    pipeline = Gst.parse_launch(
        f"filesrc location={name} ! decodebin name=d d. ! audio/x-raw ! queue ! audioconvert"
        " ! audio/x-raw,format=F32LE,layout=interleaved ! fakesink name=audio"
        + " d. ! video/x-raw ! queue ! videoconvert ! video/x-raw,format=I420"
          " ! fakesink name=video" * video)

    def keep(sink, buffer, pad):
        segment = pad.get_sticky_event(Gst.EventType.SEGMENT, 0).parse_segment()
        # The segments of MP4 are its edit list, while that of Matroska only hides a late start.
        time = (segment.to_stream_time(Gst.Format.TIME, buffer.pts) if name.endswith(".mp4")
                else buffer.pts) / Gst.SECOND
        found[sink.name].append((time, buffer.extract_dup(0, buffer.get_size())))

    for sink in filter(None, map(pipeline.get_by_name, found)):
        sink.set_property("signal-handoffs", True)
        sink.connect("handoff", keep)
    pipeline.set_state(Gst.State.PLAYING)
    end = pipeline.get_bus().timed_pop_filtered(
        60 * Gst.SECOND, Gst.MessageType.EOS | Gst.MessageType.ERROR)
    caps = pipeline.get_by_name("audio").sinkpads[0].get_current_caps()
    pipeline.set_state(Gst.State.NULL)
    assert end and end.type == Gst.MessageType.EOS, (name, end and end.parse_error())

    channels, rate = (caps.get_structure(0).get_int(key)[1] for key in ("channels", "rate"))
    mask = caps.to_string().partition("(bitmask)")[2].split(",")[0]
    return Reading(
        [hashlib.md5(data).hexdigest() for _, data in found["video"]],
        np.array([time for time, _ in found["video"]]),
        np.frombuffer(b"".join(data for _, data in found["audio"]), "<f4").reshape(-1, channels),
        np.concatenate([time + np.arange(len(data) // 4 // channels) / rate
                        for time, data in found["audio"]]), int(mask or "0", 16))
