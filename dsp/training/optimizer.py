"""Vyas and others, "SOAP: Improving and Stabilizing Shampoo using Adam".

Adam, in the eigenvectors of each matrix's gradient statistics. With matrices this small the
eigenvectors cost nothing beside the gradient.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

MOMENTUM, MEMORY, DECAY, REFRESH = 0.92, 0.99, 0.01, 20
WIDE = 64  # A matrix with more inputs takes smaller steps, by the root of their number.


class Matrix:
    def __init__(self, parameter: Tensor) -> None:
        self.parameter = parameter
        shape = parameter.view(len(parameter), -1).shape
        self.mean, self.square = torch.zeros(shape), torch.zeros(shape)
        self.statistics = [1e-12 * torch.eye(n) for n in shape]
        self.bases = [torch.eye(n) for n in shape]

    def turn(self) -> None:
        """One step of the power method, with the largest eigenvalue first."""
        for axis, (statistics, basis) in enumerate(zip(self.statistics, self.bases)):
            product = statistics @ basis
            order = (basis * product).sum(0).argsort(descending=True)
            self.bases[axis] = torch.linalg.qr(product[:, order])[0]
            overlap = (self.bases[axis].T @ basis).square()
            self.square = self.square @ overlap.T if axis else overlap @ self.square

    def step(self, rate: float, count: int) -> None:
        gradient = self.parameter.grad.view(self.mean.shape)
        left, right = self.bases
        rate *= min(1, WIDE / len(right)) ** 0.5
        self.mean.lerp_(gradient, 1 - MOMENTUM)
        self.square.lerp_((left.T @ gradient @ right).square(), 1 - MEMORY)
        size = (self.square / (1 - MEMORY ** count)).sqrt() + 1e-9
        change = left @ (left.T @ self.mean @ right / size) @ right.T / (1 - MOMENTUM ** count)
        self.parameter.mul_(1 - rate * DECAY).sub_(rate * change.view_as(self.parameter))
        self.statistics[0].lerp_(gradient @ gradient.T, 1 - MEMORY)
        self.statistics[1].lerp_(gradient.T @ gradient, 1 - MEMORY)
        if count % REFRESH == 0:
            self.turn()


class Soap:
    def __init__(self, parameters: Iterable[Tensor]) -> None:
        self.matrices = [Matrix(parameter) for parameter in parameters]
        self.count = 0

    def step(self, rate: float) -> None:
        self.count += 1
        with torch.no_grad():
            for matrix in self.matrices:
                matrix.step(rate, self.count)
                matrix.parameter.grad = None
