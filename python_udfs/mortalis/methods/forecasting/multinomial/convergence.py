"""Rank-normalised split R-hat and effective sample sizes (Vehtari and others, 2021).

Draws are (quantity, chain, draw), in single or double precision.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.special import ndtri


def diagnose(draws: NDArray[Any]) -> tuple[Floats, Floats, Floats]:
    """Each quantity's R-hat, its bulk effective size, and that of its 5% and 95% quantiles."""
    half = draws.shape[-1] // 2
    split = np.concatenate([draws[..., :half], draws[..., -half:]], axis=1)
    bulk = _normal_scores(split)
    folded = _normal_scores(np.abs(split - np.median(split, axis=(1, 2), keepdims=True)))
    tails = [(side * bulk > ndtri(0.95)).astype(draws.dtype) for side in (-1, 1)]
    return (
        np.maximum(_r_hat(bulk), _r_hat(folded)),
        _effective_size(bulk),
        np.minimum(*map(_effective_size, tails)),
    )


def _normal_scores(draws: Floats) -> Floats:
    """Normal quantiles of the ranks."""
    flat = draws.reshape(len(draws), -1)
    count = flat.shape[1]
    scores = np.empty_like(flat)
    quantiles = ndtri((np.arange(count) + 0.625) / (count + 0.25))
    np.put_along_axis(scores, np.argsort(flat, axis=1), quantiles[None], axis=1)
    return scores.reshape(draws.shape)


def _variances(draws: Floats) -> tuple[Floats, Floats]:
    """The variance within chains, and the estimate of the whole variance."""
    length = draws.shape[-1]
    within = draws.var(axis=-1, ddof=1).mean(axis=-1) + 1e-12
    return within, within * (length - 1) / length + draws.mean(axis=-1).var(axis=-1, ddof=1)


def _r_hat(draws: Floats) -> Floats:
    within, whole = _variances(draws)
    return np.sqrt(whole / within)


def _effective_size(draws: Floats) -> Floats:
    """By Geyer's initial monotone sequence of sums of neighbouring autocorrelations."""
    from scipy.fft import irfft, rfft

    chains, length = draws.shape[1:]
    spectrum = rfft(draws - draws.mean(axis=-1, keepdims=True), 2 * length)
    power = np.mean(spectrum.real**2 + spectrum.imag**2, axis=1)
    autocovariance = irfft(power)[:, : length - length % 2] / length
    within, whole = _variances(draws)
    correlation = 1 - (within[:, None] - autocovariance) / whole[:, None]
    correlation[:, 0] = 1
    pairs = np.minimum.accumulate(correlation[:, ::2] + correlation[:, 1::2], axis=1)
    time = 2 * np.maximum(pairs, 0).sum(axis=1) - 1
    return chains * length / np.maximum(time, 1 / np.log10(chains * length))
