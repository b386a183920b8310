{#
    `candidates` has a row for each source and series-year that could give exposures or causes.
    A candidate matches its own series. It also matches both sexes, or all subgroups, as one of
    `part_count` parts to be summed; the sexes only if women and men are both there.
#}
{% macro match_to_tabulations(candidates, kind) -%}
    select
        tabulations.tabulation_id,
        tabulations.has_counts,
        tabulations.is_from_rate,
        tabulations.period_years,
        candidates.*,
        candidates.source = tabulations.source as is_same_source,
        is_same_source and candidates.{{ kind }} = tabulations.tabulation as is_same_tabulation,
        candidates.subgroup != tabulations.subgroup as sums_subgroups,
        candidates.sex != tabulations.sex as sums_sexes,
        count(*) over parts as part_count
    from {{ candidates }} as candidates
    cross join unnest(list_distinct([candidates.sex, 'total'])) as sexes (sex)
    cross join unnest(list_distinct([candidates.subgroup, 'all'])) as subgroups (subgroup)
    inner join {{ ref('int_tabulations') }} as tabulations
        on
            (candidates.population, sexes.sex, subgroups.subgroup, candidates.year)
            = (tabulations.population, tabulations.sex, tabulations.subgroup, tabulations.year)
    where tabulations.is_chosen
    window parts as (
        partition by
            tabulations.tabulation_id, candidates.source, candidates.{{ kind }},
            candidates.subgroup != tabulations.subgroup, candidates.sex != tabulations.sex
    )
    qualify
        not sums_sexes or 2 * count(*) filter (candidates.sex = 'male') over parts = part_count
{%- endmacro %}
