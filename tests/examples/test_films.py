"""gst-upmix keeps every picture at its time, and the sound in step with it."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np
import tap

from converter import refuse, succeed, through_pipes
from launch import fold_down
from media import ffmpeg, probe, read, write
from readers import by_ffmpeg, by_gstreamer

SECONDS = 2
FLASH = 30  # the number of the white picture
# With rows of a multiple of 64 bytes, GStreamer's decoders leave no padding in a picture.
PICTURES = (f"-f lavfi -i testsrc=d={SECONDS}:s=128x96:r=25,"
            f"drawbox=enable=eq(n\\,{FLASH}):color=white:t=fill")
X265 = "libx265 -x265-params log-level=none:pools=none"


def beep(time):
    return 0.5 * np.sin(2 * np.pi * 1000 * time) * np.exp(-(time / 0.003) ** 2)


write("beep.wav", np.repeat(beep(np.arange(48000 * SECONDS) / 48000 - FLASH / 25)[:, None], 2, 1))


def make(name, options, before_sound=""):
    ffmpeg(f"{PICTURES} {before_sound} -i beep.wav -pix_fmt yuv420p {options} {name}")
    return name


def beep_time(reading):
    power = reading.sound[:, :3].sum(axis=1).astype(float) ** 2
    assert power.max() > 0.1
    return np.average(reading.sound_times, weights=power ** 2)


def check(source, out, *options, moved=False, track=0):
    """With `moved`, everything may start earlier or later, but only together."""
    before = by_ffmpeg(source)
    done = succeed(*options, source, out)
    for reader in (by_ffmpeg(out, track), *([] if options else [by_gstreamer(out)])):
        assert reader.checksums == before.checksums, (source, out)
        shift = reader.times[0] - before.times[0] if moved else 0
        assert np.abs(reader.times - shift - before.times).max() < 0.001, (source, out)
        late = beep_time(reader) - shift - beep_time(before)
        assert abs(late) < 0.002, (source, out, late)
        assert reader.sound.shape[1] == (2 if track else 6)
        assert not moved or min(reader.times[0], reader.sound_times[0]) < 0.03, (source, out)
    return done


def check_both(name, options, moved=False):
    for out in ("out.mp4", "out.mkv"):
        assert not check(name if os.path.exists(name) else make(name, options), out,
                         moved=moved).stderr, name


def test_films_in_matroska_and_webm():
    check_both("h264.mkv", "-c:v libx264 -c:a libvorbis")
    check_both("h265.mkv", f"-c:v {X265} -c:a ac3")
    check_both("vp9.webm", "-c:v libvpx-vp9 -deadline realtime -c:a libopus")
    check_both("mpeg4.mkv", "-c:v mpeg4 -bf 2 -c:a flac -ar 44100")


def test_films_in_mp4_and_flv():
    check_both("h264.mp4", "-c:v libx264 -c:a aac")
    check_both("h265.mov", f"-c:v {X265} -tag:v hvc1 -c:a pcm_s16le")
    succeed("h265.mov", "out.mp4")
    assert probe("out.mp4")["streams"][0]["codec_tag_string"] == "hvc1"
    check_both("pieces.mp4", "-c:v libx264 -g 10 -c:a aac -movflags frag_keyframe+empty_moov")
    check_both("h264.flv", "-c:v libx264 -c:a aac")


def test_films_in_avi():
    check_both("mpeg4.avi", "-c:v mpeg4 -c:a mp3")
    check_both("b-frames.avi", "-c:v mpeg4 -bf 2 -c:a ac3")
    check_both("h264.avi", "-c:v libx264 -g 20 -c:a pcm_s16le")
    check_both("in-order.avi", "-c:v libx264 -bf 0 -c:a pcm_s16le")


def test_broadcasts_and_discs():
    check_both("mpeg2.ts", "-c:v mpeg2video -bf 2 -c:a mp2", moved=True)
    check_both("h265.m2ts", f"-c:v {X265} -c:a ac3", moved=True)
    check_both("mpeg2.vob", "-c:v mpeg2video -bf 2 -c:a ac3", moved=True)
    # The 33 bits of the timestamps run over after one second.
    check_both("wrap.ts", "-c:v libx264 -c:a aac -output_ts_offset 95441.3", moved=True)


def test_pictures_that_a_program_stream_gives_no_time_get_their_own():
    for options in ("libx264 -g 20", "libx264 -bf 0", X265, "mpeg1video -bf 2", "mpeg2video -bf 2"):
        make("p.mpg", f"-c:v {options} -vf fade=in:st=0.5:d=0.2 -c:a mp2 -f vob")
        succeed("p.mpg", "out.mp4")
        through_pipes("p.mpg", "-qf", "-", "piped.mkv")
        for name in ("out.mp4", "piped.mkv"):
            after = by_ffmpeg(name)
            assert len(after.times) == 25 * SECONDS, (options, name)
            assert np.abs(np.diff(after.times) - 0.04).max() < 0.001, (options, name)
            assert abs(beep_time(after) - after.times[FLASH]) < 0.002, (options, name)


def test_odd_timing_is_kept():
    make("late.mkv", "-c:v libx264 -c:a flac", before_sound="-itsoffset 0.3")
    make("early.mp4", "-c:v libx264 -c:a aac -vf setpts=PTS+0.4/TB -fps_mode passthrough")
    make("uneven.mkv", "-c:v libx264 -c:a flac -vf select=gt(mod(n\\,7)\\,2)+eq(n\\,30)"
         " -fps_mode vfr")
    for name in ("late.mkv", "early.mp4", "uneven.mkv"):
        check_both(name, "")


def test_an_edit_list_goes_on_hiding_what_was_trimmed():
    ffmpeg(f"-ss 0.6 -i {make('whole.mp4', '-c:v libx264 -c:a aac')} -c copy trimmed.mp4")
    check("trimmed.mp4", "out.mp4")
    # Matroska has to show the pictures that the first is decoded from.
    assert "edit list" in succeed("trimmed.mp4", "out.mkv").stderr
    after = by_ffmpeg("out.mkv")
    assert after.checksums == by_ffmpeg("whole.mp4").checksums
    assert abs(beep_time(after) - after.times[FLASH]) < 0.002
    # The length of the first track's one edit, in milliseconds.
    data = Path(make("whole.mp4", "-c:v libx264 -bf 0 -c:a aac")).read_bytes()
    at = data.index(b"elst") + 12
    Path("short.mp4").write_bytes(data[:at] + (1400).to_bytes(4, "big") + data[at + 4:])
    assert len(by_ffmpeg("short.mp4").times) == 35
    check_both("short.mp4", "")


def test_a_gap_in_the_sound_is_filled_and_an_overlap_is_cut():
    for seconds in (0.005, 0.03, 0.4, -0.01, -0.2):
        make("gap.mkv", "-c:v mpeg4 -c:a pcm_s16le -af asetnsamples=24000,"
             f"asetpts=PTS+gt(T\\,0.4)*{seconds}/TB")
        done = succeed("gap.mkv", "out.mkv")
        assert ("gaps" in done.stderr, "overlaps" in done.stderr) == (seconds > 0.1, seconds < -0.1)
        # By the count of samples, as a player that ignores the timestamps has it.
        found = np.abs(read("out.mkv")[:, :3].sum(axis=1)).argmax() / 48000
        assert abs(found - FLASH / 25 - seconds) < 0.002, (seconds, found)


def test_jitter_in_the_timestamps_leaves_the_samples_alone():
    make("jitter.mkv", "-c:v mpeg4 -c:a pcm_s16le"
         " -af asetnsamples=1024,asetpts=PTS+gt(N\\,0)*0.009*sin(N)/TB")
    assert not succeed("jitter.mkv", "out.mkv").stderr
    assert np.abs(fold_down(read("out.mkv")) - read("jitter.mkv")).max() < 1e-6


def test_a_capture_may_start_and_end_anywhere():
    for video, sound in (("mpeg2video", "mp2"), ("libx264", "aac"), ("libx264", "ac3")):
        whole = by_ffmpeg(make("whole.ts", f"-c:v {video} -g 10 -bf 0 -c:a {sound}"))
        data = Path("whole.ts").read_bytes()
        Path("capture.ts").write_bytes(data[len(data) // 5 + 77:-len(data) // 7])
        succeed("capture.ts", "out.mkv")
        after = by_ffmpeg("out.mkv")
        first = whole.checksums.index(after.checksums[0])
        assert first <= 20 and len(after.checksums) > 15
        assert after.checksums[:-1] == whole.checksums[first:first + len(after.checksums) - 1]
        assert abs(beep_time(after) - after.times[FLASH - first]
                   - beep_time(whole) + whole.times[FLASH]) < 0.002, (video, sound)


def test_joined_recordings_stay_in_step():
    first = Path(make("first.ts", "-c:v mpeg2video -bf 2 -c:a mp2")).read_bytes()
    whole = by_ffmpeg("first.ts")
    for offset in (0, 500):
        second = make("second.ts", f"-c:v mpeg2video -bf 2 -c:a mp2 -output_ts_offset {offset}")
        Path("joined.ts").write_bytes(first + Path(second).read_bytes())
        assert "jump" in succeed("joined.ts", "out.mp4").stderr
        after = by_ffmpeg("out.mp4")
        assert after.checksums == 2 * whole.checksums and after.times[-1] < 2 * SECONDS + 0.2
        after.sound[after.sound_times < SECONDS] = 0
        assert abs(beep_time(after) - after.times[25 * SECONDS + FLASH]
                   - beep_time(whole) + whole.times[FLASH]) < 0.002, offset


def move_sound(data, seconds):
    """Shifts the timestamps of a transport stream's sound, from its fourth packet on."""
    data = bytearray(data)
    for found in list(re.finditer(rb"(?s)\0\0\x01\xc0..\x80\x80\x05", data))[3:]:
        at = slice(found.end(), found.end() + 5)
        field = int.from_bytes(data[at], "big")
        # 33 bits in groups of 3, 15 and 15, each followed by a marker.
        ticks = (field >> 17 & 0x7fff) << 15 | field >> 1 & 0x7fff
        ticks += round(90000 * seconds)
        data[at] = (0x2100010001 | ticks >> 15 << 17 | (ticks & 0x7fff) << 1).to_bytes(5, "big")
    return data


