"""Judges whether a top age written with no + and no width is open, from its exposure.

A closed group continues the decline of the groups below it. An open one holds everyone older
too, and so stands above that line. Until it is judged, such a group has a negative width.
"""

from collections.abc import Sequence

from mortalis.methods.age_groups import is_open_top
from mortalis.readers.base import Load
from mortalis.readers.io.tables import Table

# The evidence for a top age is its own file's exposure, else another's, else its own deaths.
_EVIDENCE = """
    with tops as (
        select distinct file_id, population, year, age as top, -age_width as width
        from raw.counts
        where age_width < 0
    ),

    sums as (
        select
            tops.file_id, tops.population, top, width, counts.file_id as witness, measure, age,
            sum(value) as value,
            bool_or(age = top and age_width is null) as is_open,
            bool_or(age = top and age_width < 0) as is_top
        from tops
        inner join raw.counts using (population, year)
        where age between top - 3 * width and top and measure != 'death_rate'
        group by all
    ),

    witnesses as (
        select
            file_id, population, top, width, measure, bool_or(is_open) as is_open,
            map(list(top - age), list(value)) as by_distance
        from sums
        group by file_id, population, top, width, witness, measure
        having bool_or(is_open or is_top)
        qualify row_number() over (
            partition by file_id, population, top, width
            order by measure = 'deaths', witness != file_id, witness, measure
        ) = 1
    )

    select distinct
        file_id, population, top, width, is_open, by_distance,
        -- In a file that lists only ages with deaths, a year's last age is no top age.
        measure = 'deaths' and not is_open
            and top < max(top) over (partition by file_id, population) as is_sparse
    from tops
    left join witnesses using (file_id, population, top, width)
    order by all
"""


def settle_top_ages(tables: Sequence[Table], load: Load) -> None:
    """Gives a width to each top age of raw.counts that still lacks one."""
    if not load.query("select 1 from raw.counts where age_width < 0 limit 1"):
        return
    by_file = {table.file.id: table for table in tables}
    verdicts = []
    for file_id, population, top, width, is_marked, counts, is_sparse in load.query(_EVIDENCE):
        table = by_file[file_id]
        stated = "closed" if is_sparse else table.overrides.top_age
        values = [(counts or {}).get(step * width) or 0 for step in range(4)]
        is_open = stated == "open" if stated else bool(is_marked) or is_open_top(top, width, values)
        verdicts.append((file_id, population, top, is_open))
        if not stated:
            reading = f"open: {top} and over" if is_open else "closed"
            advice = "`top_age` under `files` overrides that."
            table.note("top_age", f"The top age, {top}, is read as {reading}. {advice}")
    if verdicts:
        load.query(
            """
            update raw.counts
            set age_width = if(is_open, null, -age_width)
            from (
                select unnest(?) as file, unnest(?) as name, unnest(?) as top, unnest(?) as is_open
            )
            where age_width < 0 and file_id = file and population = name and age = top
            """,
            *map(list, zip(*verdicts, strict=True)),
        )
