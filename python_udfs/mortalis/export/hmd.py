"""Life tables in the Human Mortality Database's text layout, which R's packages read."""

from pathlib import Path

import duckdb

from mortalis.files import replacing, safe_names

_SEXES = {"female": ("f", "Females"), "male": ("m", "Males"), "total": ("b", "Total")}
_HEADER = "  Year          Age         mx       qx    ax      lx      dx      Lx       Tx     ex"
_FORMATS = {
    "mx": (13, 5),
    "qx": (9, 5),
    "ax": (6, 2),
    "lx": (8, 0),
    "dx": (8, 0),
    "person_years": (8, 0),
    "person_years_above": (9, 0),
    "ex": (7, 2),
}  # width and decimals; a missing value is a dot
_CELLS = " || ".join(
    f"printf(' %{width - 1}s', coalesce(printf('%.{decimals}f', {column}), '.'))"
    for column, (width, decimals) in _FORMATS.items()
)
_LINES = f"""
    select population, subgroup, sex, max(age_width) as step, string_agg(
        printf('%6d%12s', year, case
            when age_width is null then age || '+'
            when age_width = 1 then age::varchar
            else age || '-' || (age + age_width - 1)
        end)
        || {_CELLS},
        chr(10) order by year, age
    )
    from life_tables
    group by all
    order by all
"""


def write_life_tables(connection: duckdb.DuckDBPyConnection, folder: Path) -> list[str]:
    """One file a series, named as HMD names them: NOR.fltper_1x1.txt."""
    series = connection.sql(_LINES).fetchall()
    groups = list(dict.fromkeys(row[:2] for row in series))
    labels = [name if subgroup == "all" else f"{name} {subgroup}" for name, subgroup in groups]
    named = dict(zip(groups, zip(labels, safe_names(labels), strict=True), strict=True))
    written = []
    for population, subgroup, sex, step, lines in series:
        (label, stem), (letter, people) = named[population, subgroup], _SEXES[sex]
        shape = f"{1 if step == 1 else 5}x1"
        title = f"{' '.join(label.split())}, Life tables (period {shape}), {people}\tBy Mortalis"
        path = folder / f"{stem}.{letter}ltper_{shape}.txt"
        with replacing(path) as partial:
            partial.write_text(f"{title}\n\n{_HEADER}\n{lines}\n", encoding="utf-8")
        written.append(str(path))
    return written or ["The warehouse has no life tables."]
