"""A window that slides over an endless series of things that are slow to make."""

from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np
from numpy.random import Generator

Item = TypeVar("Item")


class Pool(Generic[Item]):
    """Each item has a seed of its own, so a run that resumes gets the same ones."""

    def __init__(self, make: Callable[[Generator], Item], size: int, *seed: int) -> None:
        self.make, self.size, self.seed = make, size, seed
        self.items: dict[int, Item] = {}

    def pick(self, random: Generator, first: int) -> Item:
        """The window starts at `first`, which must not fall from call to call."""
        index = first + int(random.integers(self.size))
        self.items = {key: item for key, item in self.items.items() if key >= first}
        if index not in self.items:
            self.items[index] = self.make(np.random.default_rng([*self.seed, index]))
        return self.items[index]
