-- Years with no exposure have no life table, so their deaths come from the facts.
with unrated as (
    select population,
        case when grouping(sex) = 1 then 'total' else sex end as sex,
        case when grouping(subgroup) = 1 then 'all' else subgroup end as subgroup,
        year, min(age) as first_age,
        case when count(age_width) = count(*) then max(age + age_width) - 1 end as last_age,
        sum(deaths) as deaths, count(distinct (fct_mortality.sex, fct_mortality.subgroup)) as parts
    from fct_mortality
    anti join longevity using (population, year)
    group by population, year, cube (fct_mortality.sex, fct_mortality.subgroup)
)
select population, sex, subgroup, year, first_age, last_age, round(deaths) as deaths
from longevity
where is_reliable and deaths is not null
union
select population, sex, subgroup, year, first_age, last_age, round(deaths)
from unrated
where deaths is not null
qualify parts = max(parts) over (partition by population, sex, subgroup) -- no sum that lacks a part
