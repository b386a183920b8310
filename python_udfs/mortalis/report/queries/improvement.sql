-- A large warehouse is shown in wider bands of age, so that the report stays small. Years are never
-- merged, so a shock shows in its own.
with size as (
    select ceil(count(*) / 1e6)::integer as step from smoothed_rates where is_reliable
),
yearly as (
    select *, 100 * (pow(death_rate / lag(death_rate) over ages,
        1 / (year - lag(year) over ages)) - 1) as change
    from smoothed_rates
    where age < 100 and death_rate > 0 and is_reliable
    window ages as (partition by population, sex, subgroup, cause_scheme, cause, age order by year)
)
select population, sex, subgroup, cause_scheme, cause, year,
    min(age) as first_age, max(age + coalesce(age_width, 5)) - 1 as last_age,
    round(avg(change), 1) as percent_change
from yearly, size
where change is not null
group by population, sex, subgroup, cause_scheme, cause, year, age // step
