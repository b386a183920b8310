{#
    The findings of the relation `findings` as they may be published. Under min_cell_deaths a
    finding keeps its own words only if its check is listed here; any other gets one fixed text.
    List a check only if its every message is made of settings, headings, names of files and
    populations, and figures from the protected facts.
#}
{% macro publishable(findings) -%}
    {%- set safe_checks = [
        'age_on_1_january', 'birth_year', 'column_names', 'date_order', 'death_records',
        'exposure_source', 'guessed_ids', 'joined_by_id', 'no_marital_status', 'no_price_index',
        'no_spouse_id',
        'number_style', 'number_unit', 'one_amount', 'population_name', 'price_base_year',
        'rate_unit', 'sex_codes',
        'small_causes_hidden', 'small_cells_pooled', 'small_cells_withheld', 'source_precedence',
        'stillbirths', 'subgroup', 'unused_person_columns', 'whole_year_times', 'year_from_name',
    ] -%}
    with judged as (
        select
            *,
            {{ setting('min_cell_deaths') }} = 0
            or list_contains({{ literal(safe_checks) }}, check_name) as is_safe
        from (
            select null::varchar as sex, null::varchar as subgroup where false
            union all by name
            select * from {{ findings }}
        )
    )

    select severity, check_name, file, population, sex, subgroup, message
    from judged
    where is_safe

    union all

    -- One row for a check, file and population: a line, a series or a number of rows could point to a cell.
    select
        max(severity),
        check_name,
        files.name,
        population,
        null,
        null,
        'The details are withheld, as min_cell_deaths is set. To read them, build without it '
        || 'inside your secure environment.'
    from judged
    left join {{ ref('stg_files') }} as files
        on regexp_replace(judged.file, ', line \d+$', '') = files.name
    where not is_safe
    group by check_name, files.name, population
{%- endmacro %}
