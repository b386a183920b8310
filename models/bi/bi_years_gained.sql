-- One row for each population, age and cause: its part in the gain in life expectancy over the
-- population's whole period. One scheme of causes is shown, or all causes if there is none.

with parts as (
    select
        *,
        from_population as population,
        from_sex as sex
    from {{ published('life_expectancy_decomposition') }}
    where comparison = 'whole_period' and from_subgroup = 'all' and is_reliable
    qualify dense_rank() over (
        partition by from_population, from_sex
        order by
            cause_scheme = 'all',
            list_position({{ setting('cause_schemes') }}::varchar[], cause_scheme) nulls last,
            cause_scheme
    ) = 1
)

select
    populations.label as population,
    parts.population as population_code,
    parts.from_year,
    parts.to_year,
    make_date(parts.to_year, 1, 1) as date,
    causes.label as cause,
    {{ age_columns('parts') }},
    {{ by_sex('contribution', 'years_gained', 'sum') }}
from parts
inner join {{ published('dim_population') }} as populations using (population)
inner join {{ published('dim_cause') }} as causes using (cause_scheme, cause)
{{ join_bands('parts', 'parts') }}
group by all
