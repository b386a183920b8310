"""Lets a table macro that works year by year know what the whole series says of each year."""

_CELL = (
    "struct(_one boolean, sex varchar, year integer, cause varchar, age integer, "
    "age_width integer, deaths double, exposure double)"
)


def screened(source: str) -> str:
    """The SQL of the relation `source`, with the year's `screening` on each row.

    It stands inside a table macro, whose `keys` but for `year` name a series.
    """
    return f"""(
        with _given as materialized (
            select
                *,
                try_cast(_source as {_CELL}) as _cell,
                struct_pack(
                    *columns(lambda name: (name in keys and name != 'year') or name = '_one')
                ) as _series
            from (select *, true as _one from {source}) as _source
        ),

        _years as (
            select _series, unnest(screening(list(_cell))) as _year
            from _given
            where _cell.age is not null
            group by _series
        )

        select
            _given.* exclude (_one, _cell, _series),
            _year.open_growth as open_growth,
            _year.status as counts_status,
            _year.reason as counts_reason
        from _given
        left join _years
            on _given._series is not distinct from _years._series
            and _cell.sex is not distinct from _year.sex
            and _cell.year is not distinct from _year.year
    )"""
