"""Writes the SQL macro and the manual's page of statuses from `mortalis.methods.statuses`."""

from pathlib import Path

from mortalis.methods.statuses import DOUBTFUL, RELIABLE, STATUSES, WITHHELD
from mortalis.methods.verdict import RATES_ONLY

ROOT = Path(__file__).parents[1]

_INTRODUCTION = """\
# Statuses

<!-- Written by `python -m scripts.statuses` from methods/statuses.py. -->

Each result has a `status`, a `reason` in plain words and the flag `is_reliable`. Filter on the flag
before you chart or rank:

```sql
select population, year, life_expectancy from longevity where sex = 'total' and is_reliable
```

Every check runs on every result. The result takes the gravest status found, the latest on this
page, and `reason` lists all that was found. Whatever is made from a result inherits its status.
`data_quality` gathers the statuses of all tables.
"""
_SECTIONS = {
    "Reliable: use the result, within the limit named": RELIABLE,
    "Doubtful: numbers are given, but do not quote them": DOUBTFUL,
    "Withheld: as a rule there are no numbers": WITHHELD,
}


def files() -> dict[Path, str]:
    """The text of each file."""
    page = _INTRODUCTION
    for title, statuses in _SECTIONS.items():
        page += f"\n## {title}\n\n| Status | Meaning |\n|---|---|\n"
        page += "".join(f"| `{status}` | {meaning} |\n" for status, meaning in statuses.items())
    macros = "{# Written by `python -m scripts.statuses` from mortalis.methods. #}\n"
    for name, statuses in (("statuses", STATUSES), ("reliable_statuses", RELIABLE)):
        names = "".join(f"    {status}\n" for status in statuses)
        macros += f"\n{{% macro {name}() %}}\n{names}{{% endmacro %}}\n"
    macros += f"\n{{% macro rates_only_note() -%}}\n    '{RATES_ONLY}'\n{{%- endmacro %}}\n"
    return {ROOT / "docs/reference/statuses.md": page, ROOT / "macros/statuses.sql": macros}


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
