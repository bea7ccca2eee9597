"""The public recordings to train on. docs/network.md credits them.

Each row has a kind, an origin and patterns. Each match is one recording: a file, or all the files
below a folder, joined. The kinds are those of corpus.py.
"""

from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

from downloads import check_out, sound_files, unpack

PACKAGES = [
    ("voice", "klettres-data", ["usr/share/klettres/*/"]),
    ("voice", "ktuberling-data", ["usr/share/ktuberling/sounds/??/"]),
    ("voice", "fillets-ng-data-cs", ["**/sound/[a-m]*/cs/"]),
    ("voice", "fillets-ng-data-nl", ["**/sound/[a-f]*/nl/"]),
    ("voice", "hedgewars-data", ["**/voices/[!R]*/", "**/voices/Russian/"]),
    ("voice", "asterisk-core-sounds-en-g722", ["**/sounds/*_*/"]),
    ("voice", "asterisk-core-sounds-fr-g722", ["**/sounds/*_*/"]),
    ("voice", "asterisk-core-sounds-it-g722", ["**/sounds/*_*/"]),
    ("voice", "0ad-data", ["**/audio/voice/*/"]),
    ("instrument", "hydrogen-drumkits", ["**/drumkits/*/"]),
    ("instrument", "sonic-pi-samples", ["**/samples/loop_*", "**/samples/guit_*"]),
    ("instrument", "scratch", ["**/Music Loops/*", "**/Instruments/", "**/Percussion/"]),
    ("instrument", "lmms-common", [
        f"**/samples/{name}/"
        for name in ("basses", "bassloops", "beats", "instruments", "latin", "stringsnpads")]),
    ("ambience", "0ad-data", [
        "**/ambient/dayscape/*.ogg", "**/ambient/water/*.ogg", "**/ambient/weather/[rsw]*.ogg",
        "**/ambient/building/amb_[pt]*_10.ogg"]),
    ("ambience", "megaglest-data", [
        f"**/tilesets/*/sounds/{name}.*" for name in ("*day", "night*", "rain", "wind")]),
    ("ambience", "ufoai-sound", [
        f"**/ambience/{name}.ogg"
        for name in ("arcticwind", "city_*", "smallfire", "ufo_night_atm", "water*")]),
    ("ambience", "supertuxkart-data", [
        f"**/sfx/{name}.ogg" for name in ("exotic-birds*", "*restaurant", "river*", "goal_*")]),
    ("music", "wesnoth-1.16-music", ["**/music/*.ogg"]),
    ("music", "singularity-music", ["**/music/*.ogg"]),
    ("music", "warzone2100-music", ["**/albums/*/*.opus"]),
    ("music", "drascula-music", ["**/audio/*.ogg"]),
    ("music", "hedgewars-data", ["**/Music/*.ogg"]),
    ("music", "supertuxkart-data", ["**/data/music/*.ogg"]),
    ("music", "0ad-data", ["**/audio/music/[A-H]*.ogg"]),
    ("music", "supertux-data", ["**/music/*/*.ogg"]),
    ("music", "ufoai-music", ["**/music/[A-M]*.ogg"]),
    ("music", "xmoto-data", ["**/Musics/*.ogg"]),
    ("music", "extremetuxracer-data", ["**/music/*.ogg"]),
    ("stem", "fretsonfire-songs-muldjord", ["**/guitar.ogg", "**/song.ogg"]),
    ("stem", "fretsonfire-songs-sectoid", ["**/guitar.ogg", "**/song.ogg"]),
]
SOUND_FONTS = {"fluid-soundfont-gm": "FluidR3_GM.sf2",
               "musescore-general-soundfont": "MuseScore_General_Full.sf3"}

MAKAM = "MTG/turkish-makam-acapella-sections-dataset"
PJS = "Henley04/soulx-singer-fixedllama"
SONGS = "ichbinsoftware/everythingisfree"
VOWELS = "sfzinstruments/legato_vocal_tutorial"
GROWLS = "sfzinstruments/karoryfer.272-merry-orks"
VOCOBOX = "vocobox/human-voice-dataset"
COMMON_VOICE = "omnilingo/rsample-100-cv-corpus-6.1-2020-12-11"
RED_ECLIPSE = "redeclipse/sounds"
EFFECTS = "EternityForest/Free-SFX"
ROOMS = "itsmusician/IR-Library"
CELLO = "sfzinstruments/karoryfer-bigcat.cello"
ERHU = "sfzinstruments/aliexpress-erhu"
ALTO_SAX = "sfzinstruments/karoryfer.weresax"
BARITONE_SAX = "sfzinstruments/karoryfer.bear-sax"

