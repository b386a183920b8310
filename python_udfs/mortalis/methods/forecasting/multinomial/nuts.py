"""NumPyro's No-U-Turn sampler (Hoffman and Gelman, 2014), started at the mode.

This module needs the extra `bayes`: import it only when NUTS is asked for.
"""

import itertools
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import jax
import numpy as np
from numpyro.infer.hmc import hmc

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial.chains import STRETCH, Stretch
from mortalis.methods.forecasting.multinomial.draws import progress
from mortalis.methods.forecasting.multinomial.estimation import Estimate
from mortalis.methods.forecasting.multinomial.posterior import Array, Posterior

TARGET_ACCEPTANCE = 0.88
TREE_DEPTH = 8
PILOTS = 2
TUNING_STRETCHES, PILOT_STRETCHES = 2, 4
RESCALED = 60  # directions


class _Metric(NamedTuple):
    """Rescales a few orthogonal `directions`, in which the Hessian at the mode misleads."""

    directions: Floats
    factors: Floats

    def apply(self, vectors: Array, power: int = 1) -> Array:
        return vectors + (vectors @ self.directions.T * (self.factors**power - 1)) @ self.directions


class _Trace(NamedTuple):
    position: Floats
    gradient: Floats
    moves: tuple[Floats, Floats, Floats]
    acceptance: Floats
    has_diverged: Floats


def stretches(
    estimate: Estimate, random: np.random.Generator, chains: int, label: str
) -> Iterator[Stretch]:
    """Pilot runs learn the metric. Each run, the last one too, begins by tuning its step size."""
    progress.info("%s: compiling the sampler", label)
    posterior = Posterior(estimate)
    rescaled = min(RESCALED, posterior.size)
    metric = _Metric(np.eye(rescaled, posterior.size), np.ones(rescaled))
    positions = np.zeros((chains, posterior.size))
    start, advance = _kernels(posterior)

    def run(pool: ThreadPoolExecutor, metric: _Metric, positions: Floats) -> Iterator[_Trace]:
        keys = random.integers(2**32, size=(chains, 2), dtype=np.uint32)
        states = tuple(map(start, keys, metric.apply(positions, -1), itertools.repeat(metric)))
        for count in itertools.count():
            states, traces = zip(*pool.map(advance, states, itertools.repeat(metric)), strict=True)
            if count >= TUNING_STRETCHES:
                yield jax.tree.map(lambda *parts: np.array(parts, dtype=float), *traces)

    with ThreadPoolExecutor(min(chains, os.cpu_count() or 1)) as pool:
        seen: list[_Trace] = []
        for pilot in range(PILOTS):
            seen += itertools.islice(run(pool, metric, positions), PILOT_STRETCHES)
            metric, positions = _learnt(seen), seen[-1].position[:, -1]
            progress.info("%s: warm-up, part %d of %d", label, pilot + 1, PILOTS)
        for trace in run(pool, metric, positions):
            theta = estimate.theta + estimate.design.join(*trace.moves)
            yield Stretch(theta, trace.acceptance.mean(), int(trace.has_diverged.sum()))


def _kernels(posterior: Posterior) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Compiled functions that start a chain, and that advance it by a stretch."""
    initialise, transition = hmc(
        potential_fn_gen=lambda metric: lambda noise: posterior.energy(metric.apply(noise))
    )

    def start(key: Array, noise: Array, metric: _Metric) -> Any:
        return initialise(
            noise,
            TUNING_STRETCHES * STRETCH,
            step_size=0.1,
            adapt_mass_matrix=False,
            target_accept_prob=TARGET_ACCEPTANCE,
            max_tree_depth=TREE_DEPTH,
            model_args=(metric,),
            rng_key=key,
        )

    def advance(state: Any, metric: _Metric) -> tuple[Any, _Trace]:
        def iterate(state: Any, _: None) -> tuple[Any, _Trace]:
            state = transition(state, (metric,))
            position, gradient = metric.apply(state.z), metric.apply(state.z_grad, -1)
            moves = posterior.point(position)[:3]
            return state, _Trace(position, gradient, moves, state.accept_prob, state.diverging)

        return jax.lax.scan(iterate, state, length=STRETCH)

    return _compiled(start), _compiled(advance)


def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """It gives NumPy arrays: so its own thread waits for it, and one compilation serves all."""
    compiled = jax.jit(function)
    return lambda *arguments: jax.device_get(compiled(*arguments))


def _learnt(traces: list[_Trace]) -> _Metric:
    """The metric under which positions and gradients vary alike, as they do for a standard normal.

    It is the geometric mean of the positions' covariance and the inverse of the gradients', within
    the directions in which either varies most. Sampling noise inflates both, and so cancels.
    """
    size = traces[0].position.shape[-1]
    positions, gradients = (
        np.reshape([getattr(trace, name) for trace in traces], (-1, size))
        for name in ("position", "gradient")
    )
    samples = [sample - sample.mean(axis=0) for sample in (positions, gradients)]
    leading = [np.linalg.svd(sample, full_matrices=False)[2][: RESCALED // 2] for sample in samples]
    basis = np.linalg.qr(np.vstack(leading).T)[0]
    of_positions, of_gradients = (np.cov((sample @ basis).T) for sample in samples)
    root, inverse_root = _power(of_gradients, 0.5), _power(of_gradients, -0.5)
    mean = inverse_root @ _power(root @ of_positions @ root, 0.5) @ inverse_root
    variances, directions = np.linalg.eigh(mean)
    return _Metric((basis @ directions).T, np.sqrt(variances))


def _power(matrix: Floats, power: float) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * values.clip(min=1e-6) ** power) @ vectors.T
