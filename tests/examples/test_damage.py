"""gst-upmix refuses a damaged input and says where, but takes one that is only odd."""

import os
import re
import struct
import subprocess
from pathlib import Path

import numpy as np
import tap

from converter import convert, refuse, succeed, through_pipes
from launch import fold_down
from media import ffmpeg, music, read, write
from readers import output

SECONDS = 4
SONG = write("song.wav", music(SECONDS))
PICTURES = f"-f lavfi -i testsrc=d={SECONDS}:s=128x96 -pix_fmt yuv420p -c:v mpeg4"
KINDS = {
    "a.wav": "", "rf64.wav": "-rf64 always", "a.flac": "", "a.mp3": "", "vbr.mp3": "-q:a 2",
    "bare.mp3": "-write_xing 0", "a.mp2": "", "a.aac": "", "a.ac3": "", "a.ogg": "-page_duration 1",
    "a.opus": "-page_duration 1", "a.aiff": "", "a.au": "", "a.caf": "", "a.w64": "", "a.wv": "",
    "a.wma": "", "a.m4a": "-movflags faststart", "a.mka": "", "a.mkv": PICTURES,
    "live.mkv": PICTURES + " -live 1", "a.mp4": PICTURES + " -movflags faststart",
    "pieces.mp4": PICTURES + " -movflags frag_keyframe+empty_moov", "a.avi": PICTURES,
    "a.flv": PICTURES + " -c:v flv -c:a aac", "a.ts": PICTURES + " -c:a ac3",
}
ffmpeg(f"-i {SONG} {PICTURES.split(' -pix')[0]} " + " ".join(
    f"{options.replace(PICTURES.split(' -pix')[0], '-map 1')} -map 0 {name}"
    for name, options in KINDS.items()))


def changed(name, change):
    bad = "bad" + Path(name).suffix
    Path(bad).write_bytes(change(Path(name).read_bytes()))
    return bad


def place_of(message):
    minutes, seconds, byte = re.search(r"at (\d+):(\d\d\.\d) \(byte (\d+)\)", message).groups()
    return 60 * int(minutes) + float(seconds), int(byte)


def test_whole_files_pass_without_a_word():
    for name in KINDS:
        assert not succeed(name, "out.mka").stderr, name
        through_pipes(name, "-qf", "-", "out.wav")


