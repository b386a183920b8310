{{ config(materialized='ephemeral') }}

-- One row for each finding on two accounts of the same deaths that do not agree: a file and the
-- facts, or two sources by age.

with unexplained as (
    select
        'warning' as severity,
        'unexplained_difference' as check_name,
        file,
        format(
            'Its {} sum to {:,.2f}, and {:,.2f} of that is neither in the facts nor left out for a '
            || 'known reason. See source_reconciliation. Do not rely on results from this file.',
            measure, in_file, amount
        ) as message
    from {{ ref('source_reconciliation') }}
    where outcome = 'unexplained'
),

pairs as (
    select
        other.tabulation_id as pair_id,
        population,
        sex,
        subgroup,
        year,
        chosen.source as chosen_source,
        other.source as other_source,
        unnest([chosen.source, other.source]) as source,
        unnest([chosen.tabulation, other.tabulation]) as tabulation
    from {{ ref('int_tabulations') }} as other
    inner join {{ ref('int_tabulations') }} as chosen using ({{ series_year() }})
    where
        chosen.is_chosen and chosen.source != other.source
        and other.is_all_causes and other.has_counts
        and (chosen.first_age, chosen.age_end) = (other.first_age, other.age_end)
),

counts as (
    select * from {{ ref('int_deaths') }}
    inner join pairs using (source, tabulation, {{ series_year() }})
),

age_groups as (
    {{ common_age_groups('counts', 'pair_id') }}
),

by_age as (
    select
        counts.pair_id,
        population,
        sex,
        year,
        chosen_source,
        other_source,
        coalesce(group_age, age) as first_age,
        {{ exact_sum('if(source = chosen_source, deaths, 0)') }} as chosen_deaths,
        {{ exact_sum('if(source = other_source, deaths, 0)') }} as other_deaths
    from counts
    left join age_groups
        on counts.pair_id = age_groups.pair_id and age >= group_age and age < group_end
    group by all
    having count(deaths) = count(*)
),

-- The yearly totals are compared elsewhere, so the other source is scaled to the chosen one's.
differences as (
    select
        *,
        abs(
            chosen_deaths - other_deaths
            * sum(chosen_deaths::decimal(18, 6)) over pair
            / nullif(sum(other_deaths::decimal(18, 6)) over pair, 0)
        ) as difference
    from by_age
    window pair as (partition by pair_id)
    qualify
        difference > {{ threshold('warn_source_difference') }} * chosen_deaths
        and difference ** 2
        > {{ threshold('warn_source_errors') }} ** 2 * greatest(chosen_deaths, other_deaths)
),

disagreements as (
    select
        'warning' as severity,
        'sources_disagree' as check_name,
        population,
        format(
            'In {}, {} and {} give the deaths different ages; most in {}. One of them may have its '
            || 'ages shifted. The facts follow the first, unless source_precedence says otherwise.',
            {{ years_text() }}, chosen_source, other_source,
            arg_max(format(
                '{} ({}, from age {}: {:,.0f} against {:,.0f})',
                year, sex, first_age, chosen_deaths, other_deaths
            ), (difference, pair_id, first_age))
        ) as message
    from differences
    group by population, chosen_source, other_source
)

select * from unexplained
union all by name
select * from disagreements