def test_a_jump_in_the_sound_alone_does_not_move_it_from_the_picture():
    write("late-beep.wav", np.repeat(beep(np.arange(48000 * 7) / 48000 - 6)[:, None], 2, 1))
    ffmpeg("-f lavfi -i testsrc=d=7:s=64x48:r=5 -i late-beep.wav -c:a mp2 whole.ts")
    succeed("whole.ts", "whole.mkv")
    for seconds in (12, -0.3):
        Path("jump.ts").write_bytes(move_sound(Path("whole.ts").read_bytes(), seconds))
        succeed("jump.ts", "out.mkv")
        before, after = by_ffmpeg("whole.mkv"), by_ffmpeg("out.mkv")
        assert np.array_equal(after.times, before.times), seconds
        assert abs(beep_time(after) - beep_time(before) - seconds) < 0.002, seconds


def test_the_original_track_stays_in_step():
    for name, sound in (("a.mp4", "aac"), ("a.webm", "libopus"), ("a.mkv", "ac3"), ("a.ts", "aac")):
        make(name, f"-c:v {'vp9 -deadline realtime' if 'webm' in name else 'libx264'} -c:a {sound}")
        for out in ("out.mp4", "out.mkv"):
            for track in (0, 1):
                check(name, out, "--keep-original", moved=True, track=track)


