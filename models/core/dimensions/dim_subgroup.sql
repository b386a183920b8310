-- One row for each subgroup, ranked from the worst off where its label or subgroup_order gives an
-- order. The measures of inequality need that rank.

{% set chosen = literal(var('subgroup_order') | map('string') | list) ~ '::varchar[]' %}

with labels as (
    select subgroup from {{ ref('fct_mortality') }}
    union
    select subgroup from {{ ref('fct_cause_mortality') }}
    union
    select 'all'
),

chosen as (
    select
        chosen.subgroup,
        case
            when chosen.subgroup in (select labels.subgroup from labels) then chosen.chosen_rank
            -- A thin subgroup may have been withheld.
            when {{ setting('min_cell_deaths') }} = 0 then {{ refuse(
                "'The setting subgroup_order names ''' || chosen.subgroup || ''', which is no "
                ~ "subgroup. Choose from: ' || (select string_agg(subgroup, ', ' order by subgroup) "
                ~ "from labels) || '.'"
            ) }}
        end as chosen_rank
    from unnest({{ chosen }}) with ordinality as chosen (subgroup, chosen_rank)
),

parsed as (
    select
        subgroup,
        (
            select min(chosen.chosen_rank) from chosen
            where chosen.subgroup = labels.subgroup
        ) as chosen_rank,
        subgroup = 'all'
        or regexp_matches(subgroup, '(?i)unknown|missing|not stated|^n/?a$') as is_unranked,
        regexp_extract(subgroup, '^\D*') as stem,
        try_cast(regexp_extract(subgroup, '\d+(\.\d+)?') as double) as number,
        list_position([
            'poorest', 'lowest', 'poor', 'low', 'lower', 'middle', 'medium', 'upper', 'higher',
            'high', 'rich', 'highest', 'richest'
        ], lower(subgroup)) as word,
        regexp_matches(subgroup, '(?i)least.deprived|richest|most.affluent') as says_best_off
    from labels
),

-- Labels are ranked against those of their own scale: affluence_01 and imd 1 are on different ones.
scaled as (
    select
        *,
        case
            when chosen_rank is not null then 'chosen'
            when is_unranked then null
            when stem = 'affluence_' then 'affluence'
            when len({{ chosen }}) > 0 then null
            when number is not null then 'numbered ' || lower(stem)
            when bool_and(word is not null or number is not null or is_unranked) over ()
                then 'words'
        end as scale
    from parsed
),

directed as (
    select
        *,
        scale like 'numbered%'
        and first(says_best_off) over (partition by scale order by number, subgroup) as is_reversed
    from scaled
),

ranked as (
    select
        *,
        case when scale is not null then row_number() over (
            partition by scale
            order by coalesce(chosen_rank, if(is_reversed, -number, number), word), subgroup
        ) end as subgroup_rank
    from directed
)

select
    subgroup,
    case
        when subgroup = 'all' then 'All'
        when subgroup = 'affluence_unknown' then 'Affluence unknown'
        when regexp_matches(subgroup, '^affluence(_\d+)+$')
            then 'Affluence ' || regexp_replace(subgroup[10:], '_0*', '–', 'g')[2:]
        else subgroup
    end as label,
    row_number() over (
        order by subgroup != 'all', is_unranked, scale, subgroup_rank, stem, number, subgroup
    )::integer as sort_order,
    subgroup_rank::integer as subgroup_rank,
    'Rank 1 is ' || first(subgroup) over (partition by scale order by subgroup_rank) || case
        when scale = 'chosen' then ', the worst off according to subgroup_order.'
        when scale = 'affluence' then ', the poorest.'
        when scale is not null then ', assumed to be the worst off; if not, set subgroup_order.'
    end as direction
from ranked
order by sort_order
