"""Černín's multinomial models: all causes and members in one fit, so that causes compete.

Their engine is large and few builds run it, so it is imported at its first use.
"""

import functools
from collections.abc import Iterator, Sequence

from mortalis.methods.forecasting.inputs.surface import Key
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Model,
    Outcomes,
    Projection,
    attempt,
    grouped,
)
from mortalis.methods.forecasting.multinomial.declarations import Diagnosis, MultinomialOptions
from mortalis.methods.forecasting.projection import reconciliation
from mortalis.methods.verdict import Withheld

_NO_CAUSES = Withheld(
    "needs_causes", "A multinomial model needs deaths by cause, and there are none."
)


def project(
    name: str, block: Block, options: MultinomialOptions, settings: ForecastSettings
) -> Outcomes:
    """One fit for each scheme's causes and the members that `coherent_over` joins."""
    from mortalis.methods.forecasting.multinomial.outcomes import projections
    from mortalis.methods.forecasting.multinomial.panel import assemble

    with_causes = {key.all_causes for key in block if key.is_cause}
    outcomes: Outcomes = {key: _NO_CAUSES for key in block if key.all_causes not in with_causes}
    leaves = [key for key in block if key.is_cause and not reconciliation.parts(key, block)]
    first_year = max(options.first_year or 0, settings.first_year or 0)

    def fit(keys: Sequence[Key]) -> Iterator[Projection]:
        if not all(block[key].has_counts for key in keys):
            raise Withheld("needs_counts", "A multinomial model needs counts, and these are rates.")
        panel = assemble([block[key] for key in keys], first_year, options.age_width)
        outcomes.update(panel.left_out)
        yield from projections(name, panel, options, settings)

    for keys in grouped(leaves, settings.coherent_over, "cause"):
        outcomes |= attempt(keys, fit, keys)
    return outcomes


def _check(settings: ForecastSettings) -> None:
    if settings.multinomial_uncertainty == "nuts":
        from mortalis.methods.forecasting.multinomial.analysis import require_numpyro

        require_numpyro()


MODELS = [
    Model(
        name=f"multinomial_{name}",
        label=f"Multinomial {name.upper()}",
        family="multinomial",
        description=description,
        project=functools.partial(project, name),
        options=MultinomialOptions(),
        is_joint=True,
        sums_causes=True,
        lead_years=1,
        tables={"multinomial_diagnostics": Diagnosis},
        check=_check,
    )
    for name, description in {
        "m0": "Causes compete in one multinomial, each with a Lee-Carter term in its log odds.",
        "m1": "M2, and a term that all members and causes share.",
        "m2": "M0, and a term that each member's causes share.",
        "m4": "M5, and a term that all members and causes share.",
        "m5": "Each cause has a trend that all members share, and each member departs from it.",
    }.items()
]
