-- A large warehouse is shown in coarser cells, so that the report stays small.
with size as (
    select ceil(sqrt(count(*) / 1e6))::integer as step from smoothed_rates
),
yearly as (
    select *, 100 * (1 - pow(death_rate / lag(death_rate) over ages,
        1 / (year - lag(year) over ages))) as fall
    from smoothed_rates
    where age < 100 and death_rate > 0
    window ages as (partition by population, sex, subgroup, cause_scheme, cause, age order by year)
)
select population, sex, subgroup, cause_scheme, cause,
    min(year) as first_year, max(year) as last_year,
    min(age) as first_age, max(age + coalesce(age_width, 5)) - 1 as last_age,
    round(avg(fall), 1) as percent_fall
from yearly, size
where fall is not null
group by population, sex, subgroup, cause_scheme, cause, year // step, age // step
