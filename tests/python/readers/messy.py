"""Draws a random valid table of counts, and saves it in a random mix of the forms people use."""

import csv
import datetime
import gzip
import io
import itertools
import zipfile

import pandas as pd
import xlsxwriter

GRIDS = [[0, 1, *range(5, 90, 5)], list(range(40, 52)), [0, 5, 15, 25, 45, 65]]
PLACES = {
    "NOR": ["NOR", "Norway"],
    "CIV": ["CIV", "Côte d'Ivoire"],
    'A "{b}" [c]; d': ['A "{b}" [c]; d'],
}
SEXES = [
    ("female", "male", "total"),
    ("F", "M", "T"),
    ("M", "H", "HM"),
    ("Women", "Men", "Both"),
    (2, 1, 3),
]
HEADINGS = {
    "population": ["population", "Country", "COUNTRY NAME"],
    "year": ["year", " Year ", "YR", "Année"],
    "sex": ["sex", "Gender"],
    "subgroup": ["subgroup", "Region", "imd"],
    "cause": ["cause", "Cause of death"],
    "age": ["age", "Age Group", "age_band"],
    "deaths": ["deaths", "DEATHS", "Number of deaths"],
    "exposure": ["exposure", "Person-years", "Exposures"],
}
ODD_TOTALS = ["00 Examplia", "S.S.", "Kaikki ryhmät"]
KEYS = ["population", "year", "sex", "subgroup", "cause", "age"]


def random_facts(random):
    """Rows of population, year, sex, subgroup, cause, age, width, deaths and exposure."""
    grid = random.choice(GRIDS)
    widths = [*(later - age for age, later in itertools.pairwise(grid)), None]
    causes = random.choice([[None], ["C34", "I21.9"], ["cancer, all", "cœur"]])
    subgroups = random.choice([["all"], ["north", "south-east"]])
    return [
        (population, year, sex, subgroup, cause, age, width, random.randint(1, 3000), exposure)
        for population in random.sample(list(PLACES), random.randint(1, 2))
        for year in range(1999, 2001)
        for sex in ("female", "male")
        for subgroup in subgroups
        for age, width in zip(grid, widths, strict=True)
        for exposure in [random.randint(100, 9_000_000) / 4]
        for cause in causes
    ]


def saved(facts, random):
    """The files, by name, that hold `facts`."""
    frame = _labelled(facts, random)
    keys = [key for key in KEYS if key in frame]
    if random.random() < 0.4:
        return {"it's {all} [1].dat": _file(_long(frame, random), random)}
    across = random.choice([None, "age", "year"])
    files = {}
    for measure in ("deaths", "exposure"):
        own = [key for key in keys if key != "cause" or measure == "deaths"]
        half = frame[[*own, measure]].drop_duplicates()
        rows = _wide(half, across, measure, random) if across else _long(half, random)
        files[f"{measure} (2).dat"] = _file(rows, random)
    return files


