-- One row for each pair of life tables to decompose, under each cause scheme that both have.

with tables as (
    select
        population,
        sex,
        subgroup,
        year,
        cause_scheme,
        subgroup_rank,
        {{ has_doubtful_counts() }} as is_doubted,
        struct_pack(population, sex, subgroup, year) as place
    from (
        select distinct
            population,
            sex,
            subgroup,
            year,
            cause_scheme
        from {{ ref('int_all_series') }}
    )
    inner join {{ ref('longevity') }} using (population, sex, subgroup, year)
    left join {{ ref('dim_subgroup') }} using (subgroup)
    where life_expectancy is not null
),

-- A period neither starts nor ends with a year that is, say, unfinished.
sound_tables as (
    select *
    from tables
    where not is_doubted
),

whole_periods as (
    select
        'whole_period' as comparison,
        cause_scheme,
        arg_min(place, year) as source,
        arg_max(place, year) as target
    from sound_tables
    group by population, sex, subgroup, cause_scheme
    having count(*) > 1
),

-- The first year of each decade, and the last year of all.
milestones as (
    select *
    from sound_tables
    qualify
        year = min(year) over (partition by population, sex, subgroup, cause_scheme, year // 10)
        or year = max(year) over (partition by population, sex, subgroup, cause_scheme)
),

decades as (
    select
        'decade' as comparison,
        cause_scheme,
        place as source,
        lead(place) over (
            partition by population, sex, subgroup, cause_scheme order by year
        ) as target
    from milestones
    qualify target is not null
),

sexes as (
    select
        'sex' as comparison,
        cause_scheme,
        arg_max(place, sex = 'male') as source,
        arg_max(place, sex = 'female') as target
    from tables
    where sex in ('female', 'male')
    group by population, subgroup, year, cause_scheme
    having count(*) = 2
),

extreme_subgroups as (
    select
        'subgroup' as comparison,
        cause_scheme,
        arg_min(place, subgroup_rank) as source,
        arg_max(place, subgroup_rank) as target
    from tables
    where subgroup_rank is not null
    group by population, sex, year, cause_scheme
    having count(*) > 1
),

requests as (
    select
        number,
        request,
        coalesce(request ->> 'name', 'comparison_' || number) as comparison,
        request -> 'from' as source,
        request -> 'to' as target
    from
        unnest({{ literal(tojson(var('comparisons'))) }}::json::json[])
        with ordinality as listed (request, number)
),

-- What `from` leaves out may be anything; what `to` leaves out is as in `from`.
requested as (
    select distinct
        requests.comparison,
        earlier.cause_scheme,
        earlier.place as source,
        later.place as target
    from requests
    inner join tables as earlier
        on
            earlier.population = coalesce(requests.source ->> 'population', earlier.population)
            and earlier.sex = coalesce(requests.source ->> 'sex', earlier.sex)
            and earlier.subgroup = coalesce(requests.source ->> 'subgroup', earlier.subgroup)
            and earlier.year::varchar = coalesce(requests.source ->> 'year', earlier.year::varchar)
    inner join tables as later
        on
            earlier.cause_scheme = later.cause_scheme
            and later.population = coalesce(requests.target ->> 'population', earlier.population)
            and later.sex = coalesce(requests.target ->> 'sex', earlier.sex)
            and later.subgroup = coalesce(requests.target ->> 'subgroup', earlier.subgroup)
            and later.year::varchar = coalesce(requests.target ->> 'year', earlier.year::varchar)
    where earlier.place != later.place
),

pairs as (
    select * from whole_periods
    union all
    select * from decades
    union all
    select * from sexes
    union all
    select * from extreme_subgroups
    union all
    select * from requested
)

select
    comparison,
    cause_scheme,
    source,
    target
from pairs

union all by name

select
    {{ refuse(
        "'The setting ''comparisons'' cannot hold ' || request || '. No two life tables match it; "
        ~ "the table longevity lists those there are.'"
    ) }}::varchar as comparison
from requests
anti join requested using (comparison)
