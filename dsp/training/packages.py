"""Recordings from Debian packages, which are unpacked and never installed."""

import subprocess
import zipfile
from collections.abc import Iterator
from pathlib import Path

# Kind, package, and patterns. Each match is one recording: a file, or all
# the files below a folder, joined.
SOURCES = [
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
]
SUFFIXES = {".flac", ".g722", ".mp3", ".ogg", ".opus", ".wav"}


def unpack(package: str, cache: Path) -> Path:
    folder = cache / package
    if folder.exists():
        return folder
    partial = cache / "partial"
    partial.mkdir(parents=True, exist_ok=True)
    subprocess.run(["apt-get", "download", package], cwd=partial, check=True)
    for deb in partial.glob(f"{package}_*.deb"):
        subprocess.run(["dpkg-deb", "--extract", deb, partial / package], check=True)
        deb.unlink()
    for path in [p for p in (partial / package).rglob("*") if p.suffix in (".zip", ".pk3")]:
        with zipfile.ZipFile(path) as archive:
            sounds = [name for name in archive.namelist() if Path(name).suffix in SUFFIXES]
            archive.extractall(partial / package, sounds)
        path.unlink()
    return (partial / package).rename(folder)


def sound_files(path: Path) -> list[Path]:
    found = sorted(path.rglob("*")) if path.is_dir() else [path]
    return [p for p in found if p.suffix.lower() in SUFFIXES and p.is_file()]


def recordings(cache: Path) -> Iterator[tuple[str, str, list[Path]]]:
    """The kind, the origin and the files of each recording."""
    for kind, package, patterns in SOURCES:
        folder = unpack(package, cache)
        for pattern in patterns:
            for match in sorted(folder.glob(pattern)):
                yield kind, package, sound_files(match)