def crossed(facts, random):
    """The files that hold `facts` as an office's cross-tables, with totals under odd labels."""
    frame = _labelled(facts, random, [sexes for sexes in SEXES if 1 not in sexes])
    totals = {key: random.choice(ODD_TOTALS) for key in ("subgroup", "cause") if key in frame}
    if random.random() < 0.5:
        totals["age"] = random.choice(["Total", *ODD_TOTALS])
    files = {}
    for measure in ("deaths", "exposure"):
        keys = [key for key in KEYS if key in frame and (key != "cause" or measure == "deaths")]
        half = frame[[*keys, measure]].drop_duplicates()
        for key in (key for key in totals if key in keys):
            others = [other for other in keys if other != key]
            total = half.groupby(others, sort=False)[measure].sum().reset_index()
            half = pd.concat([total.assign(**{key: totals[key]}), half][:: random.choice([1, -1])])
        rows = [[f"{measure.title()} (simulated)"], [], *_layered(half, keys, measure, random)]
        rows += [[], ["Legend:"], [":", "not available"], ["Latest update:", "20240101 08:00"]]
        width = max(map(len, rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
        files[f"t{len(files)}.dat"] = random.choice([_workbook, lambda r: _text(r, random)])(rows)
    return files


def _layered(frame, keys, measure, random):
    """Some keys in layers of headings, and the others in a stub, each label once for its block."""
    free = [key for key in ("year", "sex", "age", "subgroup") if key in keys]
    across = random.sample(free, random.randint(1, len(free) - 1))
    if across == ["subgroup"] or not {"year", "sex", "age"} - {*across}:
        across = ["year"]
    stub = [key for key in keys if key not in across]
    random.shuffle(stub)
    values = {tuple(row[:-1]): row[-1] for row in frame[[*stub, *across, measure]].to_numpy()}
    down, along = (
        list(itertools.product(*(frame[key].unique() for key in part))) for part in (stub, across)
    )
    is_once = random.random() < 0.7

    def shown(labels, before):
        same = [is_once and labels[: at + 1] == before[: at + 1] for at in range(len(labels))]
        return ["" if is_same else label for label, is_same in zip(labels, same, strict=True)]

    layers = zip(*map(shown, along, [(), *along]), strict=True)
    headings = [[""] * len(stub) + list(layer) for layer in layers]
    # Only a heading can say that plain words are causes or populations.
    headings[-1][: len(stub)] = [
        HEADINGS[k][-1] if k in ("cause", "population") else "" for k in stub
    ]
    return headings + [
        [*shown(labels, before), *(values[labels + column] for column in along)]
        for labels, before in zip(down, [(), *down], strict=False)
    ]


def _labelled(facts, random, sex_labels=SEXES):
    frame = pd.DataFrame(facts, columns=[*KEYS, "width", "deaths", "exposure"], dtype=object)
    *sexes, both = random.choice(sex_labels)
    style = random.choice(["range", "words", "dates", "start"])
    frame["population"] = frame["population"].map({k: random.choice(v) for k, v in PLACES.items()})
    frame["sex"] = frame["sex"].map(dict(zip(("female", "male"), sexes, strict=True)))
    frame["age"] = [
        _age(*group, style) for group in zip(frame["age"], frame.pop("width"), strict=True)
    ]
    unused = [key for key in ("subgroup", "cause") if frame[key].nunique() < 2]
    frame = frame.drop(columns=unused)
    if random.random() < 0.4:
        others = [key for key in KEYS if key in frame and key != "sex"]
        totals = frame.groupby(others, sort=False)[["deaths", "exposure"]].sum().reset_index()
        frame = pd.concat([frame, totals.assign(sex=both)])
    return frame


def _age(age, width, style):
    if width is None:
        return f"{age} and over" if style == "words" else f"{age}+"
    if width == 1 or style == "start":
        return "<1" if age == 0 and style == "range" else str(age)
    dates = {(1, 4): "04-Jan", (5, 5): "09-May", (10, 5): "Oct-14"} if style == "dates" else {}
    last = age + width - 1
    return dates.get(
        (age, width), f"{age} to {last} years" if style == "words" else f"{age}-{last}"
    )


def _long(frame, random):
    columns = random.sample(list(frame), len(frame.columns))
    rows = frame[columns].to_numpy().tolist()
    random.shuffle(rows)
    return [[random.choice(HEADINGS[name]) for name in columns], *rows]


def _wide(frame, across, measure, random):
    keys = [key for key in frame if key not in (across, measure)]
    wide = frame.pivot(index=keys, columns=across, values=measure)[frame[across].unique()]
    if random.random() < 0.5:
        wide["Total"] = wide.sum(axis=1)
    header = [random.choice(HEADINGS[key]) for key in keys] + list(wide)
    return [header, *wide.reset_index().to_numpy().tolist()]


def _file(rows, random):
    container = random.choice(["text", "text", "text", "xlsx", "parquet"])
    if container == "parquet":
        frame = pd.DataFrame(rows[1:], columns=list(map(str, rows[0]))).infer_objects()
        return frame.astype({c: str for c in frame if frame[c].dtype == object}).to_parquet()
    rows = _decorated(rows, random)
    content = _workbook(rows) if container == "xlsx" else _text(rows, random)
    packing = random.choice([None, None, "gzip", "zip"])
    if packing != "zip":
        return gzip.compress(content) if packing else content
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("table", content)
    return packed.getvalue()


def _decorated(rows, random):
    if random.random() < 0.3:  # R's row names
        rows = [[number or "", *row] for number, row in enumerate(rows)]
    if random.random() < 0.3:
        at = random.randint(0, len(rows[0]))
        rows = [[*row[:at], "", *row[at:]] for row in rows]
    if random.random() < 0.3:
        rows.insert(random.randint(2, len(rows)), [])
    above = random.choice([[], [["Table 3: simulated figures, by age; 1999-2000"], []]])
    below = random.choice([[], [[], ["Source: simulated"], ["Figures for 2000 are provisional."]]])
    width = len(rows[0]) * random.randint(0, 1)
    return [row + [""] * (width - len(row)) for row in [*above, *rows, *below]]


def _text(rows, random):
    delimiter = random.choice(",;\t")
    decimal, thousands = random.choice([".", ","]), random.choice(["", "", "mark", " "])
    thousands = {".": ",", ",": "."}[decimal] if thousands == "mark" else thousands

    def cell(value):
        if isinstance(value, str) or value in (1999, 2000):
            return value
        written = f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"
        return written.translate({ord(","): thousands, ord("."): decimal})

    text = io.StringIO()
    ending = random.choice(["\n", "\r\n", "\r"])
    quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=delimiter, lineterminator=ending, quoting=quoting)
    writer.writerows([cell(value) for value in row] for row in rows)
    return text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def _workbook(rows):
    dates = {"04-Jan": (2024, 1, 4), "09-May": (2024, 5, 9), "Oct-14": (2014, 10, 1)}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd-mmm", "in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, [datetime.date(*dates[v]) if v in dates else v for v in row])
    return content.getvalue()
