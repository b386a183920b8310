-- One row for each list of causes, population, year and scheme: whether the list is fine enough and
-- whole enough for the scheme, and whether the scheme is built from it.

{% set list_year = 'source, tabulation, population, year' %}

with codes as (
    select
        {{ list_year }},
        cause_list,
        code,
        is_residual,
        greatest({{ exact_sum('deaths') }}, 0) as deaths
    from {{ ref('int_paired_causes') }}
    group by all
),

-- A code is unplaced if it spans several of the scheme's causes.
placed as (
    select
        {{ list_year }},
        cause_scheme,
        max(icd_revision) as icd_revision,
        coalesce({{ exact_sum('if(cause is null, deaths, null)') }}, 0) as unplaced_deaths,
        coalesce(sum(deaths / tolerance) filter (cause is null), 0) as deaths_to_tolerate_them,
        list(code order by -deaths, code)
        filter (cause is null and deaths > {{ threshold('rounded_deaths') }}) as unplaced_codes,
        bool_or(cause_list = 'label') as has_labels
    from codes
    inner join {{ ref('int_code_causes') }} using (source, cause_list, code, is_residual)
    group by all
),

judged as (
    select
        *,
        cause_scheme in (
            select cause_scheme from {{ ref('int_schemes') }}
            where is_requested
        ) as is_requested,
        cause_scheme = 'source' or (
            icd_revision is not null and not is_partial and deaths_to_tolerate_them <= listed_deaths
        ) as is_supported
    from placed
    inner join {{ ref('int_cause_lists') }} using ({{ list_year }})
)

-- A list that supports no requested scheme keeps its own causes, as labels do.
select
    judged.*,
    is_supported and (
        is_requested or (
            cause_scheme = 'source'
            and (has_labels or not bool_or(is_requested and is_supported) over all_years)
        )
    ) as is_built,
    not spreads_ill_defined and bool_or(is_supported and cause_scheme != 'source') over one_year
        as shows_ill_defined
from judged
inner join {{ ref('int_sources') }} using (source)
window
    all_years as (partition by source, tabulation, population),
    one_year as (partition by {{ list_year }})
