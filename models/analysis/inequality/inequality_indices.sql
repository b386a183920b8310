-- One row for each population, sex and year: how much longer the best off live than the worst off.

{% set most_groups = 20 %}

with profiles as (
    select * from {{ ref('subgroup_profiles') }}
),

-- The numbers in a label: 3 in "decile 3", and 1 and 2 in a merged group such as affluence_01_02.
ranked as (
    select
        *,
        regexp_extract_all(subgroup, '\d+')::double[] as numbers,
        dense_rank() over (partition by population, sex, direction order by subgroup_rank) as place
    from profiles
    where subgroup_rank is not null
),

-- The groups that a gradient should have: those of other years, and any that its numbers skip.
scales as (
    select
        population,
        sex,
        direction,
        list(distinct subgroup order by subgroup) as labels,
        bool_and(len(numbers) = 1) and max(numbers[1]) <= {{ most_groups }}
        and count(distinct numbers[1]) < max(numbers[1]) as skips_numbers
    from ranked
    group by all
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
        list(subgroup) as present,
        count(distinct [first_age, age_end]) filter (life_expectancy is not null) as age_ranges,
        max({{ doubt_of(source="'In subgroup ' || subgroup") }}) as groups_doubt,
        inequality_index(
            list(struct_pack(
                exposure,
                subgroup_rank := place,
                value := life_expectancy,
                std_error := life_expectancy_se
            ))
        )[1] as result
    from ranked
    group by all
),

found as (
    select
        compared.* exclude (result, present),
        unnest(compared.result),
        scales.skips_numbers,
        list_filter(scales.labels, lambda label: label not in compared.present) as absent
    from compared
    inner join scales using (population, sex, direction)
),

indices as (
    select
        * exclude (age_ranges, groups_doubt, skips_numbers, absent, status, reason, is_reliable),
        {{ verdict(
            "if(found.status = 'missing_groups', null, " ~ doubt_of('found') ~ ')',
            'groups_doubt',
            doubt('len(absent) > 0', 'missing_groups', "'This year lacks the subgroups ' || array_to_string(absent, ', ') || '.'"),
            doubt('skips_numbers', 'missing_groups', "'The numbers of the subgroups skip some, so groups seem to be missing.'"),
            doubt('age_ranges > 1', 'incomparable', "'The subgroups'' life tables cover different ages.'")
        ) }}
    from found
),

unordered as (
    select distinct
        population,
        sex,
        year,
        0 as groups,
        'unordered' as status,
        'The subgroups have no known order; list them in subgroup_order.' as reason,
        false as is_reliable
    from profiles
    anti join compared using (population, sex, year)
)

select * from indices
union all by name
select * from unordered
order by population, sex, year, direction
