"""Brings Debian packages and git repositories into a cache. Nothing is installed."""

import subprocess
import zipfile
from collections.abc import Callable
from pathlib import Path

SUFFIXES = {".flac", ".g722", ".m4a", ".mp3", ".ogg", ".opus", ".wav"}


def is_sound(name: str) -> bool:
    return Path(name).suffix.lower() in SUFFIXES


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
            archive.extractall(partial / package, [n for n in archive.namelist() if is_sound(n)])
        path.unlink()
    return (partial / package).rename(folder)


def check_out(url: str, commit: str, wanted: Callable[[str], bool], folder: Path) -> Path:
    """Takes only the sounds that are wanted, and only those that are not there yet."""
    def git(*arguments: str, text: str = "") -> str:
        return subprocess.run(["git", "-C", str(folder), "--literal-pathspecs", *arguments],
                              input=text, stdout=subprocess.PIPE, text=True, check=True).stdout

    folder.mkdir(parents=True, exist_ok=True)
    git("init", "--quiet")
    if not git("tag", "--list", commit[:12]):
        git("config", "remote.origin.url", url)
        git("fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", commit)
        git("tag", commit[:12], commit)
    rows = (row.split("\t") for row in git("ls-tree", "-rz", commit).split("\0")[:-1])
    missing = {name: facts.split()[2] for facts, name in rows
               if is_sound(name) and wanted(name) and not (folder / name).exists()}
    if missing:  # A checkout alone would fetch them one at a time.
        git("-c", "fetch.negotiationAlgorithm=noop", "fetch", "--quiet", "--filter=blob:none",
            "--stdin", "origin", text="\n".join(missing.values()))
        git("checkout", "--quiet", commit, "--pathspec-from-file=-", "--pathspec-file-nul",
            text="\0".join(missing))
    return folder


def sound_files(path: Path) -> list[Path]:
    found = sorted(path.rglob("*")) if path.is_dir() else [path]
    return [p for p in found if is_sound(p.name) and p.is_file()]
