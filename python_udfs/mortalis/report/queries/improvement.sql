-- A large warehouse is shown in wider bands of age, so that the report stays small. Years are never
-- merged, so a shock shows in its own.
with size as (
    select ceil(count(*) / 1e6)::integer as step from smoothed_rates where is_reliable
),
yearly as (
    select *, ln(death_rate / lag(death_rate) over ages) / (year - lag(year) over ages) as change,
        ln(upper_95 / nullif(lower_95, 0)) / 2 as margin,
        is_shock or lag(is_shock) over ages as is_noisy
    from smoothed_rates
    where age < 100 and death_rate > 0 and is_reliable
    window ages as (partition by population, sex, subgroup, cause_scheme, cause, age order by year)
),
trends as (
    select *, sqrt(margin ^ 2 + lag(margin) over ages ^ 2) as chance,
        coalesce(
            lag(case when not is_noisy then change end ignore nulls) over ages,
            lead(case when not is_noisy then change end ignore nulls) over ages
        ) as trend
    from yearly
    window ages as (partition by population, sex, subgroup, cause_scheme, cause, age order by year)
)
select population, sex, subgroup, cause_scheme, cause, year,
    min(age) as first_age, max(age + coalesce(age_width, 5)) - 1 as last_age,
    -- A shock year is smoothed by itself. Where chance explains its change, the trend stands in.
    round(100 * (exp(avg(if(is_noisy and abs(change - trend) < chance, trend, change))) - 1), 1)
        as percent_change,
    bool_or(is_shock) as is_shock
from trends, size
where change is not null
group by population, sex, subgroup, cause_scheme, cause, year, age // step
