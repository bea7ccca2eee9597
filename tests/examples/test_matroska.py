"""gst-upmix keeps the parts of a Matroska header that libavformat drops, or names them."""

import json
import re
import shutil
import subprocess
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import tap

from converter import PROGRAM, convert, succeed, through_pipes
from media import ffmpeg, music, probe, write
from readers import by_ffmpeg, by_gstreamer, output

SONG = write("song.flac", music(1))
LINK = "0123456789abcdef0123456789abcdef"


def chapter(uid, start, more=""):
    return (f"<ChapterAtom><ChapterUID>{uid}</ChapterUID>"
            f"<ChapterTimeStart>00:00:{start:06.3f}</ChapterTimeStart>"
            f"<ChapterTimeEnd>00:00:{start + 0.2:06.3f}</ChapterTimeEnd>" + "".join(
                f"<ChapterDisplay><ChapterString>{word} {uid}</ChapterString>"
                f"<ChapterLanguage>{language}</ChapterLanguage></ChapterDisplay>"
                for word, language in (("Part", "eng"), ("Teil", "ger"))) + f"{more}</ChapterAtom>")


def write_chapters(name, start=0):
    Path(name).write_text(
        "<?xml version='1.0'?><Chapters><EditionEntry><EditionUID>1</EditionUID>"
        + chapter(1, start, chapter(2, start + 0.1))
        + chapter(3, start + 0.5, "<ChapterFlagHidden>1</ChapterFlagHidden>")
        + "</EditionEntry><EditionEntry><EditionUID>2</EditionUID>"
          "<EditionFlagOrdered>1</EditionFlagOrdered>" + chapter(4, start + 0.6)
        + chapter(5, 3, f"<ChapterSegmentUID format='hex'>{LINK}</ChapterSegmentUID>")
        + "</EditionEntry></Chapters>")
    return name


Path("words.srt").write_text("1\n00:00:00,200 --> 00:00:00,400\nWords\n")
Path("font.ttf").write_bytes(bytes(300000))
ffmpeg("-f lavfi -i testsrc=d=1:s=128x96 -c:v libx264 -pix_fmt yuv420p pictures.mkv")
output("mkvmerge", *f"""-o film.mkv --chapters {write_chapters("chapters.xml")}
    --link-to-next 0x{LINK} --attachment-mime-type font/ttf --attach-file font.ttf
    --cropping 0:0,16,0,16 --display-dimensions 0:256x64 --projection-pose-roll 0:180 pictures.mkv
    --language 0:pt-BR song.flac --language 0:es-419 --track-enabled-flag 0:no song.flac
    --language 0:zh-Hant words.srt""".split())


def chapters_of(name):
    output("mkvextract", name, "chapters", "found.xml")
    return [(element.tag, element.text.strip())
            for element in ElementTree.parse("found.xml").iter()]


def header_of(name):
    found = json.loads(output("mkvmerge", "-J", name))
    assert not found["warnings"] + found["errors"], found
    keys = r"language|enabled|cropping|display_dim|projection|.*segment_uid"
    return [{key: value for key, value in part["properties"].items() if re.match(keys, key)}
            for part in (found["container"], *found["tracks"])]


def check_structure(name):
    """The checksums and the seek head fit the elements, as MKVToolNix finds them."""
    data, listing = Path(name).read_bytes(), output("mkvinfo", "--all", "-P", "-z", name)
    tops = [tuple(map(int, found)) for found in
            re.findall(r"(?m)^\|\+ .* at (\d+) size (\d+) data size (\d+)", listing)]
    for start, size, inner in tops:
        contents = data[start + size - inner:start + size]
        if contents[:2] == b"\xbf\x84":
            assert int.from_bytes(contents[2:6], "little") == zlib.crc32(contents[6:]), start
    segment = int(re.search(r"Seek head at (\d+)", listing)[1])
    seeks = re.findall(r"Seek ID: ([x0-9a-f ]+) \(.*\n.*Seek position: (\d+)", listing)
    assert len(seeks) >= 4
    for text, position in seeks:
        assert data[segment + int(position):][:4] == bytes.fromhex(text.replace("0x", ""))


def check_kept(name):
    assert header_of(name) == header_of("film.mkv"), header_of(name)
    assert chapters_of(name) == chapters_of("film.mkv")
    check_structure(name)


def test_the_whole_header_is_kept_in_a_file_and_in_a_pipe():
    assert not succeed("film.mkv", "out.mkv").stderr
    Path("piped.mkv").write_bytes(through_pipes("film.mkv", "--format=mkv", "-", "-").stdout)
    with open("redirected.mkv", "wb") as out:
        subprocess.run([PROGRAM, "-q", "--format=mkv", "film.mkv", "-"], stdout=out, check=True)
    for name in ("out.mkv", "piped.mkv", "redirected.mkv"):
        check_kept(name)
        assert by_ffmpeg(name).checksums == by_ffmpeg("film.mkv").checksums
    assert len(by_gstreamer("out.mkv").times) == 25
    succeed("--keep-original", "film.mkv", "out.mkv")
    assert [(track["language_ietf"], track["enabled_track"]) for track in header_of("out.mkv")[2:6]
            ] == 2 * [("pt-BR", True)] + 2 * [("es-419", False)]


def test_chapters_at_the_end_of_the_file_are_kept():
    shutil.copy("film.mkv", "edited.mkv")
    Path("long.xml").write_text(Path("chapters.xml").read_text().replace("Part", 999 * "Long"))
    output("mkvpropedit", "edited.mkv", "--chapters", "long.xml")
    data = Path("edited.mkv").read_bytes()
    assert data.index(b"LongLong") > data.index(bytes.fromhex("1f43b675"))
    assert not succeed("edited.mkv", "out.mkv").stderr
    assert not through_pipes("edited.mkv", "-qf", "-", "piped.mkv").stderr
    assert chapters_of("out.mkv") == chapters_of("piped.mkv") == chapters_of("edited.mkv")