def test_an_avi_that_counts_its_sound_in_bytes_stays_in_step():
    x = np.repeat(beep(np.arange(44100 * 6) / 44100 - 5)[:, None], 2, 1)
    x[:88200] = np.random.default_rng(1).uniform(-0.003, 0.003, (88200, 2))
    ffmpeg("-f f32le -ar 44100 -ac 2 -i - late-beep.wav", x.astype("<f4").tobytes())
    # The first varies its bit rate, and the second only the padding of its frames.
    for encoder in ("lamemp3enc", "twolamemp2enc"):
        subprocess.run("gst-launch-1.0 -q videotestsrc num-buffers=6 ! video/x-raw,width=64,"
                       "height=48,framerate=1/1 ! avenc_mpeg4 ! avimux name=m ! filesink"
                       " location=bytes.avi filesrc location=late-beep.wav ! wavparse"
                       f" ! audioconvert ! {encoder} ! m.".split(), check=True)
        wanted = by_ffmpeg("bytes.avi")
        wanted.sound_times = np.arange(len(wanted.sound)) / 44100
        for out in ("out.mkv", "out.mp4"):
            assert not succeed("--keep-original", "bytes.avi", out).stderr
            for track in (0, 1):
                late = beep_time(by_ffmpeg(out, track)) - beep_time(wanted)
                assert abs(late) < 0.002, (encoder, out, track, late)


def test_zeros_before_the_sound_of_an_avi_delay_it():
    data = bytearray(Path(make("a.avi", "-c:v mpeg4 -c:a mp2 -b:a 128k")).read_bytes())
    before = by_ffmpeg("a.avi")
    # The header gets 16000 ticks a second, of a byte each. Then ten frames become zeros.
    at = data.index(b"auds")
    data[at + 20:at + 28] = np.array([1, 16000], "<u4").tobytes()
    data[at + 44:at + 48] = (1).to_bytes(4, "little")
    at = data.index(b"strf", at)
    data[at + 20:at + 22] = (1).to_bytes(2, "little")
    for found in list(re.finditer(rb"01wb\x80\x01\0\0\xff", data))[:10]:
        data[found.end() - 1:found.end() + 383] = bytes(384)
    Path("delayed.avi").write_bytes(data)
    assert probe("delayed.avi")["streams"][1]["time_base"] == "1/16000"
    succeed("--keep-original", "delayed.avi", "out.mkv")
    for track in (0, 1):
        assert abs(beep_time(by_ffmpeg("out.mkv", track)) - beep_time(before)) < 0.002, track


def test_a_picture_that_does_not_fit_is_refused_or_named():
    make("vp8.webm", "-c:v libvpx -deadline realtime")
    refuse("cannot hold its vp8 video; write .mkv", "vp8.webm", "new.mp4")
    check("vp8.webm", "out.mkv")
    for out in ("out.m4a", "out.flac"):
        assert "the video (vp8)" in succeed("vp8.webm", out).stderr
    refuse("qtrle video; write .mka", make("rle.mov", "-c:v qtrle -pix_fmt rgb24"), "new.mkv")
    for name, options in (("rgb.mov", "rawvideo -pix_fmt rgb24"), ("yuv.avi", "rawvideo"),
                          ("rgb.avi", "rawvideo -pix_fmt bgr24"),
                          ("pro.mov", "prores -pix_fmt yuv422p10")):
        succeed(make(name, f"-c:v {options}"), "out.mkv")
        assert by_ffmpeg("out.mkv").checksums == by_ffmpeg(name).checksums, name
    assert probe("out.mkv")["streams"][0]["profile"] == probe("pro.mov")["streams"][0]["profile"]


tap.main(globals())
