"""Our own layout: deaths and exposures by year and age, long or wide, in one file or a pair."""

from collections.abc import Sequence
from dataclasses import replace

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, context, read_cells, settle_top_ages
from mortalis.readers.cells.guessing import Guess, guess, is_numbers, sampled
from mortalis.readers.cells.naming import population_names
from mortalis.readers.cells.population_dates import settle_population_dates
from mortalis.readers.cells.subgroups import with_subgroup
from mortalis.readers.io.tables import Table, by_file
from mortalis.readers.parsing.vocabulary import measures_named


def recognise(table: Table) -> bool:
    found = guess(table)
    if not found.is_counts:
        return False
    # Where only its values suggest it, the words around it must say what it counts.
    is_told = found.gives("measure") or context.measure_named(found) is not None
    return is_told or not found.is_by_values or (table.file.is_named and not found.absent)


def near_miss(table: Table) -> str | None:
    """What a table that no format claims lacks, if it looks like mortality data."""
    found = guess(table)
    around = [table.sheet or "", table.file.stem, *table.title, *table.labels.values()]
    has_numbers = any(is_numbers(table, name) and sampled(table, name) for name in table.positions)
    is_named = any(
        {"deaths", "death_rate", "exposure"} & {*measures_named(text)} for text in around
    )
    if not has_numbers or not (is_named or found.gives("age")):
        return None
    missing = [f"{key}s" for key in ("year", "age") if not found.gives(key)]
    if not found.gives("measure") and not context.measure_named(found):
        missing.append("deaths or population")
    return f"no column of {' or of '.join(missing or ['numbers'])} was found"


def read(tables: Sequence[Table], load: Load) -> None:
    files = {sheets[0].file: _layouts(list(map(guess, sheets))) for sheets in by_file(tables)}
    unnamed = {}
    for file, layouts in files.items():
        if any("population" not in layout.keys for layout in layouts):
            unnamed[file] = layouts
        elif layouts:
            read_cells([with_subgroup(layout, load) for layout in layouts], load, "counts")
    for file, name in population_names(unnamed, load).items():
        named = [replace(one, keys={"population": Fixed(name), **one.keys}) for one in files[file]]
        read_cells([with_subgroup(layout, load) for layout in named], load, "counts")
    settle_top_ages(tables, load)
    undated = [
        file for file, own in files.items() if own and not any(one.units.counted_on for one in own)
    ]
    settle_population_dates(undated, load)
    for table in tables:
        if table.remarks:
            lines = ", ".join(str(row.line) for row in table.remarks[:5])
            table.note("text_rows", f"Lines of text are left out, from line {lines}.")


def _layouts(guesses: Sequence[Guess]) -> list[Layout]:
    """The tables of one file that can be read."""
    whole = [found for found in guesses if not found.lack]
    for found in guesses:
        table, lack = found.table, found.lack
        if lack and whole:
            table.note("skipped_sheets", f"Sheet {table.sheet!r} lacks {lack}", "warning")
        elif lack and table.file.is_named:
            remedy = {"columns": {found.absent: "<its heading>"}} if found.absent else None
            if found.absent == "year":
                lack += " If it is all of one year, give that as `constants: {year: ...}`."
            raise table.error(f"it lacks {lack}", table.header_line, remedy)
        elif lack:
            table.file.skip(f"it lacks {lack}", "warning")
            table.lacks(lack)
    return context.layouts(whole)


FORMAT = Format("counts", recognise, read, rank=90)
