"""The multinomial models' four kinds of uncertainty at full size. NUTS needs the extra [bayes]."""

import importlib.util
import time
from collections.abc import Iterable

import numpy as np

from benchmarks.harness import Result
from benchmarks.multinomial import women
from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial.analysis import Analysis, Uncertainty, analyse

RUNS: list[tuple[str, Uncertainty]] = [
    ("m0", "hessian"),
    ("m0", "bootstrap"),
    ("m0", "metropolis"),
    ("m0", "nuts"),
    ("m5", "hessian"),
    ("m5", "bootstrap"),
    ("m5", "nuts"),
]


def log_odds(analysis: Analysis) -> tuple[Floats, Floats]:
    """The mean and standard deviation of each cell's fitted log odds."""
    design = analysis.estimate.design
    cells = design.log_odds(*design.split(analysis.draws.theta))
    return cells.mean(axis=0), cells.std(axis=0)


def agreement(analysis: Analysis, hessian: Analysis) -> str:
    """Medians over the cells, with the 5% and 95% points of the ratio."""
    (mean, spread), (other_mean, other_spread) = log_odds(hessian), log_odds(analysis)
    low, ratio, high = np.quantile(other_spread / spread, [0.05, 0.5, 0.95])
    shift = np.median(np.abs(other_mean - mean) / spread)
    assert 0.8 < ratio < 1.25 and shift < 0.5, f"{analysis.uncertainty} disagrees: {ratio}, {shift}"
    errors = f"errors {ratio:.2f} ({low:.2f} to {high:.2f}) times the Hessian's"
    return f"{errors}, means {shift:.2f} errors apart"


def mixing(analysis: Analysis) -> list[str]:
    found = analysis.draws.diagnostics
    assert analysis.fault is None, analysis.fault
    notes = [f"{found.draws} draws"]
    if found.mixing is not None:
        notes.append(f"R-hat {found.mixing[..., 0].max():.4f}")
        notes.append(f"least effective size {found.mixing[..., 1:].min():.0f}")
    if found.divergences is not None:
        notes.append(f"{found.divergences} divergences")
    return notes


def run() -> Iterable[Result]:
    hessians = {}
    for model, uncertainty in RUNS:
        if uncertainty == "nuts" and importlib.util.find_spec("numpyro") is None:
            continue
        design, counts = women(model)
        started = time.perf_counter()
        analysis = analyse(design, counts, np.random.default_rng(1), uncertainty)
        seconds, notes = time.perf_counter() - started, mixing(analysis)
        if uncertainty == "hessian":
            hessians[model] = analysis
        else:
            notes.append(agreement(analysis, hessians[model]))
        yield Result(f"Multinomial {model.upper()}, {uncertainty}", seconds, note="; ".join(notes))
