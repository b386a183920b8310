"""Draws coverage by age band and horizon as an SVG heat map."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

CELL_WIDTH, CELL_HEIGHT, LEFT, TOP = 30, 22, 56, 34
# Orange where intervals hold too seldom, white at 95%, blue above.
LEVELS = (0.5, 0.85, 0.95, 1.0)
COLOURS = np.array([(230, 97, 1), (253, 200, 140), (255, 255, 255), (170, 205, 230)])


def draw(tables: Mapping[str, pd.DataFrame]) -> str:
    """One map for each model, from shares with age bands as rows and horizons as columns."""
    bands, horizons = next(iter(tables.values())).shape
    step = TOP + (bands + 1) * CELL_HEIGHT
    width, height = LEFT + horizons * CELL_WIDTH + 8, step * len(tables) + CELL_HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="12" text-anchor="middle">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        *(
            element
            for number, (model, table) in enumerate(tables.items())
            for element in _heat_map(model, table, TOP + number * step, width)
        ),
        _text(width / 2, height - 8, "Years ahead"),
        "</svg>\n",
    ]
    return "\n".join(parts)


def _heat_map(model: str, table: pd.DataFrame, top: int, width: int) -> Iterator[str]:
    yield _text(width / 2, top - 10, f"{model}: % of rates inside the 95% interval, by age")
    for row, (band, shares) in enumerate(table.iterrows()):
        y = top + row * CELL_HEIGHT
        yield _text(LEFT / 2, y + 15, band)
        for column, share in enumerate(shares):
            x = LEFT + column * CELL_WIDTH
            fill = "".join(f"{round(np.interp(share, LEVELS, part)):02x}" for part in COLOURS.T)
            box = f'<path d="M{x} {y}h{CELL_WIDTH}v{CELL_HEIGHT}H{x}z" fill="#{fill}"/>'
            yield box + _text(x + CELL_WIDTH / 2, y + 15, round(100 * share))
    for column, horizon in enumerate(table.columns):
        yield _text(
            LEFT + (column + 0.5) * CELL_WIDTH, top + len(table) * CELL_HEIGHT + 15, horizon
        )


def _text(x: float, y: float, words: object) -> str:
    return f'<text x="{x:g}" y="{y:g}">{words}</text>'
