"""What `mortalis inspect` prints."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from mortalis.cli.wording import listed
from mortalis.readers import FileSummary
from mortalis.readers.parsing.ages import age_label


def describe(file: FileSummary) -> str:
    """The file's format and coverage, what it lacks, and the reader's notes."""
    facts = {
        "holds": listed(file.measures),
        "populations": listed(file.populations),
        "sexes": listed(file.sexes),
        "subgroups": listed([label for label in file.subgroups if label != "all"]),
        "years": file.years and "{} to {}".format(*file.years),
        "ages": file.ages,
        "causes": file.causes and f"{file.causes:,} ({listed(file.cause_lists)})",
        "deaths": file.deaths is not None and f"{file.deaths:,.0f}",
        "lacks": file.lacks,
        "error": file.error,
    }
    lines = [
        *facts.items(),
        *_first_rows(file),
        *_ledger(file),
        *((note.severity, note.message) for note in file.notes),
    ]
    size = f", {file.rows:,} rows" if file.rows else ""
    heading = f"{file.name}: {file.format or ('unreadable' if file.error else 'skipped')}{size}"
    return "\n".join([heading, *(f"  {name:<12} {text}" for name, text in lines if text)])


def _first_rows(file: FileSummary) -> Iterator[tuple[str, str]]:
    for at, row in enumerate(file.first_rows):
        age = "unknown" if row["age"] is None else age_label(row["age"], row["age_width"])
        subgroup = None if row["subgroup"] == "all" else row["subgroup"]
        keys = (row["population"], subgroup, row["sex"], row["year"], f"age {age}", row["cause"])
        value = "missing" if row["value"] is None else f"{row['value']:,.10g}"
        text = f"{', '.join(str(key) for key in keys if key)}: {row['measure']} {value}"
        yield "" if at else "first rows", f"line {row['line']}: {text}" if row["line"] else text


def _ledger(file: FileSummary) -> Iterator[tuple[str, str]]:
    """For each measure, what the file holds, what is left out, and what is read."""
    for at, (measure, entries) in enumerate(groupby(file.ledger, lambda entry: entry.measure)):
        held, *others = entries
        read = held.amount - sum(entry.amount for entry in others)
        yield "" if at else "ledger", f"{measure}: {held.amount:,.0f} in the file, {read:,.0f} read"
        yield from (("", f"  {-entry.amount:+,.0f}: {entry.detail}") for entry in others)


def together(files: Sequence[FileSummary]) -> str:
    """Whether the files can give death rates, and for whom they cannot."""
    rates = sorted({row for file in files for row in file.rates})
    with_deaths = {name for file in files if file.deaths for name in file.populations}
    without = sorted(with_deaths - {name for name, _, _ in rates})
    lines = []
    if rates:
        spans = [f"{name} ({first} to {last})" for name, first, last in rates]
        lines.append(f"Together the files give death rates for {listed(spans)}.")
    if any(file.is_about_persons and file.format and not file.measures for file in files):
        lines.append("Rates from the files about persons are worked out by a build.")
    elif without:
        lines.append(
            f"There are deaths but no rates for {listed(without)}: no file gives exposures or "
            "population counts under the same name and for the same years."
        )
    return "\n".join(lines) or "Together the files give no death rates."
