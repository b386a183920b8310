{{ config(materialized='mortalis_view') }}

with counts as not materialized (
    {% if var('aging_on_smoothed') %}
        select observed.* replace (if(exposure > 0, smoothed.death_rate * exposure, 0) as deaths)
        from {{ ref('int_all_series') }} as observed
        left join {{ ref('smoothed_rates') }} as smoothed
            using (population, sex, subgroup, cause_scheme, cause, year, age)
    {% else %}
        select * from {{ ref('int_all_series') }}
    {% endif %}
),

-- A cause's share is flat within the source's age groups, so finer ages say nothing of its slope.
causes as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        year,
        cause_age as age,
        if(count(age_width) = count(*), sum(age_width), null)::integer as age_width,
        {{ exact_sum('deaths') }} as deaths,
        {{ exact_sum('exposure') }} as exposure
    from counts
    where cause_scheme != 'all'
    group by population, sex, subgroup, cause_scheme, cause, year, cause_age
)

select * from causes

union all by name

select * exclude (cause_age) from counts
where cause_scheme = 'all'
