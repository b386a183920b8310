{{ config(materialized='ephemeral') }}

-- One row for each code and cell of each tabulation by cause, less the deaths of the codes listed
-- within it, so that no death is in two rows. A group that has lost some is a residual.

{% set cell = 'source, tabulation, ' ~ series_year() ~ ', age_key, cause_list' %}

with listed as (
    select
        *,
        coalesce(age, {{ unknown_age() }}) as age_key
    from {{ ref('int_listed_deaths') }}
    anti join {{ ref('int_nested_labels') }} using (source, population, code)
    where tabulation != 'all'
),

nesting as (
    select distinct
        source,
        cause_list,
        code,
        unnest(wider_codes) as wider_code,
        generate_subscripts(wider_codes, 1) as levels_up
    from {{ ref('int_counted_codes') }}
),

listed_groups as (
    select
        {{ cell }},
        code as wider_code
    from listed
    where code in (select wider_code from nesting)
),

-- A code's deaths are taken from the narrowest group that the same cell lists around it.
parts as (
    select
        {{ cell }},
        code as part,
        min(deaths) as deaths,
        arg_min(wider_code, levels_up) as parent
    from listed
    inner join nesting using (source, cause_list, code)
    semi join listed_groups using ({{ cell }}, wider_code)
    group by all
),

part_sums as (
    select
        {{ cell }},
        parent as code,
        {{ exact_sum('deaths') }} as deaths_in_parts
    from parts
    group by all
),

-- A group is a residual at every age if it has parts at any.
divided_groups as (
    select distinct
        source,
        {{ series_year() }},
        cause_list,
        code
    from part_sums
)

select
    {{ cell }},
    age,
    age_end,
    code,
    deaths - coalesce(deaths_in_parts, 0) as deaths,
    deaths_in_parts,
    (source, {{ series_year() }}, cause_list, code) in (select * from divided_groups) as is_residual
from listed
left join part_sums using ({{ cell }}, code)
