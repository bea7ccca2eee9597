"""He's measures ("3D Sound Effect Analysis, Synthesis and Application Design", chapter 3)."""

import numpy as np
from launch import RATE
from scipy import signal

NAMES = ("ESR", "DSR", "ISR", "LSR", "ETSC", "ICC", "ICTD", "ICLD")
REACH = RATE // 1000


def cues(x: np.ndarray) -> np.ndarray:
    """The correlation between the channels, their delay in samples, and their levels in dB."""
    powers = np.sum(x ** 2, axis=0) + 1e-20
    cross = np.abs(signal.correlate(np.pad(x[:, 1], REACH), x[:, 0], "valid"))
    return np.array([cross.max() / np.sqrt(powers.prod()), cross.argmax() - REACH,
                     10 * np.log10(powers[1] / powers[0])])


def measure(estimate: np.ndarray, truth: np.ndarray, other: np.ndarray) -> dict[str, float]:
    """The ratios are in dB, and the last three are distances from the truth's own.

    He reads the parts of the error off a fixed matrix. Here they come from projections: leakage
    is what the other part explains, interference what the truth's opposite channel explains
    beyond its own, and distortion all the rest.
    """
    parts = np.zeros(4)
    for side in range(2):
        error = estimate[:, side] - truth[:, side]
        own, opposite = truth[:, side], truth[:, 1 - side]
        opposite = opposite - own * (own @ opposite) / (own @ own + 1e-20)
        basis = np.c_[own, opposite, other]
        weights = np.linalg.lstsq(basis.T @ basis, basis.T @ error, rcond=1e-9)[0]
        interference, leakage = opposite * weights[1], other @ weights[2:]
        parts += [x @ x for x in (error, error - interference - leakage, interference, leakage)]
    power = float(np.sum(truth ** 2))
    likeness = np.vdot(estimate, truth) / np.sqrt(np.sum(estimate ** 2) * power + 1e-40)
    return dict(zip(NAMES, [*(10 * np.log10(parts / power + 1e-6)), likeness,
                            *np.abs(cues(estimate) - cues(truth))]))


def blips(x: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Cells a second that are isolated in x and not in the reference: all, and the exposed.

    Such a cell of the spectrogram is 15 dB above the mean of a frame of cells around it, 64 ms
    and 94 Hz away, and within 50 dB of the reference's loudest frequency. It is exposed if it
    also passes the reference's mean over that frame, which would otherwise tend to mask it.
    """
    def cells(sound: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        power = np.abs(signal.stft(sound.T, nperseg=2048)[2]) ** 2
        ring = np.pad(np.zeros((5, 3)), 2, constant_values=1)
        return power, np.maximum(signal.convolve(power, ring[None] / ring.sum(), "same"), 0)

    (own, near_own), (given, near_given) = cells(x), cells(reference)
    found = (own > 10 ** 1.5 * near_own) & (given < 10 * near_given) & (
        own > 1e-5 * given.mean(axis=2).max())
    return np.array([found.sum(), (found & (own > near_given)).sum()]) * RATE / len(x)
