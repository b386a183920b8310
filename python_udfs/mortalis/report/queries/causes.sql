with deaths as (
    select population,
        case when grouping(sex) = 1 then 'total' else sex end as sex,
        case when grouping(subgroup) = 1 then 'all' else subgroup end as subgroup,
        cause_scheme, cause, year, sum(deaths) as deaths, max(icd_revision) as icd_revision,
        min(age) as youngest
    from fct_cause_mortality
    group by population, cause_scheme, cause, year,
        cube (fct_cause_mortality.sex, fct_cause_mortality.subgroup)
),
shares as (
    select *, 100 * deaths / nullif(sum(deaths) over (
        partition by population, sex, subgroup, cause_scheme, year), 0) as percent_of_deaths
    from (select distinct on (population, sex, subgroup, cause_scheme, cause, year) * from deaths)
),
rates as (
    select * from standardised_rates where standard = 'european_2013' and age_range = 'all'
)
select population, sex, subgroup, cause_scheme, label as cause_name, year,
    rate_per_100k, percent_of_deaths, icd_revision, coalesce(first_age, youngest) as first_age
from shares
join dim_cause using (cause_scheme, cause)
left join rates using (population, sex, subgroup, cause_scheme, cause, year)
where rates.is_reliable is not false
