{{ config(materialized="view") }}

{% if var('aging_on_smoothed') %}
    select observed.* replace (smoothed.death_rate * observed.exposure as deaths)
    from {{ ref('int_all_series') }} as observed
    left join {{ ref('smoothed_rates') }} as smoothed
        using (population, sex, subgroup, cause_scheme, cause, year, age)
{% else %}
    select * from {{ ref('int_all_series') }}
{% endif %}
