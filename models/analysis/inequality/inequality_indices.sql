with profiles as (
    select * from {{ ref('subgroup_profiles') }}
),

compared as (
    select
        population,
        sex,
        year,
        direction,
        min(first_age) as first_age,
        arg_min(subgroup, subgroup_rank) as worst_off,
        arg_max(subgroup, subgroup_rank) as best_off,
        inequality_index(
            list(struct_pack(
                subgroup_rank, exposure, value := life_expectancy, std_error := life_expectancy_se
            ))
        ) as result
    from profiles
    where subgroup_rank is not null
    group by all
),

indices as (
    select
        * exclude (result),
        unnest(result, recursive := true)
    from compared
),

unordered as (
    select distinct
        population,
        sex,
        year,
        0 as groups,
        'unordered' as status,
        'The subgroups have no known order; list them in subgroup_order.' as reason
    from profiles
    anti join compared using (population, sex, year)
)

select * from indices
union all by name
select * from unordered
order by population, sex, year, direction
