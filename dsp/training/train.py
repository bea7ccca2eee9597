#!/usr/bin/python3
"""Trains one of the networks, and writes its weights.

It takes the public recordings of sources.py, unless it is given folders. A folder has a subfolder
for each kind in corpus.py, of which voice/, instrument/, ambience/ and music/ are needed. Whatever
held-out.txt names is left out. A run that is stopped resumes when it gets the same arguments.
"""

import argparse
import ctypes
import dataclasses
import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ambience
import loop
import mlp
import native
import numpy as np
import rounds
import torch
import voice
import weights
from corpus import Corpus
from loop import Round
from network import Network

# The modules that make each network and its examples, and its rounds.
NETWORKS = {"voice": voice, "ambience": ambience, "mlp": mlp}
ROUNDS: dict[str, Sequence[tuple[Round, object]]] = {
    "voice": rounds.VOICE, "ambience": rounds.AMBIENCE, "mlp": [(Round(20000, 5e-3, 0), None)]}


def new_network(name: str) -> Network:
    return NETWORKS[name].new_network()


def run_round(network: Network, corpus: Corpus, number: int, arguments: argparse.Namespace,
              checkpoint: Path) -> Network:
    (plan, emphasis), seed = ROUNDS[arguments.network][number - 1], (arguments.seed, number)
    plan = plan._replace(steps=arguments.steps or plan.steps)
    if arguments.network == "mlp":
        return mlp.train(network, corpus, np.random.default_rng(seed), plan)
    batches = NETWORKS[arguments.network].Batches(corpus, emphasis, *seed)
    return loop.train(network, batches, plan, checkpoint)


def digest_of(*things: object) -> str:
    return hashlib.sha256(repr(things).encode()).hexdigest()[:12]


def folder_of_run(arguments: argparse.Namespace) -> Path:
    """Only a run with the same table of layers and arguments resumes from it, to any round."""
    same = sorted({**vars(arguments), "last_round": None}.items())
    digest = digest_of(same, native.table(arguments.network))
    return Path(arguments.cache, f"{arguments.network}-{digest}")


def name_of_checkpoint(rounds_so_far: Sequence[tuple[Round, Any]]) -> str:
    """A change to a round has it and the later ones trained again. Settings at their defaults do
    not count, so that a new round can bring a new setting."""
    def settings(emphasis: Any) -> dict[str, object]:
        return {field.name: getattr(emphasis, field.name) for field in dataclasses.fields(emphasis)
                if getattr(emphasis, field.name) != field.default}

    digest = digest_of(*((plan, emphasis and settings(emphasis))
                         for plan, emphasis in rounds_so_far))
    return f"round-{len(rounds_so_far)}-{digest}.pt"


def keep_freed_memory() -> None:
    """Otherwise glibc maps each large array afresh, and page faults take half of the time."""
    trim_threshold, mmap_max = -1, -4
    ctypes.CDLL(None).mallopt(trim_threshold, 1 << 30)
    ctypes.CDLL(None).mallopt(mmap_max, 0)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("network", choices=ROUNDS)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--public", action="store_true", help="add the public recordings to those")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, help="of each round")
    parser.add_argument("--start", type=Path, help="weights to go on from")
    parser.add_argument("--round", type=int, default=1, help="the one to start with")
    parser.add_argument("--last-round", type=int, help="the one to end with")
    parser.add_argument("--cache", type=Path, default=Path.home() / ".cache/gst-upmix-training")
    parser.add_argument("--output", type=Path, help="default: the weights that are compiled in")
    arguments = parser.parse_args()
    count = len(ROUNDS[arguments.network])
    arguments.last_round = arguments.last_round or count
    if not 1 <= arguments.round <= arguments.last_round <= count:
        parser.error(f"the rounds of {arguments.network} go from 1 to {count}")
    if arguments.round > 1 and not arguments.start:
        parser.error("a later round needs --start, with the weights of the round before")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    keep_freed_memory()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(arguments.seed)
    corpus = Corpus(arguments.folders, arguments.cache, arguments.public or not arguments.folders)
    print(corpus.describe(), flush=True)
    network, folder = new_network(arguments.network), folder_of_run(arguments)
    folder.mkdir(exist_ok=True)
    print(f"checkpoints, and the weights of each round, are in {folder}", flush=True)
    if arguments.start:
        weights.load(network, arguments.start)
    output = arguments.output or weights.shipped(arguments.network)
    for number in range(arguments.round, arguments.last_round + 1):
        checkpoint = folder / name_of_checkpoint(ROUNDS[arguments.network][:number])
        network = run_round(network, corpus, number, arguments, checkpoint)
        weights.save(network, folder / f"round-{number}.bin")
        weights.save(network, output)
        weights.load(network, output)


if __name__ == "__main__":
    main()