def test_a_pipe_may_have_its_tracks_at_the_end_or_large_attachments():
    ffmpeg(f"-i {SONG} -c copy moved.mka")
    output("mkvpropedit", "moved.mka", "-e", "track:1", "-s", "name=" + 999 * "Long")
    through_pipes("moved.mka", "-qf", "-", "out.mka")
    assert probe("out.mka")["streams"][0]["tags"]["title"] == 999 * "Long"
    Path("large.ttf").write_bytes(bytes(5 << 20))
    output(*"mkvmerge -o large.mkv --disable-track-statistics-tags --no-track-tags --no-global-tags"
            " --attachment-mime-type font/ttf --attach-file large.ttf film.mkv".split())
    through_pipes("large.mkv", "-qf", "-", "out.mkv")
    assert chapters_of("out.mkv") == chapters_of("film.mkv")


def test_tags_keep_their_levels_and_repeats_but_no_replaygain():
    def tag(target, *pairs):
        return f"<Tag><Targets>{target}</Targets>" + "".join(
            f"<Simple><Name>{name}</Name><String>{value}</String></Simple>"
            for name, value in (pair.split("=") for pair in pairs)) + "</Tag>"

    def listing(name):
        output("mkvextract", name, "tags", "found.xml")
        return [(found.findtext(".//TargetTypeValue"), found.findtext(".//ChapterUID"),
                 simple.findtext("Name"), simple.findtext("String"))
                for found in ElementTree.parse("found.xml").iter("Tag")
                for simple in found.iter("Simple") if found.find(".//TrackUID") is None]

    Path("tags.xml").write_text(
        "<?xml version='1.0'?><Tags>" + tag("<TargetTypeValue>70</TargetTypeValue>", "TITLE=All")
        + tag("", "ARTIST=One", "ARTIST=Two", "REPLAYGAIN_GAIN=-3")
        + tag("<TargetType>ALBUM</TargetType>", "REPLAYGAIN_PEAK=1")
        + tag("<ChapterUID>1</ChapterUID>", "REPLAYGAIN_GAIN=-4")
        + tag("<ChapterUID>3</ChapterUID>", "ISRC=X1") + "</Tags>")
    output(*f"mkvmerge -o album.mka --title Own --chapters chapters.xml --global-tags tags.xml"
            f" {SONG}".split())
    succeed("album.mka", "out.mka")
    assert listing("out.mka") == [row for row in listing("album.mka") if "GAIN" not in row[2]]
    assert len(listing("out.mka")) == 4 and "Title: Own" in output("mkvinfo", "out.mka")
    assert probe("out.mka")["streams"][0]["tags"]["DURATION"].startswith("00:00:01")
    check_structure("out.mka")
    succeed("album.mka", "out.flac")
    comments = output("metaflac", "--export-tags-to=-", "out.flac")
    assert "ARTIST=One;Two" in comments and "GAIN" not in comments


def test_chapters_move_with_the_sound_but_not_those_in_other_files():
    output("mkvmerge", "-o", "late.mka", "--chapters", write_chapters("late.xml", 20),
           *f"--timestamp-scale 1000000 --sync 0:20000 {SONG}".split())
    succeed("late.mka", "out.mka")
    assert float(probe("out.mka")["format"]["start_time"]) == 0
    assert chapters_of("out.mka") == chapters_of("film.mkv")


def test_what_mp4_cannot_hold_is_named():
    notes = succeed("film.mkv", "out.mp4").stderr
    for text in ("language pt-BR", "language es-419", "language zh-Hant", "disables a track",
                 "the editions", "the links to other files"):
        assert text in notes, (text, notes)
    picture = probe("out.mp4")["streams"][0]
    assert ("the cropping" in notes) != (b"clap" in Path("out.mp4").read_bytes())
    # 128 by 64 pixels are left, and are shown as 256 by 64.
    assert picture["sample_aspect_ratio"] == "2:1"
    ffmpeg(f"-f lavfi -i testsrc=d=0.2:s=64x48 -i {SONG} -c:v libvpx-vp9 -pix_fmt yuva420p"
           " -metadata:s:a mood=calm clear.webm")
    notes = succeed("clear.webm", "out.mp4").stderr
    assert "transparency" in notes and "the tag MOOD" in notes
    assert not succeed("clear.webm", "out.mkv").stderr


def test_random_damage_to_the_header_never_crashes():
    output(*"mkvmerge -o small.mkv --no-attachments --audio-tracks 2 film.mkv".split())
    data, generator = Path("small.mkv").read_bytes(), np.random.default_rng(1)
    places = np.flatnonzero(np.frombuffer(data[:data.index(bytes.fromhex("1f43b675"))], "u1"))
    files = [Path(f"spoilt-{i}.mkv") for i in range(40)]
    for file in files:
        spoilt = bytearray(data)
        for place in generator.choice(places, 2):
            spoilt[place] = generator.integers(256)
        file.write_bytes(spoilt)
    for kind in ("mkv", "m4a"):
        done = convert("-q", "--salvage", "--format", kind, "--output-dir", kind, *files)
        assert done.returncode in (0, 1) and len(list(Path(kind).iterdir())) > 20, done
        assert all(line.startswith("gst-upmix: ") for line in done.stderr.splitlines()), done
        assert "Internal bug" not in done.stderr


tap.main(globals())
