select
    population,
    sex,
    subgroup,
    aging(
        list(struct_pack(cause_scheme, cause, year, age, age_width, deaths, exposure)),
        forms := {{ setting('aging_forms') }},
        start_age := {{ setting('aging_start_age') }},
        evaluate_at := {{ setting('aging_evaluate_at') }}
    ) as result
from {{ ref('int_aging_counts') }}
-- The empirical aging rate draws on the ten years before the start age.
where age_width is null or age + age_width > {{ setting('aging_start_age') }} - 10
group by all
