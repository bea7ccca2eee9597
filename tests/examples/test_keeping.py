"""gst-upmix keeps tracks, tags, chapters and subtitles, or names what has to go."""

import json
import re
from pathlib import Path

import numpy as np
import tap

from converter import refuse, succeed
from launch import fold_down
from media import ffmpeg, music, probe, read, write
from readers import output

SONG = write("song.flac", music(1))
CUES = ("1\n00:00:00,200 --> 00:00:00,400\n<i>You</i> & me\n\n"
        "2\n00:00:00,600 --> 00:00:00,900\nDéjà, the\nlast\n\n")
Path("words.srt").write_text(CUES)
Path("font.ttf").write_bytes(b"Not quite a font")
Path("chapters.txt").write_text(";FFMETADATA1\n" + "".join(
    f"[CHAPTER]\nTIMEBASE=1/1000\nSTART={start}\nEND={start + 500}\ntitle={title}\n"
    for start, title in ((0, "One"), (500, "Twö"))))
ffmpeg("-f lavfi -i testsrc=d=1:s=128x96 -c:v libx264 -pix_fmt yuv420p pictures.mkv"
       " -frames 1 cover.png -frames 1 cover.jpg")
ffmpeg(f"-i {SONG} -i chapters.txt -map_chapters 1 -c copy chapters.mka")
# The film comes from MKVToolNix, so that no part of it is as FFmpeg would write it.
output("mkvmerge", *"""-o film.mkv --title Title --attachment-mime-type font/ttf
    --attach-file font.ttf --attach-file cover.jpg --track-name 0:Picture
    --max-luminance 0:1000 --min-luminance 0:0.005 --max-content-light 0:900
    --max-frame-light 0:400 --chromaticity-coordinates 0:0.68,0.32,0.265,0.69,0.15,0.06
    --white-color-coordinates 0:0.3127,0.329 --color-primaries 0:9
    --color-transfer-characteristics 0:16 --color-matrix-coefficients 0:9 pictures.mkv
    --language 0:eng --track-name 0:Talk --default-track-flag 0:no --commentary-flag 0:yes
    chapters.mka --language 0:ger --track-name 0:Main song.flac --language 0:fre
    --track-name 0:Signs --forced-display-flag 0:yes --default-track-flag 0:no words.srt""".split())


def tags_of(name):
    found = probe(name)
    places = [found["format"], *(s for s in found["streams"] if "channels" in s)]
    return {key.lower(): value for each in places for key, value in each.get("tags", {}).items()}


def chapters_of(name):
    found = json.loads(output(*f"ffprobe -v error -of json -show_chapters {name}".split()))
    return [(float(c["start_time"]), c["tags"]["title"]) for c in found["chapters"]]


def subtitles_of(name):
    text = ffmpeg(f"-i {name} -map s -f srt -").decode().replace("\r", "")
    return re.sub(r"</?font[^>]*>", "", text)


def sounds_of(name):
    return [s for s in probe(name)["streams"] if "channels" in s]


def picture_values(name):
    stream = probe(name)["streams"][0]
    values = {key: stream[key] for key in ("color_space", "color_transfer", "color_primaries")}
    for side in stream["side_data_list"]:
        values |= {key: round(eval(str(value)), 3) for key, value in side.items()
                   if key != "side_data_type"}
    return values


def test_matroska_keeps_everything():
    def listing(name):
        found = json.loads(output("mkvmerge", "-J", name))
        keys = r"track_name|language$|default_track|forced|flag_|color_(pri|tra|mat)|max_|min_lum"
        return ([{key: round(value, 4) if isinstance(value, float) else value
                  for key, value in track["properties"].items() if re.match(keys, key)}
                 for track in found["tracks"]],
                [(a["file_name"], a["content_type"], a["size"]) for a in found["attachments"]],
                found["chapters"], found["container"]["properties"]["title"])

    assert not succeed("film.mkv", "out.mkv").stderr
    assert listing("out.mkv") == listing("film.mkv"), listing("out.mkv")
    assert "Maximum luminance: 1000" in output("mkvinfo", "out.mkv")
    assert picture_values("out.mkv") == picture_values("film.mkv")
    assert chapters_of("out.mkv") == [(0, "One"), (0.5, "Twö")]
    assert subtitles_of("out.mkv") == CUES
    assert [s["channels"] for s in sounds_of("out.mkv")] == [6, 6]
    assert np.abs(fold_down(read("out.mkv")) - read(SONG)).max() < 1e-6
    output("mkvextract", "out.mkv", "attachments", "1:found.ttf")
    assert Path("found.ttf").read_bytes() == Path("font.ttf").read_bytes()


