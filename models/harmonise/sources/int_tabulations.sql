-- One row for each tabulation and series-year, numbered in order of precedence. The facts must count
-- nobody twice, so a row gives way to any better one that counts some of the same people.

with candidates as (
    select
        *,
        case
            when sex = 'total' then 'together'
            when count(*) filter (sex != 'total') over sexes = 2 then 'both_apart'
            else 'one_alone'
        end as sexes_given
    from {{ ref('int_tabulation_totals') }}
    window sexes as (partition by source, tabulation, population, subgroup, year)
),

ranked as (
    select
        candidates.*,
        row_number() over (
            order by
                population, year,
                not is_all_causes,
                requested_rank,
                is_ageless,
                subgroup = 'all',
                list_position(['both_apart', 'together', 'one_alone'], sexes_given),
                not has_total,
                default_rank,
                tabulation = 'all',
                tabulation, sex, subgroup
        )::integer as tabulation_id
    from candidates
    inner join {{ ref('int_sources') }} using (source)
),

same_people as (
    select
        one.tabulation_id,
        another.tabulation_id as rival_id
    from ranked as one
    inner join ranked as another using (population, year, subgroup)
    where one.sex = another.sex or 'total' in (one.sex, another.sex)

    union all

    select
        unnest([whole.tabulation_id, part.tabulation_id]),
        unnest([part.tabulation_id, whole.tabulation_id])
    from ranked as whole
    inner join ranked as part using (population, year)
    where whole.subgroup = 'all' and (whole.sex = part.sex or 'total' in (whole.sex, part.sex))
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
    is_all_causes and displaced.displaced_by is null as is_chosen
from ranked
left join displaced using (tabulation_id)
