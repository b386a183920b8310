{{ config(materialized='mortalis_view', tags=['by_population']) }}

-- One row for each cell that aging is fitted to. Under aging_on_smoothed its deaths are those of
-- the smooth surface, except where that misses them or they are in doubt.

{% if var('aging_on_smoothed') %}
    select
        observed.* replace (
            if(
                smoothed.status in ('ok', 'imprecise', 'ill_defined'),
                smoothed.death_rate * observed.exposure,
                observed.deaths
            ) as deaths
        )
    from {{ ref('int_source_counts') }} as observed
    left join {{ ref('smoothed_rates') }} as smoothed
        using (population, sex, subgroup, cause_scheme, cause, year, age)
{% else %}
    select * from {{ ref('int_source_counts') }}
{% endif %}
