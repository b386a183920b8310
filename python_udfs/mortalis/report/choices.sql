-- For each population, what the page's selectors offer and where its data come from.
with series as (
    select population, sex, subgroup from longevity
    union
    select population, sex, subgroup from fct_mortality
    union
    select population, sex, subgroup from fct_cause_mortality
    union -- deaths alone have no life table, and so no roll-up there
    select population, if(count(distinct sex) > 1, 'total', min(sex)),
        if(count(distinct subgroup) > 1, 'all', min(subgroup))
    from fct_mortality
    anti join longevity using (population)
    group by population
)
select to_json(list({
    'value': population,
    'label': label,
    'firstYear': first_year,
    'lastYear': last_year,
    'sources': (
        select list(distinct source order by source) from fct_mortality
        where population = dim_population.population
    ),
    'sexes': (
        select list({'value': sex, 'label': label} order by not is_total, sort_order)
        from dim_sex semi join series on series.sex = dim_sex.sex
            and series.population = dim_population.population
    ),
    'subgroups': (
        select list({'value': subgroup, 'label': label, 'rank': subgroup_rank} order by sort_order)
        from dim_subgroup semi join series on series.subgroup = dim_subgroup.subgroup
            and series.population = dim_population.population
    ),
    'causes': (
        select list({'scheme': cause_scheme, 'cause': cause, 'label': label}
            order by cause_scheme, sort_order)
        from dim_cause semi join (
            select distinct cause_scheme, cause from fct_cause_mortality
            where population = dim_population.population
        ) using (cause_scheme, cause)
    )
} order by sort_order))
from dim_population
