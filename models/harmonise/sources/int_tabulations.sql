-- One row for each tabulation and series-year, numbered in order of precedence. The facts must
-- count nobody twice, so a row gives way to any better one that counts some of the same people.

with candidates as (
    select
        totals.*,
        is_nominal is not true as has_counts,
        -- Rates times another source's exposure are a poor count of deaths.
        is_from_rate and coalesce(exposure_source != source, true) as is_estimated,
        if(is_from_rate, 1, coalesce(years_of_deaths, 1)) as period_years,
        case
            when sex = 'total' then 'together'
            when is_summed is not null then 'no_exposure'
            when count(*) filter (sex != 'total') over sexes = 2 then 'both_apart'
            else 'one_alone'
        end as sexes_given
    from {{ ref('int_tabulation_totals') }} as totals
    left join {{ ref('int_rate_years') }} using (source, {{ series_year() }})
    left join {{ ref('int_periods') }} using (source, {{ series_year() }})
    left join {{ ref('int_pooled_sexes') }} using (source, population, subgroup, year)
    window sexes as (partition by source, tabulation, population, subgroup, year)
),

ranked as (
    select
        candidates.*,
        row_number() over (
            order by
                population, year,
                not is_all_causes,
                not has_counts,
                requested_rank,
                is_estimated,
                is_ageless,
                subgroup = 'all',
                list_position(
                    ['both_apart', 'together', 'one_alone', 'no_exposure'], sexes_given
                ),
                not has_total,
                default_rank,
                tabulation = 'all',
                tabulation, sex, subgroup
        )::integer as tabulation_id
    from candidates
    inner join {{ ref('int_sources') }} using (source)
),

-- Rates alone add to nothing, so those of a whole stand beside those of its parts.
same_people as (
    select
        one.tabulation_id,
        another.tabulation_id as rival_id
    from ranked as one
    inner join ranked as another using (population, year, subgroup)
    where
        one.sex = another.sex
        or ('total' in (one.sex, another.sex) and (one.has_counts or another.has_counts))

    union all

    select
        unnest([whole.tabulation_id, part.tabulation_id]),
        unnest([part.tabulation_id, whole.tabulation_id])
    from ranked as whole
    inner join ranked as part using (population, year)
    where
        whole.subgroup = 'all' and (whole.has_counts or part.has_counts)
        and (whole.sex = part.sex or 'total' in (whole.sex, part.sex))
),

displaced as (
    select
        tabulation_id,
        min(rival_id) as displaced_by
    from same_people
    where rival_id < tabulation_id
    group by all
)

select
    ranked.*,
    displaced.displaced_by,
    displaced.displaced_by is null as is_chosen,
    -- Where the sexes come from two tabulations, one of them gives all the deaths of unknown sex.
    arg_min(tabulation, (not has_sexless, tabulation_id))
    filter (displaced.displaced_by is null)
        over (partition by source, population, subgroup, year, is_from_rate) as sexless_from
from ranked
left join displaced using (tabulation_id)
