"""The few lines that a build ends with."""

import json
import shutil
import textwrap
from collections.abc import Iterator
from pathlib import Path

from duckdb import DuckDBPyConnection

from mortalis import warehouse
from mortalis.cli.wording import counted, listed
from mortalis.shell import quote

_MOST_SERIES = 6
_MOST_WARNINGS = 6
_POOR_COVERAGE = 0.88
_WIDE_YEARS = 4  # a 95% interval of life expectancy that small-area estimates improve on


def summary(target: Path, notices: list[str], seconds: float) -> str:
    """What was read, the headline results, the warnings, and what to try next."""
    with warehouse.opened(target) as connection:
        sections = {
            "Read": _read(connection),
            "Life expectancy": _life_expectancy(connection),
            "Forecasts": _backtest(connection),
            "Warnings": _warnings(connection),
            "Next": _next(connection, target),
        }
        lines = [f"Built {target} in {seconds:.0f} s.", *notices]
        if target.stem.lower() == "bi":
            lines.append("Give the file another name for BI tools: DuckDB confuses it with bi.*.")
        for heading, section in sections.items():
            if body := [f"  {line}" for text in section for line in text.splitlines()]:
                lines += ["", heading, *body]
    return "\n".join(lines)


def _read(connection: DuckDBPyConnection) -> Iterator[str]:
    if warehouse.info(connection, "setting").get("data") == "[]":
        yield "The demo: simulated data for populations that do not exist."
    query = "select format, list(name order by name) from source_files group by all order by all"
    files = dict(connection.sql(query).fetchall())
    skipped = files.pop("skipped", [])
    yield ", ".join(f"{counted(len(names), 'file')} as {form}" for form, names in files.items())
    if skipped:
        yield _wrapped(f"Skipped: {listed(skipped, 5)}")
    [(populations, first, last)] = connection.sql("""
        select list(population order by population), min(first_year), max(last_year)
        from dim_population
    """).fetchall()
    [(deaths, rates, subgroups)] = connection.sql("""
        select sum(deaths), count(death_rate), count(distinct nullif(subgroup, 'all'))
        from fct_mortality
    """).fetchall()
    query = "select count(distinct (cause_scheme, cause)) from fct_cause_mortality"
    [(causes,)] = connection.sql(query).fetchall()
    if populations:
        parts = [listed(populations), f"{first} to {last}"]
        parts += [f"{deaths:,.0f} deaths"] if deaths is not None else ["rates only"] * bool(rates)
        parts += [counted(n, noun) for n, noun in ((causes, "cause"), (subgroups, "subgroup")) if n]
        yield _wrapped("; ".join(parts))
    yield from _ledger(connection)
    assumed = """
        select concat_ws(': ', min(file), first(message order by file)) from data_quality
        where check_name in ('population_date', 'one_cause') and severity = 'info'
        group by check_name order by check_name
    """
    yield from (_wrapped(text) for (text,) in connection.sql(assumed).fetchall())


def _ledger(connection: DuckDBPyConnection) -> Iterator[str]:
    [(in_facts, in_files, unexplained)] = connection.sql("""
        select coalesce(sum(amount) filter (outcome = 'in_facts'), 0), sum(amount),
            coalesce(sum(abs(amount)) filter (outcome = 'unexplained'), 0)
        from source_reconciliation where measure = 'deaths'
    """).fetchall()
    if in_files is None:
        return
    if round(unexplained):
        yield _wrapped(
            f"{unexplained:,.0f} deaths in the files are unexplained in source_reconciliation."
        )
    elif round(in_facts) == round(in_files):
        yield "Every death in the files is in the facts."
    else:
        yield _wrapped("source_reconciliation explains the files' other deaths, such as totals.")


