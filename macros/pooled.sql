{#
    The counts of `relation`, summed over a moving window of `pooled_years` years around each year.
    Only years on the same grid of ages are pooled; first_year and last_year say which were.
#}
{% macro pooled(relation, keys='population, sex, subgroup') -%}
    {%- set years = var('pooled_years') -%}
    {%- if years == 1 -%}
        select *, year as first_year, year as last_year from {{ relation }}
    {%- else -%}
        select
            * exclude (grid) replace (
                sum(deaths) over years as deaths, sum(exposure) over years as exposure
            ),
            min(year) over years as first_year,
            max(year) over years as last_year
        from (
            select *, bit_xor(hash(age, age_width)) over (partition by {{ keys }}, year) as grid
            from {{ relation }}
        )
        window years as (
            partition by {{ keys }}, grid, age order by year {{ mortalis.pooled_window() }}
        )
    {%- endif -%}
{%- endmacro %}


{% macro pooled_window() -%}
    {%- set years = var('pooled_years') -%}
    range between {{ years // 2 }} preceding and {{ (years - 1) // 2 }} following
{%- endmacro %}