def test_mp4_keeps_what_it_can_and_gives_it_back():
    assert succeed("film.mkv", "out.mp4").stderr.endswith(": the attachment font.ttf\n")
    assert not succeed("out.mp4", "again.mp4").stderr + succeed("again.mp4", "back.mkv").stderr
    for name in ("out.mp4", "again.mp4", "back.mkv"):
        streams = probe(name)["streams"]
        assert picture_values(name) == picture_values("film.mkv"), name
        assert chapters_of(name) == chapters_of("film.mkv") and subtitles_of(name) == CUES, name
        assert tags_of(name)["language"] in ("ger", "deu")
        assert [s["disposition"]["default"] for s in streams[1:4]] == [0, 1, 0], name
        assert streams[3]["disposition"]["forced"] and streams[-1]["disposition"]["attached_pic"]
    assert [s["tags"]["title"] for s in probe("back.mkv")["streams"][:4]] == [
        "Picture", "Talk", "Main", "Signs"]
    assert "Maximum luminance: 1000" in output("mkvinfo", "back.mkv")
    output("mkvmerge", "-o", "second.mkv", "again.mp4")
    assert chapters_of("second.mkv") == chapters_of("film.mkv")
    assert "pts: 0:00:00.600000000, duration: 0:00:00.300000000" in output(
        *"gst-launch-1.0 -v filesrc location=again.mp4 ! qtdemux name=d d.subtitle_0"
         " ! fakesink silent=false".split())


def test_a_rotation_is_kept():
    def rotation(name):
        sides = probe(name)["streams"][0].get("side_data_list", [{}])
        return sides[0].get("rotation", 0) % 360

    new = "-display_rotation" in output(*"ffmpeg -hide_banner -h full".split())
    for degrees in (90, 180, 270):
        ffmpeg(f"{f'-display_rotation {degrees}' * new} -i pictures.mkv -i {SONG} -c:v copy"
               f" {f'-metadata:s:v rotate={degrees}' * (not new)} turned.mp4")
        succeed("turned.mp4", "out.mp4")
        assert rotation("out.mp4") == rotation("turned.mp4") == degrees
        assert f"rotate-{360 - degrees}" in output(
            *"gst-launch-1.0 -t filesrc location=out.mp4 ! qtdemux ! fakesink".split())
        assert not succeed("turned.mp4", "out.mkv").stderr + succeed("out.mkv", "back.mp4").stderr
        assert rotation("out.mkv") == rotation("back.mp4") == degrees
        track = json.loads(output("mkvmerge", "-J", "out.mkv"))["tracks"][0]
        assert track["properties"]["projection_pose_roll"] % 360 == degrees


def test_a_mirror_image_stays_one():
    ffmpeg(f"-i pictures.mkv -i {SONG} -c:v copy -t 0.2 plain.mp4")
    data = Path("plain.mp4").read_bytes()
    at = data.index(b"tkhd") + 44
    for a, b, c, d in ((-1, 0, 0, 1), (1, 0, 0, -1), (0, 1, 1, 0), (0, -1, -1, 0)):
        matrix = (np.array([a, b, 0, c, d]) << 16).astype(">i4").tobytes()
        Path("mirror.mp4").write_bytes(data[:at] + matrix + data[at + len(matrix):])
        succeed("mirror.mp4", "out.mkv")
        before, after = (probe(name)["streams"][0]["side_data_list"][0]["displaymatrix"]
                         for name in ("mirror.mp4", "out.mkv"))
        assert before == after, (before, after)


def test_every_kind_of_text_subtitle_is_converted():
    for codec, name in (("ass", "a.mkv"), ("webvtt", "a.mkv"), ("mov_text", "a.mp4")):
        ffmpeg(f"-i pictures.mkv -i {SONG} -i words.srt -c copy -strict -2 -c:s {codec} {name}")
        for out in ("out.mkv", "out.mp4"):
            done = succeed(name, out)
            assert subtitles_of(out) == CUES, (codec, out, subtitles_of(out))
            assert ("styles" in done.stderr) == ((codec, out) == ("ass", "out.mp4"))
    ffmpeg("-i words.srt words.vtt")
    output("mkvmerge", "-o", "vtt.mkv", SONG, "words.vtt")
    for out in ("out.mkv", "out.mp4"):
        assert not succeed("vtt.mkv", out).stderr and subtitles_of(out) == CUES, out


def test_the_positions_of_cues_are_kept_or_named():
    cue = "00:00.200 --> 00:00.400 line:10% align:start\nAbove\n"
    Path("placed.vtt").write_text(f"WEBVTT\n\nfirst\n{cue}\n00:00.500 --> 00:00.600\nBelow\n")
    output("mkvmerge", "-o", "placed.mkv", SONG, "placed.vtt")
    assert not succeed("placed.mkv", "placed.mka").stderr
    assert cue in ffmpeg("-i placed.mka -map s -c copy -f webvtt -").decode()
    for name in ("placed.mkv", "placed.mka"):
        assert "the positions of the subtitles" in succeed(name, "out.mp4").stderr


def test_cues_that_overlap_share_the_screen_in_mp4():
    cue = "{}\n00:00:00,{} --> 00:00:00,{}\n{}\n\n".format
    Path("overlap.srt").write_text(cue(1, 100, 700, "A") + cue(2, 100, 300, "B")
                                   + cue(3, 500, 900, "C"))
    ffmpeg(f"-i {SONG} -i overlap.srt -c copy overlap.mkv")
    succeed("overlap.mkv", "out.mp4")
    assert subtitles_of("out.mp4") == (cue(1, 100, 300, "A\nB") + cue(2, 300, 500, "A")
                                       + cue(3, 500, 700, "A\nC") + cue(4, 700, 900, "C"))


