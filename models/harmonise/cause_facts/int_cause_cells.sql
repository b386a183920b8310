-- One row for each cell of the facts, scheme and cause: the cell's deaths times the cause's share
-- in its group of ages. The causes sum to all causes, even where the two have different sources.

with scaled as (
    select
        *,
        -- Counts that already agree stay whole numbers.
        if(
            abs(deaths - counted) <= {{ threshold('negligible') }} * counted or counted = 0,
            1, deaths / counted
        ) as scale,
        if(group_deaths > 0, deaths / group_deaths, 1 / group_cells) as part_of_group
    from {{ ref('int_aligned_counts') }}
    inner join {{ ref('int_cause_ages') }} using (tabulation_id, age)
    inner join {{ ref('int_cause_shares') }} using (tabulation_id, cause_age)
    where is_fact
)

select
    population,
    sex,
    subgroup,
    cause_scheme,
    cause,
    year,
    age,
    {{ age_width() }} as age_width,
    adjusted * scale as deaths,
    unadjusted * part_of_group as deaths_unadjusted,
    ill_defined * scale as ill_defined_deaths,
    exposure,
    icd_revision,
    cause_age
from scaled
