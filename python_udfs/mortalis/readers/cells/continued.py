"""Joins a table that continues to the right, as one printed in several columns of a page does."""

from dataclasses import replace

from mortalis.readers.cells.headings import names_of
from mortalis.readers.io.grid import SAMPLE_ROWS, Block, Row
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.vocabulary import SYNONYMS


def in_one_run(table: Table) -> Table:
    """`table`, unless its headings stand again above further ages or years."""
    head = table.grid.head
    header = next((row for row in head if row.line == table.header_line), None)
    if header is None or not header.filled:
        return table
    starts = _starts(header)
    above = [row for row in head if row.line < header.line]
    if len(starts) < 2 or any(len(row.filled) > 1 for row in above[-1:]):
        return table
    width = len(header.filled) // len(starts)
    runs = [header.cells[start : start + width] for start in starts]
    if width < 2 or len(header.filled) % width or any(run != runs[0] for run in runs):
        return table
    span = max(len(row.cells) for row in head)
    blocks = list(table.grid.blocks(header.line, span))
    if any(len(row.cells) > span for block in blocks for row in block.uneven):
        return table  # which is refused at that row
    lines = [
        Row(line, [cell.strip() for cell in cells])
        for block in blocks
        for line, *cells in zip(
            block.lines.tolist(), *(column.to_pylist() for column in block.columns), strict=True
        )
    ]
    captions = set(runs[0][1:])
    further = (row for row in lines if captions <= set(row.cells) and row.filled != header.filled)
    if below := next(further, None):
        message = f"Another table, from line {below.line}, is left out."
        table.note("text_rows", message)
        lines = [row for row in lines if row.line < below.line]
    if all(row.cells[starts[0]] == row.cells[starts[1]] for row in lines if row.cells[starts[1]]):
        return table  # tables of the same ages, side by side
    pieces = (Row(row.line, row.cells[start : start + width]) for start in starts for row in lines)
    rows, header = [row for row in pieces if row.filled], Row(header.line, runs[0])
    grid = replace(
        table.grid,
        head=[*above, header, *rows][:SAMPLE_ROWS],
        blocks=lambda after, wide: iter([Block.of((r for r in rows if r.line > after), wide)]),
    )
    return Table(table.file, grid, header)


def _starts(header: Row) -> list[int]:
    """Where the first heading stands, if it is that of ages or years."""
    first = header.filled[0]
    is_key = not {*SYNONYMS["age"], *SYNONYMS["year"]}.isdisjoint(names_of(first))
    return [at for at, cell in enumerate(header.cells) if is_key and cell == first]
