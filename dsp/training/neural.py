"""How the gains of method=neural make its parts: the formulas of neural.c, with gradients."""

import native
import numpy as np
import torch
from network import Network
from torch import Tensor


def new_network() -> Network:
    network = Network(native.table("neural"))
    for row in network.outputs:  # so that every gain starts near a half
        network.linear[str(row)].weight.data *= 0.1
    return network


def gains(coefficients: Tensor, bin_features: Tensor) -> Tensor:
    """From the network's output at each bin, and that bin's features. The gain comes first."""
    by_gain = coefficients.unflatten(-1, (-1, bin_features.shape[-1]))
    return torch.sigmoid(4 * (by_gain * bin_features[..., None, :]).sum(-1).movedim(-1, 0))


def as_reals(x: np.ndarray) -> Tensor:
    """Real and imaginary parts along the first axis."""
    return torch.from_numpy(np.stack([x.real, x.imag]).astype("f4", order="C"))


class Candidates:
    """What the gains are applied to."""

    def __init__(self, x: np.ndarray, bins: np.ndarray) -> None:
        """x is the input at the bins that native.neural_features() has described."""
        self.input, self.mid = as_reals(x), as_reals(x[0] + x[1])
        self.fast, self.slow = (
            as_reals(np.moveaxis(bins[name], -1, 0)) for name in ("fast_residual", "slow_residual"))
        self.center, self.predicted_mid = as_reals(bins["center"]), as_reals(bins["predicted_mid"])
        self.share = torch.from_numpy(bins["network_share"].copy())

    def split(self, all_gains: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The ambience, the centre and the voice."""
        of_input, fast, slow, not_center, voice, cancel = all_gains
        rest = self.share * (1 - of_input)
        return (self.share * of_input * self.input + rest * fast * self.fast
                + rest * slow * self.slow,
                (1 - self.share * not_center) * self.center,
                voice / 2 * (self.mid - cancel * self.predicted_mid))
