#!/usr/bin/python3
"""Trains the network of method=neural or method=mlp, and writes its weights.

A folder holds recordings under voice/ (dry speech and singing), instrument/ (dry), ambience/,
room/ (stereo impulse responses) and music/ (without voices). Whatever held-out.txt names is
left out. A run of method=neural that is stopped resumes when it gets the same arguments again.
"""

import argparse
import ctypes
import hashlib
from collections import defaultdict
from pathlib import Path

import mlp
import native
import neural
import numpy as np
import torch
import weights
from corpus import Corpus
from example import Example
from network import Network
from numpy.random import Generator
from optimizer import Soap
from scenes import random_scene

BATCH = 8  # of which one scene is new
POOL = 500
RATE = 3e-3


def report(step: int, errors: dict[str, list[np.ndarray]]) -> None:
    """The errors of ambience, centre and voice on new scenes, in dB against the mix."""
    print(step, *(f"{kind} {np.mean(10 * np.log10(np.array(rows) + 1e-6), axis=0).round(1)}"
                  for kind, rows in sorted(errors.items())), flush=True)
    errors.clear()


def train(network: Network, corpus: Corpus, random: Generator, steps: int,
          checkpoint: Path) -> Network:
    optimizer = Soap(network.parameters())
    if checkpoint.exists():
        network, optimizer, random = torch.load(checkpoint)
    pool = [Example(random_scene(corpus, random), random) for _ in range(4 * BATCH)]
    errors: dict[str, list[np.ndarray]] = defaultdict(list)
    while optimizer.count < steps:
        pool = [Example(random_scene(corpus, random), random), *pool[:POOL]]
        for index in [0, *random.integers(1, len(pool), BATCH - 1)]:
            found = pool[index].errors(network)
            pool[index].loss(found).backward()
            if index == 0 and pool[0].size == 2048:
                errors[pool[0].kind].append(found[:, 0].detach().numpy())
        torch.nn.utils.clip_grad_norm_(network.parameters(), 4 * BATCH)
        optimizer.step(RATE * min((optimizer.count + 1) / 100, 1,
                                  (1.005 - optimizer.count / steps) / 0.7))
        if optimizer.count % 500 == 0:
            report(optimizer.count, errors)
            torch.save((network, optimizer, random), checkpoint.with_suffix(".new"))
            checkpoint.with_suffix(".new").replace(checkpoint)
    return network


def checkpoint_of(arguments: argparse.Namespace) -> Path:
    """A file that no run with other arguments, or with another table of layers, resumes from."""
    run = repr((sorted(vars(arguments).items()), native.table(arguments.method)))
    return Path(arguments.cache, f"checkpoint-{hashlib.sha256(run.encode()).hexdigest()[:12]}.pt")


def keep_freed_memory() -> None:
    """Otherwise glibc maps each large array afresh, and page faults take half of the time."""
    trim_threshold, mmap_max = -1, -4
    ctypes.CDLL(None).mallopt(trim_threshold, 1 << 30)
    ctypes.CDLL(None).mallopt(mmap_max, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--debian", action="store_true", help="add recordings from Debian (3 GB)")
    parser.add_argument("--method", choices=["neural", "mlp"], default="neural")
    parser.add_argument("--steps", type=int, default=20000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--start", type=Path, help="weights to go on from")
    parser.add_argument("--cache", type=Path, default=Path.home() / ".cache/gst-upmix-training")
    parser.add_argument("--output", type=Path, help="default: the weights that are compiled in")
    arguments = parser.parse_args()

    keep_freed_memory()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(arguments.seed)
    random = np.random.default_rng(arguments.seed)
    corpus = Corpus(arguments.folders, arguments.cache, arguments.debian)
    print(corpus.describe(), flush=True)
    network = {"neural": neural, "mlp": mlp}[arguments.method].new_network()
    if arguments.start:
        weights.load(network, arguments.start)
    checkpoint = checkpoint_of(arguments)
    if arguments.method == "mlp":
        mlp.train(network, corpus, random, arguments.steps)
    else:
        network = train(network, corpus, random, arguments.steps, checkpoint)
    weights.save(network, arguments.output or weights.shipped(arguments.method))
    checkpoint.unlink(missing_ok=True)


if __name__ == "__main__":
    main()
