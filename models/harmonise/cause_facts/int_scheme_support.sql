{% set listing = 'source, dataset, population, year' %}

with pairings as (
    select
        {{ listing }},
        pairings.series_year,
        bool_and(offered.has_total) as has_total,
        bool_and(offered.is_all_causes) as is_all_causes,
        min(offered.first_age) as first_age,
        max(offered.age_end) as age_end,
        {{ exact_sum('offered.deaths') }} as listed_deaths
    from {{ ref('int_pairings') }} as pairings
    inner join {{ ref('int_datasets') }} as offered using ({{ listing }}, sex, subgroup)
    where pairings.layer = 'causes'
    group by all
),

compared as (
    select
        pairings.*,
        (
            select {{ exact_sum('deaths') }}
            from {{ ref('int_mortality') }} as facts
            where
                facts.series_year = pairings.series_year
                and facts.age >= pairings.first_age and facts.age < pairings.age_end
        ) as all_deaths
    from pairings
),

-- A list with no total of its own is partial if it falls far short of all deaths.
listings as (
    select
        {{ listing }},
        list(struct_pack(series_year, first_age, age_end) order by series_year) as series_years,
        {{ exact_sum('listed_deaths') }} as listed,
        {{ exact_sum('all_deaths') }} as total,
        not bool_and(has_total) and (not bool_and(is_all_causes) or listed < 0.8 * total)
            as is_partial
    from compared
    group by {{ listing }}
),

items as (
    select
        {{ listing }},
        cause_list,
        item,
        is_rest,
        {{ exact_sum('deaths') }} as deaths
    from {{ ref('int_paired_causes') }}
    group by all
),

placed as (
    select
        {{ listing }},
        cause_scheme,
        max(icd_revision) as icd_revision,
        coalesce({{ exact_sum('if(cause is null, greatest(deaths, 0), null)') }}, 0) as unplaced,
        coalesce(sum(greatest(deaths, 0) / tolerance) filter (cause is null), 0) as deaths_needed,
        list(item order by -deaths, item) filter (cause is null and deaths > 0.5) as unplaced_items,
        bool_or(cause_list = 'label') as has_labels
    from items
    inner join {{ ref('int_item_causes') }} using (source, cause_list, item, is_rest)
    group by all
),

judged as (
    select
        * exclude (deaths_needed),
        cause_scheme in (
            select cause_scheme from {{ ref('int_schemes') }}
            where is_asked
        ) as is_asked,
        cause_scheme = 'source'
        or (icd_revision is not null and not is_partial and deaths_needed <= listed) as is_supported
    from placed
    inner join listings using ({{ listing }})
)

-- A list that supports no scheme asked for keeps its own causes, as labels do.
select
    * exclude (has_labels),
    is_supported and (
        is_asked or (
            cause_scheme = 'source'
            and (has_labels or not bool_or(is_asked and is_supported) over all_years)
        )
    ) as is_built,
    -- The Human Cause-of-Death Database has spread its ill-defined deaths already.
    dataset != 'hcd_short' and bool_or(is_supported and cause_scheme != 'source') over one_year
        as tells_ill_defined
from judged
window
    all_years as (partition by source, dataset, population),
    one_year as (partition by {{ listing }})
