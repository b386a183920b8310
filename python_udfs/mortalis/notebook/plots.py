"""Charts for a notebook, drawn as the report draws them."""

from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from mortalis.errors import MortalisError
from mortalis.report.specs import specs

_KEYS = ("population", "sex", "subgroup", "model")
_MOST_BANDS = 3  # more would hide each other


class Plot:
    """A chart. A notebook draws it, `save` writes it, and `spec` is its Vega-Lite specification."""

    def __init__(self, spec: dict[str, Any]) -> None:
        self.spec = spec

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the chart as PNG, SVG or PDF, as the file's name says."""
        import vl_convert

        file = Path(path)
        if file.suffix == ".svg":
            file.write_text(self._repr_svg_(), encoding="utf-8")
        elif file.suffix == ".png":
            file.write_bytes(vl_convert.vegalite_to_png(self.spec, scale=2))
        elif file.suffix == ".pdf":
            file.write_bytes(vl_convert.vegalite_to_pdf(self.spec))
        else:
            raise MortalisError(f"{file}: a plot is saved as .png, .svg or .pdf.")

    def _repr_svg_(self) -> str:
        import vl_convert

        return vl_convert.vegalite_to_svg(self.spec)


def life_expectancy(observed: pa.Table, forecast: pa.Table, age: int | None) -> Plot:
    """Reliable life expectancies at one age, by default the first: observed, then forecast."""
    ahead = [row for row in forecast.to_pylist() if row["is_reliable"]]
    ages = sorted({row["age"] for row in ahead})
    if not ages:
        raise MortalisError("There is no reliable forecast to plot. summary() gives the reasons.")
    age = ages[0] if age is None else age
    if age not in ages:
        raise MortalisError(f"There is no forecast at age {age}. Choose from: {ages}.")
    ahead = [row for row in ahead if row["age"] == age]
    varying = [key for key in _KEYS if len({row[key] for row in ahead}) > 1]
    series = list(dict.fromkeys(tuple(row[key] for key in varying) for row in ahead))
    past = [row for row in observed.to_pylist() if row["age"] == age and row["is_reliable"]]

    points = []
    for number, values in enumerate(series):
        wanted = dict(zip(varying, values, strict=True))
        for row in (*past, *ahead):
            if all(row.get(key, value) == value for key, value in wanted.items()):
                is_forecast = "model" in row
                point = {"series": number, "label": ", ".join(values), "x": row["year"]}
                point |= {"y": row["life_expectancy" if is_forecast else "ex"]}
                if is_forecast and len(series) <= _MOST_BANDS:
                    point |= {"lower": row["lower_95"], "upper": row["upper_95"]}
                points.append(point | {"is_dashed": is_forecast})
    drawings = specs()
    spec = drawings["lines"] | {"data": {"values": points}, "config": drawings["theme"]}
    spec["layer"] = [layer for layer in spec["layer"] if layer.get("name") != "inner_lower"]
    spec["encoding"]["y"]["title"] = "Years"
    title = f"Life expectancy at {f'age {age}' if age else 'birth'}"
    return Plot(spec | {"title": title, "width": 560, "height": 320, "description": title})
