{{ config(materialized='batched') }}

-- One row for each index and candidate ARIMA, with unit-root tests, to judge its time series by.

{% set index_key = 'population, sex, subgroup, cause_scheme, cause, model, index_name' %}

with fits as (
    select
        population,
        sex,
        subgroup,
        cause_scheme,
        cause,
        model,
        options ->> 'unit_root_test' as unit_root_test
    from {{ ref('forecast_fits') }}
    where
        {{ in_batch('population') }}
        and case {{ setting('index_models_for') }}
            when 'all' then true
            when 'main'
                then
                    (subgroup = 'all' and cause = 'all')
                    or starts_with(model, 'multinomial')
                    or (options ->> 'index_model') = 'arima'
            else false
        end
),

indices as (
    select
        {{ index_key }},
        unit_root_test,
        list(struct_pack(year, estimate)) as history,
        max({{ doubt_of('fitted', "'The forecast'") }}) as inherited
    from {{ ref('forecast_indices') }} as fitted
    inner join fits using (population, sex, subgroup, cause_scheme, cause, model)
    where kind = 'fitted' and {{ in_batch('population') }}
    group by {{ index_key }}, unit_root_test
),

-- A UDF's options are the same for all rows, so each test takes its own indices.
candidates as (
    {% for test in ['adf', 'kpss'] %}
        select
            {{ index_key }},
            inherited,
            unnest(index_models(history, unit_root_test := '{{ test }}'), recursive := true)
        from indices
        where unit_root_test = '{{ test }}'
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    * exclude (inherited, status, reason, is_reliable),
    {{ verdict(doubt_of('candidates'), 'inherited') }}
from candidates
order by {{ index_key }}, d, p, q
