-- One row for each population: how many cells its series have, and a digest of them. The cells size
-- the batches. The digest tells a later build which populations it need not fit again.

with cells as (
    {% for series in ['int_series', 'int_cause_series', 'int_lone_causes'] %}
        select
            population,
            hash('{{ series }}', hash(cell)) as digest
        from {{ ref(series) }} as cell
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    population,
    count(*) as cells,
    sum(digest)::varchar as digest
from cells
group by population
