#!/usr/bin/python3
"""Scores every method, and FFmpeg's surround, on scenes mixed from a folder of recordings."""

import argparse
from pathlib import Path

import measures
import numpy as np
from launch import ffmpeg, gstreamer
from library import FOLDER_HELP, Library, Scene, si_sdr
from matplotlib.figure import Figure
from mir_eval.separation import bss_eval_sources

METHODS = ["neural", "geometric", "pca", "ls", "mlls", "mdls", "als", "shifted-pca",
           "multishift-pca", "adaptive-pca threshold=0.9", "adaptive-pca",
           "adaptive-pca threshold=0.5", "coherence", "mlp", "ffmpeg"]
KINDS = ("panned", "spaced", "band")
PARTS = ("primary", "ambience")
Scores = dict[str, dict[str, float]]


def split(method: str, mix: np.ndarray) -> list[np.ndarray]:
    if method != "ffmpeg":
        return np.hsplit(gstreamer(f"audioupmix output=split method={method}", mix), 2)
    out = ffmpeg("surround=chl_out=5.0", mix, channels=5, delay=2048)
    return [out[:, :2] + np.sqrt(0.5) * out[:, 2:3], out[:, 3:]]


def score(method: str, scene: Scene) -> Scores:
    truths, estimates = [scene.primary, scene.ambience], split(method, scene.mix)
    bss = bss_eval_sources(np.array([x[:, 0] for x in truths]),
                           np.array([x[:, 0] + 1e-12 for x in estimates]), False)
    return {part: {"SI-SDR gain": si_sdr(estimates[i], truths[i]) - si_sdr(scene.mix, truths[i]),
                   "SDR": bss[0][i], "SIR": bss[1][i], "SAR": bss[2][i],
                   **measures.measure(estimates[i], truths[i], truths[1 - i])}
            for i, part in enumerate(PARTS)}


def print_table(part: str, results: dict[str, list[Scores]]) -> None:
    names = list(next(iter(results.values()))[0][part])
    print(f"| {part} |", " | ".join(names), "|\n" + "| --- " * (len(names) + 1) + "|")
    for method, scores in results.items():
        print(f"| `{method}` |", " | ".join(
            f"{np.mean([s[part][name] for s in scores]):.{2 if name in ('ETSC', 'ICC') else 1}f}"
            for name in names), "|")
    print()


def plot(results: dict[str, list[Scores]], path: Path) -> None:
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    rows = np.arange(len(results))
    for axes, part in zip(figure.subplots(1, 2, sharey=True), PARTS):
        for i, kind in enumerate(KINDS):
            axes.barh(rows + 0.27 * (i - 1), height=0.27, label=kind, width=[
                np.mean([s[part]["SI-SDR gain"] for s in scores[i::len(KINDS)]])
                for scores in results.values()])
        axes.set(title=part, xlabel="SI-SDR gain over the mix, dB", ylim=(len(rows) - 0.4, -0.6))
        axes.set_yticks(rows, list(results))
        axes.grid(axis="x", alpha=0.3)
    axes.legend(title="scene")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=FOLDER_HELP)
    parser.add_argument("--scenes", type=int, default=8, help="of each kind")
    parser.add_argument("--methods", nargs="+", default=METHODS, help="each with any properties")
    parser.add_argument("--plot", type=Path, default=Path("quality.png"))
    arguments = parser.parse_args()
    library = Library(arguments.folder)
    scenes = [library.scene(kind) for _ in range(arguments.scenes) for kind in KINDS]
    results = {method: [score(method, scene) for scene in scenes] for method in arguments.methods}
    for part in PARTS:
        print_table(part, results)
    plot(results, arguments.plot)


if __name__ == "__main__":
    main()
