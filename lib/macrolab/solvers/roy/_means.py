"""Means in logs, written to stay accurate where an exponent is at or near zero."""

import math

import numpy as np


def nonzero(power: float | np.ndarray) -> np.ndarray:
    """Swap zero for a tiny power: `expm1` and `log1p` then give the limit to full precision."""
    return np.where(power == 0, 1e-30, power)


def blend(
    power: float | np.ndarray, weight: float | np.ndarray, first: np.ndarray, second: np.ndarray
) -> np.ndarray:
    """The log of the power mean of exp(first) and exp(second), with `weight` on the first."""
    power, gap = nonzero(power), first - second
    excess = weight * np.expm1(power * (1 - weight) * gap)
    excess += (1 - weight) * np.expm1(-power * weight * gap)
    return second + weight * gap + np.log1p(excess) / power


def power_mean(power: float, weights: np.ndarray, logs: np.ndarray) -> np.ndarray:
    """The same for many terms, along the last axis. The weights sum to one."""
    exponent, center = nonzero(power), (weights * logs).sum(axis=-1)
    excess = (weights * np.expm1(exponent * (logs - center[..., None]))).sum(axis=-1)
    return center + np.log1p(excess) / exponent


def frechet_mean(power: float, shape: float) -> float:
    """The log of the power mean of a Fréchet draw with scale one."""
    ratio = power / shape
    if abs(ratio) < 1e-4:  # lgamma loses digits near 1, so use its series
        return (np.euler_gamma + math.pi**2 / 12 * ratio + 0.4006856344 * ratio**2) / shape
    return math.lgamma(1 - ratio) / power


def softmax(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Shares in proportion to exp(scores) along the last axis, and the log of the total."""
    top = scores.max(axis=-1, keepdims=True)
    weights = np.exp(scores - top)
    total = weights.sum(axis=-1, keepdims=True)
    return weights / total, (top + np.log(total))[..., 0]


def perron_root(matrix: np.ndarray) -> np.ndarray:
    return np.abs(np.linalg.eigvals(matrix)).max(axis=-1)
