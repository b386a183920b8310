-- One row for each population, sex, subgroup, cause, year and age. A population has one scheme of
-- causes here, the first that the settings name, so no death is counted twice.

with schemes as (
    select
        population,
        first(
            cause_scheme
            order by
                list_position({{ setting('cause_schemes') }}::varchar[], cause_scheme) nulls last,
                cause_scheme
        ) as cause_scheme
    from {{ published('fct_cause_mortality') }}
    group by population
)

select
    populations.label as population,
    facts.population as population_code,
    sexes.label as sex,
    subgroups.label as subgroup,
    causes.label as cause,
    facts.year,
    make_date(facts.year, 1, 1) as date,
    {{ age_columns('facts') }},
    facts.deaths,
    facts.exposure as exposure_no_sum_over_causes
from {{ published('fct_cause_mortality') }} as facts
inner join schemes using (population, cause_scheme)
inner join {{ published('dim_population') }} as populations using (population)
inner join {{ published('dim_sex') }} as sexes using (sex)
inner join {{ published('dim_subgroup') }} as subgroups using (subgroup)
inner join {{ published('dim_cause') }} as causes using (cause_scheme, cause)
{{ join_bands('facts', published('fct_cause_mortality')) }}
where facts.deaths is not null and not {{ is_misleading('facts') }}