def test_an_album_keeps_its_tags_cover_and_chapters_but_no_replaygain():
    kept = {"title": "Tïtle", "artist": "Somebody", "album": "Album", "date": "2020"}
    stale = ("REPLAYGAIN_TRACK_GAIN=-7dB", "replaygain_album_peak=1", "R128_TRACK_GAIN=-512",
             "iTunNORM=0", "ISRC=X1")
    options = "".join(f" -metadata {tag}" for tag in (*map("=".join, kept.items()), *stale))
    for name, cover in (("a.mp3", "cover.jpg"), ("a.flac", "cover.png")):
        ffmpeg(f"-i chapters.mka -i {cover} -map 0 -map 1 -c:v copy -disposition:v attached_pic"
               f"{options} {name}")
        for suffix in ("flac", "opus", "m4a", "mka", "wav", "aac", "ac3"):
            out = f"out.{suffix}"
            notes, tags = succeed(name, out).stderr, tags_of(out)
            for key, value in {**kept, "isrc": "X1"}.items():
                assert tags.get(key) == value or f"the tag {key}" in notes.lower(), (out, key)
            assert suffix == "ac3" or kept.items() <= tags.items(), (out, tags)
            assert not re.search(rb"(?i)replaygain|r128|itunnorm", Path(out).read_bytes()), out
            if suffix in ("wav", "aac", "ac3"):
                assert "the cover art" in notes and ("the chapters" in notes) == (name == "a.mp3")
                continue
            assert ffmpeg(f"-i {out} -map v -c copy -f image2 -") == Path(cover).read_bytes(), out
            assert chapters_of(out) == chapters_of(name), out
    output("metaflac", "--export-picture-to=found.png", "out.flac")
    assert Path("found.png").read_bytes() == Path("cover.png").read_bytes()
    assert "METADATA_BLOCK_PICTURE=3|image/png" in output("opusinfo", "out.opus")
    # Ogg has its tags on the stream.
    for out in ("again.flac", "again.m4a", "again.mka"):
        succeed("out.opus", out)
        found = {key.lower(): value for key, value in probe(out)["format"]["tags"].items()}
        assert kept.items() <= found.items(), out


def test_tracks_are_picked_by_number_and_by_language():
    for tracks, channels in (("1", [6, 2]), ("2", [2, 6]), ("deu", [2, 6]), ("ENG,2", [6, 6])):
        succeed("--track", tracks, "film.mkv", "out.mkv")
        assert [s["channels"] for s in sounds_of("out.mkv")] == channels, tracks
    assert "audio track 1 (flac, eng)" in succeed("-t", "ger", "film.mkv", "out.flac").stderr
    assert tags_of("out.flac")["language"] == "ger"
    refuse("but: audio track 1 (flac, eng), audio track 2", "-t", "3", "film.mkv", "new.mkv")
    refuse('no audio track "fre"', "-t", "1", "-t", "fre", "film.mkv", "new.mkv")
    refuse("holds one track", "-t", "1,2", "film.mkv", "new.flac")


def test_the_summary_is_of_the_first_track_that_is_upmixed():
    write("six.flac", np.tile(music(1), 3), "5.1")
    wanted = json.loads(succeed("--json", SONG, "out.mka").stdout)
    ffmpeg(f"-i six.flac -i {SONG} -map 0 -map 1 -c copy two.mka")
    assert json.loads(succeed("--json", "two.mka", "out.mka").stdout) == wanted
    for empty in (0, 1):
        ffmpeg(f"-i {SONG} -map 0 -map 0 -filter:a:{empty} aselect=0 -c:a pcm_s32le hollow.mka")
        done = succeed("--json", "hollow.mka", "out.mka")
        assert f"track {empty + 1} (pcm_s32le) is empty" in done.stderr
        assert json.loads(done.stdout) == wanted
        refuse("no sound", "--track", str(empty + 1), "hollow.mka", "new.mka")


def test_the_original_stays_beside_the_upmix():
    succeed("--keep-original", "--track", "2", "film.mkv", "out.mkv")
    assert [(s["channels"], s["tags"]["title"], s["tags"]["language"], s["disposition"]["default"])
            for s in sounds_of("out.mkv")] == [
                (2, "Talk", "eng", 0), (6, "Main (5.1)", "ger", 1), (2, "Main", "ger", 0)]
    assert ffmpeg("-i out.mkv -map a:2 -c copy -f md5 -") == ffmpeg(f"-i {SONG} -c copy -f md5 -")
    done = succeed("--keep-original", write("song.wma", music(1)), "out.m4a")
    assert "audio track 1 (wmav2) was encoded as AAC" in done.stderr
    assert [s["channels"] for s in sounds_of("out.m4a")] == [6, 2]


tap.main(globals())