def test_a_cut_is_an_error_that_says_where():
    generator = np.random.default_rng(1)
    for name in sorted(KINDS.keys() - {"a.ts"}):
        size = Path(name).stat().st_size
        # A bare stream that is cut between two frames is a whole one.
        for length in (size // 2 + 7, int(generator.uniform(0.2, 0.9) * size) | 1):
            bad = changed(name, lambda data: data[:length])
            seconds, byte = place_of(refuse("cut off; --salvage", bad, "new.mkv").stderr)
            assert abs(seconds - SECONDS * length / size) < 0.7, (name, length, seconds)
            assert length - 40000 < byte <= length, (name, length, byte)
        through_pipes(bad, "-", "new.flac", status=1)
        assert not Path("new.flac").exists()


def packet_starts(name):
    places = output(*f"ffprobe -v error -of csv=p=0 -show_entries packet=pos {name}".split())
    return [int(text) for text in re.findall(r"^\d+", places, re.M)]


def test_a_stream_without_a_length_is_cut_unless_it_ends_with_a_whole_frame():
    pal = "-f lavfi -i testsrc=s=720x576:r=25 -pix_fmt yuv420p"
    kinds = {"b.aac": "", "b.latm": "-f latm", "b.thd": "-strict -2", "b.mlp": "-strict -2",
             "b.flv": PICTURES + " -c:v flv -c:a aac", "b.mxf": PICTURES + " -c:v mpeg2video",
             "b.dv": pal}
    os.mkdir("cuts")
    for name, options in kinds.items():
        ffmpeg(f"-i {SONG} {options} -t {0.3 if 'lavfi' in options else 2} {name}")
        data, starts = Path(name).read_bytes(), sorted(set(packet_starts(name)))
        start = starts[2 * len(starts) // 3]
        Path(f"cuts/whole-{name[2:]}.{name[2:]}").write_bytes(data)
        for extra in (1, 2, 5, 6, 19):
            Path(f"cuts/{extra}-{name[2:]}.{name[2:]}").write_bytes(data[:start + extra])
        assert b"cut off" in through_pipes(f"cuts/5-{name[2:]}.{name[2:]}", "-", "new.flac",
                                           status=1).stderr, name
        assert not through_pipes(name, "-qf", "-", "out.mka").stderr, name
    done = convert("-q", "--format=mka", "--output-dir=uncut", *Path("cuts").iterdir())
    assert sorted(os.listdir("uncut")) == sorted(f"whole-{name[2:]}.mka" for name in kinds), done
    assert done.stderr.count("it is cut off") == 5 * len(kinds), done.stderr
    assert "warning" not in done.stderr


def test_a_program_stream_that_ends_in_mid_packet_gets_a_warning():
    for name in ("b.vob", "b.mpg"):
        ffmpeg(f"-i {SONG} {PICTURES} -c:v mpeg2video -t 1 {name}")
        assert not succeed(name, "out.mkv").stderr
        for length in range(7 * 2048 + 9, 10 * 2048, 1501):
            assert "mid-frame" in succeed(changed(name, lambda d: d[:length]), "out.mkv").stderr


def test_zeros_that_begin_just_where_a_frame_does_are_an_error():
    starts = packet_starts("a.aac")
    start, end = starts[len(starts) // 2], starts[3 * len(starts) // 4]
    for tail in (b"", Path("a.aac").read_bytes()[end:]):
        bad = changed("a.aac", lambda data: data[:start] + bytes(end - start) + tail)
        seconds, byte = place_of(refuse("blank", bad, "new.flac").stderr)
        assert byte == start and abs(seconds - SECONDS / 2) < 0.2
        through_pipes(bad, "-", "new.flac", status=1)


def test_a_cut_between_two_frames_is_found_where_the_header_has_a_length():
    for name in ("a.flac", "a.mp3", "a.wav", "a.ogg", "a.opus", "a.m4a", "a.wv"):
        starts = packet_starts(name)
        refuse("cut off", changed(name, lambda data: data[:starts[len(starts) // 2]]), "new.flac")


def test_an_mp4_that_has_lost_its_index_cannot_be_salvaged():
    ffmpeg("-i a.mp4 -c copy plain.mp4")
    for length in (Path("plain.mp4").stat().st_size // 2, -900):
        refuse("cut off", changed("plain.mp4", lambda data: data[:length]), "new.mkv")
    refuse("cut off at byte 9999", "--salvage", changed("plain.mp4", lambda d: d[:9999]), "new.mkv")


def test_salvage_keeps_what_can_be_read():
    for name in sorted(KINDS.keys() - {"a.ts"}):
        succeed(name, "whole.wav", "layout=stereo")
        bad = changed(name, lambda data: data[:len(data) // 2 + 7])
        assert "warning" in succeed("-q", "--salvage", bad, "out.flac", "layout=stereo").stderr
        output("flac", "-st", "out.flac")
        kept, whole = read("out.flac"), read("whole.wav")
        assert 0.35 < len(kept) / len(whole) < 0.6, (name, len(kept))
        assert np.abs(kept - whole[:len(kept)])[:-4096].max() < 1e-5, name


def test_a_hole_is_an_error_and_salvage_keeps_the_time():
    noise = np.random.default_rng(1).bytes(3000)
    for name in ("a.flac", "a.mp3", "a.aac", "a.ac3", "a.ogg", "a.opus", "a.wv", "a.m4a", "a.mka",
                 "a.mkv", "a.ts"):
        middle = Path(name).stat().st_size // 2
        for filling in (bytes(9000), noise):
            bad = changed(name, lambda d: d[:middle] + filling + d[middle + len(filling):])
            seconds, _ = place_of(refuse("--salvage", bad, "new.mkv").stderr)
            assert abs(seconds - SECONDS / 2) < 0.7, (name, seconds)
        succeed("--salvage", bad, "out.wav")
        if name in ("a.flac", "a.m4a", "a.ts"):
            end, whole = fold_down(read("out.wav")), read(name)
            assert np.corrcoef(end[150000:160000, 0], whole[150000:160000, 0])[0, 1] > 0.9, name


def test_lost_chunks_and_lost_packets_are_errors():
    data = Path("a.avi").read_bytes()
    for length in (900, 9000):
        at = data.index(b"01wb", len(data) // 2)
        bad = changed("a.avi", lambda data: data[:at] + bytes(length) + data[at + length:])
        assert abs(place_of(refuse("chunk", bad, "new.mkv").stderr)[0] - SECONDS / 2) < 0.7
    data = Path("a.ts").read_bytes()
    for stream in (0x100, 0x101):
        for starts_packet in (0, 0x4000):
            at = next(at for at in range(len(data) // 376 * 188, len(data), 188)
                      if int.from_bytes(data[at + 1:at + 3], "big") == starts_packet + stream)
            refuse("--salvage", changed("a.ts", lambda d: d[:at] + d[at + 188:]), "new.mkv")


def test_a_download_whose_second_half_is_zeros_is_an_error():
    for name in ("a.flac", "a.mp3", "bare.mp3", "a.aac", "a.ac3", "a.ogg", "a.m4a", "a.mkv"):
        bad = changed(name, lambda data: data[:len(data) // 2].ljust(len(data), b"\0"))
        refuse("--salvage", bad, "new.mkv")


def test_a_wav_without_a_length_is_no_damage():
    def with_length(data, size):
        at = data.index(b"data") + 4
        return data[:4] + struct.pack("<I", min(size + at - 4, 2 ** 32 - 1)) + data[8:at] + (
            struct.pack("<I", size) + data[at + 4:])

    for size in (0, 0xffffffff, 0x7fffffff, 0x7ffff000, 0x7fff0000, 0x80000000):
        bad = changed(SONG, lambda data: with_length(data, size))
        assert not succeed(bad, "out.wav").stderr + through_pipes(
            bad, "-qf", "-", "piped.wav").stderr.decode()
        assert len(read("out.wav")) == len(read("piped.wav")) == 48000 * SECONDS, size
    # A length that is too short, though, would lose the rest.
    bad = changed(SONG, lambda data: with_length(data, 4000))
    refuse("more follows", bad, "new.wav")
    through_pipes(bad, "-", "new.wav", status=1)
    succeed("--salvage", bad, "out.wav")
    assert len(read("out.wav")) == 48000 * SECONDS


def test_tags_that_gstreamer_streams_after_a_wav_are_no_sound():
    for frames, tags in ((1000, "identity"), (1023, "taginject tags=title=Hello"),
                         (16383, "taginject tags=title=Hi")):
        Path("streamed.wav").write_bytes(subprocess.run(
            f"gst-launch-1.0 -q audiotestsrc wave=silence num-buffers=1 samplesperbuffer={frames}"
            f" ! audio/x-raw,channels=2,format=S16LE ! {tags} ! wavenc ! fdsink".split(),
            capture_output=True).stdout)
        assert b"LIST" in Path("streamed.wav").read_bytes()[-99:]
        through_pipes("streamed.wav", "-f", "-", "out.wav")
        assert np.array_equal(read("out.wav"), np.zeros((frames, 6)))


def test_ac3_in_a_wav_is_decoded():
    ffmpeg("-f s16le -ar 48000 -ac 2 -i - wrapped.wav", ffmpeg("-i a.ac3 -c copy -f spdif -"))
    succeed("wrapped.wav", "out.wav", "layout=stereo")
    assert np.abs(read("out.wav") - read("a.ac3")).max() < 1e-6


def test_other_streamed_files_are_no_damage():
    through_pipes(write("alac.caf", music(1), options="-c:a alac"), "-f", "-", "out.wav")
    through_pipes(write("a.wtv", music(1)), "-f", "-", "out.wav")
    for kind in ("flac", "mp3", "matroska", "au", "caf", "avi", "asf"):
        Path("streamed").write_bytes(ffmpeg(f"-i {SONG} -f {kind} -"))
        assert not succeed("streamed", "out.wav").stderr, kind
        assert abs(len(read("out.wav")) - 48000 * SECONDS) < 4800, kind


def test_tags_after_the_sound_are_no_damage():
    picture = np.random.default_rng(1).bytes(30000)
    item = struct.pack("<II", len(picture), 2) + b"Cover Art (Front)\0" + picture
    ape = [b"APETAGEX" + struct.pack("<IIIIQ", 2000, len(item) + 32, 1, flags, 0)
           for flags in (0xa0000000, 0x80000000)]
    id3 = b"TAG" + b"Title".ljust(124, b"\0") + b"\xff"
    for name in ("a.mp3", "bare.mp3", "a.aac", "a.ac3", "a.flac", "a.ogg", "a.wav", "a.m4a"):
        succeed(name, "out.wav", "layout=stereo")
        whole = read("out.wav")
        for tail in (id3, ape[0] + item + ape[1] + id3, bytes(700),
                     b"LYRICSBEGININD0000210000021LYRICS200" + id3):
            done = succeed(changed(name, lambda data: data + tail), "out.wav", "layout=stereo")
            found = read("out.wav")
            # With so large a tag, libavformat distrusts an MP3's header and keeps the padding.
            assert not done.stderr and 0 <= len(found) - len(whole) <= 1152, (name, tail[:9])
            assert np.abs(found[:len(whole)] - whole).max() < 1e-6, (name, tail[:9])


def test_joined_files_and_captures_are_no_damage():
    for name in ("a.mp3", "bare.mp3", "a.aac", "a.opus"):
        assert not succeed(changed(name, lambda data: 2 * data), "out.wav").stderr, name
        assert abs(len(read("out.wav")) / 48000 - 2 * SECONDS) < 0.1, name
    ffmpeg(f"-i {SONG} -b:a 320k large.mp3")
    succeed(changed("large.mp3", lambda data: data + bytes(8000)), "out.wav")
    for name in ("bare.mp3", "a.mp2", "a.aac", "a.ac3", "a.ts"):
        for start, end in ((1001, None), (2345, -777)):
            warning = succeed(changed(name, lambda data: data[start:end]), "out.mka").stderr
            assert "ends in mid-frame" in warning if end else not warning, (name, warning)
            assert len(read("out.mka")) / 48000 > SECONDS - 0.5, name
    # The broken frames at its ends stay with a capture that is put into a container.
    ffmpeg(f"-v quiet -i {changed('a.ac3', lambda data: data[1001:-377])} -c copy capture.mka")
    succeed("capture.mka", "out.wav")


def test_a_joined_file_that_cannot_be_read_on_is_an_error():
    write("pieces.m4a", music(1), options="-movflags frag_keyframe+empty_moov")
    for name in ("a.aiff", "a.au", "a.w64", "a.wma", "a.m4a", "a.mp4", "pieces.m4a", "a.flv"):
        message = refuse("another file", changed(name, lambda data: 2 * data), "new.mka").stderr
        assert place_of(message)[1] == Path(name).stat().st_size, message


def test_random_damage_never_crashes():
    generator = np.random.default_rng(2)

    def spoil(data):
        data = bytearray(data[:30000])
        for place in generator.integers(0, generator.choice([80, 900, len(data)]), 6):
            data[place] = generator.integers(256)
        return data

    files = [Path(f"spoilt-{i}-{name}") for i, name in enumerate(3 * list(KINDS))]
    for file in files:
        file.write_bytes(spoil(Path(file.name.split("-")[-1]).read_bytes()))
    done = convert("-q", "--salvage", "--keep-original", "--output-dir=spoilt", *files)
    assert done.returncode == 1 and 10 < len(list(Path("spoilt").iterdir())) < len(files), done
    assert all(line.startswith("gst-upmix: ") for line in done.stderr.splitlines()), done


tap.main(globals())
