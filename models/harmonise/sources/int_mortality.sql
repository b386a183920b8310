{% set member = 'source, population, sex, subgroup, year' %}

with chosen as (
    select * from {{ ref('int_datasets') }}
    where is_chosen
),

death_pieces as (
    select
        chosen.series_year,
        deaths.age,
        deaths.age_end,
        deaths.deaths,
        deaths.deaths is null as is_missing
    from {{ ref('int_deaths') }} as deaths
    inner join chosen using ({{ member }}, dataset)
),

-- Only the ages that the deaths could cover. Death records, and a table that stops at 100 or
-- later, cover the whole of any interval that they reach.
exposure_pieces as (
    select
        pairings.series_year,
        denominators.age,
        denominators.age_end,
        denominators.exposure,
        if(exposure is null, 0, denominators.span / pairings.member_count) as span,
        if(
            denominators.source = 'counts' and basis != 'rates' and coalesce(exposure, 0) = 0,
            struct_pack(file_id, line, is_blank := exposure is null), null
        ) as unexposed_at
    from {{ ref('int_denominators') }} as denominators
    inner join {{ ref('int_pairings') }} as pairings using ({{ member }})
    inner join chosen on pairings.series_year = chosen.series_year
    where
        pairings.layer = 'exposure'
        and denominators.age < chosen.age_end and denominators.age_end > chosen.first_age
        and (
            chosen.source in ('register', 'datasus')
            or (
                denominators.age >= chosen.first_age
                and (denominators.age_end <= chosen.age_end or chosen.age_end >= 100)
            )
        )
),

pieces as (
    select * from death_pieces
    union all by name
    select * from exposure_pieces
),

-- Years coarser than five-year groups to 75 meet apart, so that they do not coarsen the others.
coarse_years as (
    select distinct series_year
    from pieces
    where if(age_end = {{ open_end() }}, age < 75, age_end - age > 5)
),

grids as (
    select
        series_year,
        dense_rank() over (
            order by
                source, population, sex, subgroup, is_ageless,
                series_year in (select series_year from coarse_years),
                if({{ setting('age_grid') }} = 'yearly', year, 0)
        ) as grid
    from chosen
),

intervals as (
    select
        grid,
        age,
        age_end
    from pieces
    inner join grids using (series_year)
    union all
    select
        grid,
        {{ setting('open_age') }}::integer,
        {{ open_end() }}
    from grids
),

wide_cells as (
    {{ wide_cells('intervals', 'grid') }}
),

cells as (
    select
        series_year,
        if(min(cell_end) < {{ open_end() }}, min(cell_age), min(age)) as age,
        if(min(cell_end) < {{ open_end() }}, min(cell_end), max(age_end)) as age_end,
        if(bool_or(is_missing), null, greatest({{ exact_sum('deaths') }}, 0)) as deaths,
        {{ exact_sum('exposure') }} as exposure,
        sum(span) as span,
        count(is_missing) = 0 as is_unlisted,
        max(unexposed_at) as unexposed_at
    from pieces
    inner join grids using (series_year)
    left join wide_cells
        on grids.grid = wide_cells.grid and pieces.age >= cell_age and pieces.age < cell_end
    group by series_year, coalesce(cell_age, pieces.age)
),

facts as (
    select
        {{ member }},
        series_year,
        cells.age,
        if(cells.age_end < {{ open_end() }}, cells.age_end - cells.age, null) as age_width,
        cells.deaths,
        if(cells.span > cells.age_end - cells.age - 1e-6, cells.exposure, null) as exposure,
        is_unlisted,
        unexposed_at
    from cells
    inner join chosen using (series_year)
    where cells.deaths is not null
),

-- Among the few who reach 90, a death can fall between two counts of nobody.
problems as (
    select
        format(
            '{}: the exposure is {} for {}, which has {}. '
            || 'Give the exposure, or pool the age with a neighbour.',
            {{ place('unexposed_at.file_id', 'unexposed_at.line') }},
            if(exposure = 0, 'zero', 'missing'),
            concat_ws(', ', population, sex, nullif(subgroup, 'all'), year, 'age ' || age),
            {{ deaths_text('deaths') }}
        ) as message
    from facts
    where unexposed_at is not null and deaths > 0 and coalesce(exposure, 0) = 0 and age < 90

    union all

    select
        format(
            '{}: {}',
            {{ items_text('list(name order by name)', 3) }},
            case
                when exists (select 1 from facts)
                    then
                        'there are deaths but no exposure for '
                        || (select min(population) from facts)
                        || '. Add an exposure or population column, or a file of them for the '
                        || 'same population, sexes and years.'
                when exists (select 1 from {{ ref('int_datasets') }})
                    then 'the deaths are of one cause only. Add the deaths from all causes.'
                when
                    exists (
                        select 1 from {{ ref('int_input_counts') }}
                        where measure = 'death_rate'
                    )
                    then
                        'there are death rates but no deaths. Add the deaths, or the exposures '
                        || 'for the same ages and years.'
                else 'there are no deaths, only populations or blanks. Add a file of deaths.'
            end
        )
    from {{ ref('stg_files') }}
    where
        not exists (
            select 1 from facts
            where exposure is not null
        )
        and not exists (
            select 1 from {{ ref('int_pairings') }}
            where layer = 'causes'
        )
        and file_id in (select file_id from {{ ref('int_input_counts') }})
    having count(*) > 0
)

select * exclude (unexposed_at) from facts

{{ refuse_any('problems') }}
