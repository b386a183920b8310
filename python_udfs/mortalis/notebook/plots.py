"""Charts for a notebook, drawn as the report draws them."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from mortalis.errors import MortalisError
from mortalis.files import replacing
from mortalis.report.specs import specs

_MOST_BANDS = 3  # more would hide each other


class Plot:
    """A chart. A notebook draws it, `save` writes it, and `spec` is its Vega-Lite specification."""

    def __init__(self, spec: dict[str, Any]) -> None:
        self.spec = spec

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the chart as PNG, SVG or PDF, as the file's name says."""
        import vl_convert

        file = Path(path).expanduser()
        suffix = file.suffix.lower()
        if suffix == ".svg":
            picture = self._repr_svg_().encode()
        elif suffix == ".png":
            picture = vl_convert.vegalite_to_png(self.spec, scale=2)
        elif suffix == ".pdf":
            picture = vl_convert.vegalite_to_pdf(self.spec)
        else:
            raise MortalisError(f"{file}: a plot is saved as .png, .svg or .pdf.")
        with replacing(file) as partial:
            partial.write_bytes(picture)

    def _repr_svg_(self) -> str:
        import vl_convert

        return vl_convert.vegalite_to_svg(self.spec)


def life_expectancy(
    observed: pa.Table, forecast: pa.Table, age: int | None, keys: Sequence[str]
) -> Plot:
    """Reliable life expectancies at one age, by default the first: observed, then forecast."""
    ahead = [row for row in forecast.to_pylist() if row["is_reliable"]]
    ages = sorted({row["age"] for row in ahead})
    if not ages:
        raise MortalisError("There is no reliable forecast to plot. summary() gives the reasons.")
    age = ages[0] if age is None else age
    if age not in ages:
        raise MortalisError(f"There is no forecast at age {age}. Choose from: {ages}.")
    ahead = [row for row in ahead if row["age"] == age]
    varying = [key for key in keys if len({row[key] for row in ahead}) > 1]
    series = {_series_of(row, keys): ", ".join(_series_of(row, varying)) for row in ahead}
    past = [row for row in observed.to_pylist() if row["age"] == age and row["is_reliable"]]
    has_bands = len(series) <= _MOST_BANDS

    points = []
    for number, (values, label) in enumerate(series.items()):
        line = {"series": number, "label": label}
        own = [
            line | {"x": row["year"], "y": row["ex"], "is_dashed": False}
            for row in past
            if all(str(row.get(k, v)) == v for k, v in zip(keys, values, strict=True))
        ]
        future = [row for row in ahead if _series_of(row, keys) == values]
        # The forecast starts from the last observed year, so that the two lines meet.
        steps = [(p["x"], *[p["y"]] * 3) for p in own if p["x"] == future[0]["year"] - 1]
        steps += [(r["year"], r["life_expectancy"], r["lower_95"], r["upper_95"]) for r in future]
        points += own
        for x, y, lower, upper in steps:
            band = {"lower": lower, "upper": upper} if has_bands else {}
            points.append(line | {"x": x, "y": y, "is_dashed": True} | band)
    drawings = specs()
    spec = drawings["lines"] | {"data": {"values": points}, "config": drawings["theme"]}
    spec["layer"] = [layer for layer in spec["layer"] if layer.get("name") != "inner_lower"]
    spec["encoding"]["y"]["title"] = "Years"
    title = f"Life expectancy at {f'age {age}' if age else 'birth'}"
    caption = f"Dashed: the forecast of {ahead[0]['model']}{', with 95% intervals' * has_bands}."
    heading = {"text": title, "subtitle": caption}
    return Plot(spec | {"title": heading, "width": 560, "height": 320, "description": title})


def _series_of(row: dict[str, Any], keys: Sequence[str]) -> tuple[str, ...]:
    return tuple(str(row[key]) for key in keys)
