"""Our own layout: deaths and exposures by year and age, long or wide, in one file or a pair."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, context, read_cells, settle_top_ages
from mortalis.readers.cells.across_files import settle_across_files
from mortalis.readers.cells.guess import Guess, is_numbers, sampled
from mortalis.readers.cells.guessing import guess
from mortalis.readers.cells.naming import population_names
from mortalis.readers.cells.population_dates import settle_population_dates
from mortalis.readers.cells.subgroups import with_subgroup
from mortalis.readers.cells.whole_populations import reread_wholes
from mortalis.readers.io.files import IN_CONFIG, FileError
from mortalis.readers.io.tables import Table, by_file
from mortalis.readers.ledger import Ledger
from mortalis.readers.parsing.measures import is_other_figure
from mortalis.readers.parsing.vocabulary import measures_named


def recognise(table: Table) -> bool:
    found = guess(table)
    if not found.is_counts:
        return False
    # Where only its values suggest it, it must be named as counts, or be worth asking about.
    if found.gives("measure") or context.measure_named(found) or not found.is_by_values:
        return True
    is_likely = found.reaches_old_age and not any(map(is_other_figure, table.title[:1]))
    return not found.absent and (table.file.is_named or is_likely)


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
    others = {table.file for name, own in load.claimed.items() if name != "counts" for table in own}
    files = {
        sheets[0].file: _layouts(list(map(guess, sheets)), sheets[0].file in others)
        for sheets in by_file(tables)
    }
    unnamed, done = {}, {}
    for file, layouts in files.items():
        if any("population" not in layout.keys for layout in layouts):
            unnamed[file] = layouts
        elif layouts:
            done[file] = _read_file(layouts, load)
    for file, layouts in reread_wholes(done, load).items():
        load.query("delete from raw.counts where file_id = ? and source = 'counts'", file.id)
        file.ledger = Ledger()
        read_cells(layouts, load, "counts")
    for file, name in population_names(unnamed, load).items():
        named = [replace(one, keys={"population": Fixed(name), **one.keys}) for one in files[file]]
        _read_file(named, load)
    settle_top_ages(tables, load)
    undated = [
        file for file, own in files.items() if own and not any(one.units.counted_on for one in own)
    ]
    settle_population_dates(undated, load)
    settle_across_files({file.id: file for file in files}, load)
    for table in tables:
        if table.remarks:
            lines = ", ".join(str(row.line) for row in table.remarks[:5])
            table.note("text_rows", f"Lines of text are left out, from line {lines}.")


def _read_file(layouts: Sequence[Layout], load: Load) -> list[Layout]:
    """Gives the layouts as they were read, with their subgroups."""
    with _offering_sheets([layout.table for layout in layouts]):
        complete = [with_subgroup(layout, load) for layout in layouts]
        read_cells(complete, load, "counts")
    return complete


@contextlib.contextmanager
def _offering_sheets(tables: Sequence[Table]) -> Iterator[None]:
    """A publication's workbook holds unlike tables, of which the user most likely wants one."""
    try:
        yield
    except FileError as error:
        file = tables[0].file
        are_unlike = len({tuple(table.labels.values()) for table in tables}) > 1
        if not are_unlike or file.overrides.sheet:
            raise
        listed = ", ".join(repr(table.sheet) for table in tables[:12])
        raise file.error(
            f"its sheets hold unlike tables, which cannot be read as one: {listed}. The first "
            f"fault: {str(error).partition(IN_CONFIG)[0]} Name the sheets to read.",
            config={"sheet": ["<a sheet>"]},
        ) from None


def _layouts(guesses: Sequence[Guess], is_read_otherwise: bool) -> list[Layout]:
    """The tables of one file that can be read. Beside those, a sheet that cannot is left out."""
    whole = [found for found in guesses if not found.lack]
    told = [found for found in whole if found.gives("measure") or context.measure_named(found)]
    whole = told or whole
    for found in guesses:
        table, lack = found.table, found.lack
        if (
            not any(found is other for other in whole)
            and table.sheet
            and (whole or is_read_otherwise)
        ):
            lack = lack or "a word, in its name or title, for what it counts."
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
