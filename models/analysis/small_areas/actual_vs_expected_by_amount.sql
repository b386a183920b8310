-- One row for each row of actual_vs_expected whose spells have a weight: the ratio with each member
-- counted by their amount, beside that by lives. Fewer than five deaths would point to an amount.

{% set series = 'population, sex, subgroup, reference' %}
{% set fewest_deaths = 5 %}

with weighted as (
    select * from {{ ref('int_spell_cells') }}
    where weighted_exposure is not null
),

matched as (
    select * from {{ ref('int_expected_deaths') }}
    semi join weighted using (population)
),

-- The cells of the facts alone, so that what min_cell_deaths withholds is in no total.
published as (
    select weighted.*
    from weighted
    semi join {{ ref('fct_mortality') }} using (population, sex, subgroup, year)
),

members as (
    select distinct
        published.*,
        kinds.series_sex,
        groupings.series_subgroup
    from published
    cross join unnest([published.sex, 'total']) as kinds (series_sex)
    cross join unnest([published.subgroup, 'all']) as groupings (series_subgroup)
),

-- Each sex is held against its own rates, where the reference has them.
cells as (
    select
        members.population,
        members.series_sex as sex,
        matched.subgroup,
        matched.reference,
        members.year,
        matched.age,
        members.weighted_deaths as lost,
        members.weighted_deaths_squares as lost_squares,
        members.weighted_exposure * matched.expected_deaths / matched.exposure as due
    from members
    inner join matched
        on
            (members.population, members.series_subgroup, members.year)
            = (matched.population, matched.subgroup, matched.year)
            and members.age >= matched.age and members.age < matched.age_end
            and matched.sex in (members.sex, 'total')
    where matched.expected_deaths is not null
    qualify rank() over (
        partition by members.population, members.sex, matched.subgroup, matched.reference
        order by matched.sex = 'total'
    ) = 1
),

summed as (
    select
        {{ series }},
        lives.year,
        lives.age_band,
        sum(cells.lost)::double as lost,
        sum(cells.lost_squares)::double as lost_squares,
        sum(cells.due order by cells.due) as due
    from {{ ref('actual_vs_expected') }} as lives
    inner join cells using ({{ series }})
    where
        cells.year between lives.first_year and lives.last_year
        and cells.age >= lives.first_age and cells.age < coalesce(lives.age_end, {{ open_end() }})
        and lives.deaths >= {{ fewest_deaths }}
    group by all
),

-- Unequal amounts vary as fewer deaths of one amount would: the Poisson count of the same error.
ratios as (
    select
        *,
        lost ^ 2 / lost_squares as effective_deaths,
        death_ratio([struct_pack(
            deaths := effective_deaths,
            expected_deaths := effective_deaths * due / lost,
            expected_variance := 0::double
        )])[1] as found
    from summed
    where lost > 0 and due > 0
)

select
    lives.population,
    lives.sex,
    lives.subgroup,
    lives.reference,
    lives.year,
    lives.age_band,
    lives.deaths,
    lives.ratio as ratio_by_lives,
    ratios.found.ratio,
    ratios.found.lower_95,
    ratios.found.upper_95,
    {{ verdict(
        doubt_of('lives'),
        doubt(
            'ratios.effective_deaths < ' ~ fewest_deaths, 'imprecise',
            "'The deaths are too few, or their amounts too unequal, for the interval to hold.'"
        )
    ) }}
from {{ ref('actual_vs_expected') }} as lives
inner join ratios
    on
        (lives.population, lives.sex, lives.subgroup, lives.reference, lives.age_band)
        = (ratios.population, ratios.sex, ratios.subgroup, ratios.reference, ratios.age_band)
        and lives.year is not distinct from ratios.year
order by all
