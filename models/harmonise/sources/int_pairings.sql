with datasets as (
    select * from {{ ref('int_datasets') }}
),

offers as (
    select
        'exposure' as layer,
        source,
        basis as dataset,
        population,
        sex,
        subgroup,
        year,
        basis = 'rates' as is_last_resort,
        (source != 'hmd')::integer as source_rank
    from {{ ref('int_denominators') }}
    where exposure is not null
    group by all

    union all by name

    select
        'causes' as layer,
        source,
        dataset,
        population,
        sex,
        subgroup,
        year,
        is_ageless or not is_all_causes as is_last_resort,
        source_rank
    from datasets
    where dataset != 'all'
),

-- An offer serves its own series, and, summed with its fellows, both sexes or all subgroups.
served as (
    select
        offers.* rename (sex as member_sex, subgroup as member_subgroup),
        sexes.sex,
        subgroups.subgroup
    from offers
    cross join unnest(list_distinct([offers.sex, 'total'])) as sexes (sex)
    cross join unnest(list_distinct([offers.subgroup, 'all'])) as subgroups (subgroup)
),

matches as (
    select
        chosen.series_year,
        served.*,
        served.source = chosen.source as is_same_source,
        is_same_source and served.dataset = chosen.dataset as is_same_dataset,
        (member_sex != sex)::integer + 2 * (member_subgroup != subgroup)::integer as pooling
    from served
    inner join datasets as chosen using (population, sex, subgroup, year)
    where chosen.is_chosen
),

whole_matches as (
    select
        *,
        count(*) over fellows as member_count
    from matches
    window fellows as (partition by series_year, layer, source, dataset, pooling)
    qualify
        member_sex = sex or 2 * count(*) filter (member_sex = 'male') over fellows = member_count
)

select
    series_year,
    layer,
    source,
    dataset,
    population,
    member_sex as sex,
    member_subgroup as subgroup,
    year,
    member_count,
    is_same_source,
    is_same_dataset
from whole_matches
qualify
    rank() over (
        partition by series_year, layer
        order by
            not is_same_dataset,
            is_last_resort,
            not (is_same_source and layer = 'exposure'),
            list_position({{ setting('source_precedence') }}::varchar[], source),
            not is_same_source,
            source_rank,
            source,
            dataset,
            pooling
    ) = 1
