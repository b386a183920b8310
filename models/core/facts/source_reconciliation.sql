-- One row for each file, measure and outcome, so that every number of the input is accounted for.
-- What the known outcomes leave of the file's sum is `unexplained`.

with entries as (
    select
        files.name as file,
        measure,
        outcome,
        {{ exact_sum('amount') }} as amount,
        string_agg(distinct detail, ' ' order by detail) as detail
    from {{ ref('int_ledger_entries') }}
    inner join {{ ref('stg_files') }} as files using (file_id)
    -- A file's sum, less the published cells, would give away the hidden ones.
    where {{ setting('min_cell_deaths') }} = 0
    group by all
),

holdings as (
    select
        file,
        measure,
        {{ exact_sum("if(outcome = 'held', amount, 0)") }} as in_file,
        {{ exact_sum("if(outcome = 'held', amount, -amount)") }} as unexplained
    from entries
    group by all
),

outcomes as (
    select * from entries
    where outcome != 'held'

    union all by name

    select
        file,
        measure,
        'unexplained' as outcome,
        unexplained as amount
    from holdings
),

reasons (outcome, reason) as (
    values
    ('in_facts', 'They are in the facts.'),
    ('averaged', 'Counts of people on several dates are averaged into one exposure.'),
    ('by_cause', 'They divide the deaths from all causes, in fct_cause_mortality, and add none.'),
    ('repeat', 'Repeated cells count once, or not at all if they disagree.'),
    ('overlapping_codes', 'Other codes of the same list hold these deaths.'),
    ('better_source', 'Another source or table gives the same people, and comes first.'),
    ('beside_missing', 'They fall in an age group whose other deaths are missing.'),
    ('not_needed', 'These years, ages or groups have no deaths, or use another measure.'),
    ('unexplained', 'No rule accounts for this difference. Do not rely on results from this file.')
)

select
    file,
    measure,
    outcome,
    round(amount, 6) as amount,
    round(in_file, 6) as in_file,
    coalesce(detail, reason, outcome) as reason
from outcomes
inner join holdings using (file, measure)
left join reasons using (outcome)
where
    abs(amount) > {{ threshold('ledger_rounding') }} + {{ threshold('negligible') }} * abs(in_file)
    or outcome = 'in_facts'
order by file, measure, outcome != 'in_facts', outcome