def _life_expectancy(connection: DuckDBPyConnection) -> Iterator[str]:
    """The latest figure of each series that can be quoted, and the last of its forecast."""
    series = connection.sql("""
        select population, sex, subgroup,
            arg_max(format('{:.1f} {} in {}', observed, case
                when is_partial then 'partial, from age ' || age
                when age = 0 then 'at birth'
                else 'at age ' || age
            end, year), year) filter (is_reliable and kind = 'observed'),
            arg_max(format('{:.1f} in {} (95%: {:.1f} to {:.1f})',
                forecast, year, lower_95, upper_95), year)
                filter (is_reliable and kind = 'forecast')
        from life_expectancy_timeline
        group by population, sex, subgroup
        qualify rank() over (partition by population order by subgroup != 'all', sex = 'total') = 1
        order by all
    """).fetchall()
    shown = series[:_MOST_SERIES]
    names = [", ".join(row[: 2 + (row[2] != "all")]) for row in shown]
    for name, (*_, observed, forecast) in zip(names, shown, strict=True):
        figures = f"{observed}; {forecast}" if forecast else observed
        text = figures if observed else "no reliable figure; see the column reason of longevity"
        yield _wrapped(f"{name:<{max(map(len, names))}}  {text}")
    if len(series) > len(shown):
        yield f"and {len(series) - len(shown):,} more series in life_expectancy_timeline"
    [(thin,)] = connection.sql(f"""
        select count(*) from small_area_longevity
        where is_reliable and (
            direct_status is distinct from 'ok' or direct_upper_95 - direct_lower_95 > {_WIDE_YEARS}
        )
    """).fetchall()
    if thin:
        yield _wrapped(
            f"Few deaths lie behind {counted(thin, 'life table')}. small_area_longevity has "
            "steadier figures, and ranks with intervals."
        )


def _backtest(connection: DuckDBPyConnection) -> Iterator[str]:
    models = json.loads(warehouse.info(connection, "setting")["forecast_models"])
    scores = """
        select model, weighted_avg(coverage_95, cells), sum(cells)
        from backtest_leaderboard
        where list_contains($1::varchar[], model) and cause = 'all' and cells > 0
        group by model order by list_position($1::varchar[], model) limit 1
    """
    for model, held, cells in connection.execute(scores, [models]).fetchall():
        yield f"In backtests here, {model}'s 95% intervals held {held:.0%} of {cells:,} rates."
        if held < _POOR_COVERAGE:
            yield "Warning: that is poor, so its bounds are too narrow. See backtest_leaderboard."
    unsettled = "select distinct model from forecast_fits where status = 'unconverged' order by all"
    if names := [model for (model,) in connection.sql(unsettled).fetchall()]:
        yield f"Warning: {listed(names)} did not converge everywhere. See forecast_fits."


def _warnings(connection: DuckDBPyConnection) -> Iterator[str]:
    checks = connection.sql("""
        select list(distinct coalesce(file, population) order by coalesce(file, population))
                filter (coalesce(file, population) is not null),
            first(message order by coalesce(file, population), sex, subgroup, message)
        from data_quality
        where severity = 'warning'
        group by check_name
        order by bool_or(regexp_matches(check_name, '^(forecast_fits|longevity)_')), check_name
    """).fetchall()
    for places, message in checks[:_MOST_WARNINGS]:
        first, *others = places or [""]
        also = f" Likewise {listed(others, 40)}." if others else ""
        yield _wrapped(f"- {first + ': ' if first else ''}{message}{also}")
    if len(checks) > _MOST_WARNINGS:
        yield f"- and {counted(len(checks) - _MOST_WARNINGS, 'more kind')} in data_quality"


def _next(connection: DuckDBPyConnection, target: Path) -> Iterator[str]:
    db = "" if str(target) == warehouse.DEFAULT_FILE else f" --db {quote(target)}"
    steps = {f"mortalis tables{db}": "what to ask"}
    if len(connection.table("longevity")):
        steps = {f"mortalis report{db}": "charts, in one HTML file", **steps}
        steps[f'mortalis sql "from longevity"{db}'] = "any query"
    if findings := len(connection.table("data_quality")):
        steps[f'mortalis sql "from data_quality"{db}'] = counted(findings, "finding")
    for command, purpose in steps.items():
        yield f"{command:<{max(map(len, steps))}}  # {purpose}"


def _wrapped(text: str) -> str:
    width = min(shutil.get_terminal_size((100, 0)).columns, 100) - 2
    return textwrap.fill(
        text, width, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