# On GitHub: the commit, and the files to take. In these patterns, * also matches a slash.
REPOSITORIES = {
    MAKAM: ("d9126534467bccc96301ed2b53f8ad8172da2823", ["*_zemin*", "*_nakarat*", "*_meyan*"]),
    PJS: ("73b5619f8b9508e4f568847993553c041319d9c2", ["train/lora_jp/dataset/*"]),
    SONGS: ("c9299620cbc657cd92b5fc056d072c99508ca0a1", ["src/[2-7]*_Stem_*"]),
    VOWELS: ("fac6461ee4c7f498b23246eced644616fa58d2ec", ["*"]),
    GROWLS: ("a437e2c02014e02710a104a6692193eab8672d0a", ["*"]),
    VOCOBOX: ("77248fc69fd93c40a69d49c0cade4144c5d7a9f4", ["*/exports/mono/*"]),
    COMMON_VOICE: ("6785f863fec9770151abfe50a5e3e3787fd20ba2", ["*"]),
    RED_ECLIPSE: ("ce37957f444a5402b9b5a899032c70453f85db16",
                  ["ambience/*", "announcer/*", "weapons/*"]),
    EFFECTS: ("efd148fab7feccad33e542e9f5699bf1ae0988b9", ["*"]),
    ROOMS: ("07cbb6f8779a4a448d02355c355f0cef8916b78d",
            ["Rooms/*", "Outdoors/*", "* 1s -[46][08]*"]),
    CELLO: ("6fd75fbfc1dbb3109bf26220ba1adea46188a18b", ["Samples/sus/*"]),
    ERHU: ("6615047b2fd06126877483e97b8bb4af9d00b080", ["Samples/sus/*"]),
    ALTO_SAX: ("595d1fc1044edf6260d44b8215b723a3fbdd1802", ["*_rr1_*"]),
    BARITONE_SAX: ("7abb3c652525a15dfac80e1b5dfbba9964ee568f", ["Samples/*_vl[234]_rr1*"]),
}
# Stems that may hold a voice, and files of over 4 MB.
LEFT_OUT = ["*MICROCOSM*", "*/[2-6].*MINILOGUE*", "*Sodium*PLUCK*", "*PAD + BASS*",
            "*Rubidium*DRUMS [2M]*", "*Rubidium*VOX LEAD*", "*Caesium*BGVOX MAIN*",
            "*Gold Coffee Shop Lobby Corner*", "*Bleachers (High Gain)*", "*Exhibit Hall*Far*"]

FILES = [
    ("singing", MAKAM, ["[a-z]*/"]),
    ("singing", PJS, ["train/lora_jp/dataset/"]),
    ("singing", VOWELS, ["Samples/vowel_[st][ur]*/"]),
    ("singing", GROWLS, ["samples/predrop/"]),
    ("singing", VOCOBOX, ["data/voices/martin/"]),
    ("vocals", SONGS, ["src/*/*VOX*"]),
    ("voice", COMMON_VOICE, ["*/clips/"]),
    ("voice", RED_ECLIPSE, ["announcer/*male/"]),
    ("stem", SONGS, ["src/*/*_Stem_[!BV]*", "src/*/*_Stem_B[!G]*"]),
    ("notes", CELLO, ["Samples/"]),
    ("notes", ERHU, ["Samples/"]),
    ("notes", ALTO_SAX, ["Samples/"]),
    ("notes", BARITONE_SAX, ["Samples/"]),
    ("effect", RED_ECLIPSE, ["weapons/[gprs]*/"]),
    ("effect", EFFECTS, [
        "Electricity/", "Freesound/*/", "LokiF/", "Owlish/*/[CFIMPSTW]*/", "qubodup/Swooshes/",
        "rubberduck/[BLMS]*/", "rubberduck/W[ao]*/"]),
    ("ambience", RED_ECLIPSE, [
        *(f"ambience/{name}*.ogg" for name in (
            "blowwind", "creek", "cycadas", "distant_cars", "forest", "generic", "leak",
            "machine_", "nature", "night", "river", "server", "wa[st]", "wind")),
        *(f"ambience/morph/{name}*.ogg" for name in ("ambient", "rain", "storm", "wind"))]),
    ("room", ROOMS, ["Rooms/**/*.wav", "Outdoors/**/*.wav", "Plates/**/*.wav"]),
]


def folder_of(origin: str, cache: Path) -> Path:
    if origin not in REPOSITORIES:
        return unpack(origin, cache / "debian")
    commit, patterns = REPOSITORIES[origin]

    def wanted(name: str) -> bool:
        return (any(fnmatch(name, pattern) for pattern in patterns)
                and not any(fnmatch(name, pattern) for pattern in LEFT_OUT))

    return check_out(f"https://github.com/{origin}", commit, wanted, cache / "git" / origin)


def recordings(cache: Path) -> Iterator[tuple[str, str, list[Path]]]:
    """The kind, the origin and the files of each recording."""
    for kind, origin, patterns in PACKAGES + FILES:
        folder = folder_of(origin, cache)
        for pattern in patterns:
            for match in sorted(folder.glob(pattern)):
                yield kind, origin, sound_files(match)


def sound_fonts(cache: Path) -> dict[str, Path]:
    return {package: next(folder_of(package, cache).rglob(name))
            for package, name in SOUND_FONTS.items()}
