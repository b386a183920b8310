"""Lets a table macro that works year by year know what the whole series says of each year."""

_CELL = {
    "_one": "boolean", "sex": "varchar", "year": "integer", "cause": "varchar", "age": "integer",
    "age_width": "integer", "deaths": "double", "exposure": "double",
}  # fmt: skip
_YEAR = """struct(
    _one boolean, sex varchar, year integer,
    open_growth double, counts_status varchar, counts_reason varchar
)"""
_LEFT_OUT = [
    "_one", "_when", "_series", "_of_series", "_year",
    "open_growth", "counts_status", "counts_reason",
]  # fmt: skip
_SERIES = "struct_pack(*columns(lambda name: (name in keys and name != 'year') or name = '_one'))"


def packed(*names: str) -> str:
    """The SQL of a struct of those columns that a relation has among `names`.

    Lists are slow to gather, and every field adds to that, even if it is NULL.
    """
    return f"struct_pack(*columns(lambda name: lower(name) in {list(names)}))"


def screened(source: str) -> str:
    """The SQL of the relation `source`, with the year's `screening` on each row.

    It stands inside a table macro, whose `keys` but for `year` name a series. The series are
    screened in a call of their own, so that the larger results still come a few years at a time.
    The source's own `counts_status` can add a doubt, but cannot clear one.
    """
    cell = "struct(" + ", ".join(f"{name} {kind}" for name, kind in _CELL.items()) + ")"
    is_told = "_when.counts_status not in ('', 'ok') and coalesce(_year.status, 'ok') = 'ok'"
    return f"""(
        with _given as materialized (select *, true as _one from {source}),

        _years as (
            select
                _series as _of_series,
                unnest(screening(try_cast(list(_cell) as {cell}[]))) as _year
            from (select {_SERIES} as _series, {packed(*_CELL)} as _cell from _given)
            where try_cast(_cell as {cell}).age is not null
            group by _series
        )

        select
            columns(lambda name: lower(name) not in {_LEFT_OUT}),
            coalesce(_when.open_growth, _year.open_growth) as open_growth,
            if({is_told}, _when.counts_status, _year.status) as counts_status,
            if({is_told}, _when.counts_reason, _year.reason) as counts_reason
        from (
            select *, {_SERIES} as _series, try_cast(_given as {_YEAR}) as _when from _given
        ) as _keyed
        left join _years
            on _keyed._series is not distinct from _of_series
            and _when.sex is not distinct from _year.sex
            and _when.year is not distinct from _year.year
    )"""
