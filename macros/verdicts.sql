{#
    A doubt is a struct of gravity, status and reason, or NULL if there is none. Doubts sort by gravity, so
    max() finds the gravest of a group.
#}

{% macro doubt(condition, status, reason) -%}
    {%- set gravity = mortalis.statuses().split().index(status) + 1 -%}
    case when {{ condition }} then struct_pack(
        gravity := {{ gravity }}, status := '{{ status }}', reason := ({{ reason }})::varchar
    ) end
{%- endmacro %}


{% macro doubt_of(relation=none, source=none, keep_notes=false) -%}
    {%- set prefix = relation ~ '.' if relation else '' -%}
    case when {{ prefix }}status != 'ok' {{ 'or ' ~ prefix ~ 'reason is not null' if keep_notes }} then struct_pack(
        gravity := coalesce(list_position({{ mortalis.statuses().split() }}, {{ prefix }}status), 99),
        status := {{ prefix }}status,
        reason := {{ '(' ~ source ~ ") || ': ' || " if source }}{{ prefix }}reason
    ) end
{%- endmacro %}


{% macro is_reliable(status='status') -%}
    coalesce(list_contains({{ mortalis.reliable_statuses().split() }}, {{ status }}), false)
{%- endmacro %}


{% macro verdict() -%}
    {%- set status -%}
        coalesce(struct_extract(greatest({{ varargs | join(', ') }}), 'status'), 'ok')
    {%- endset -%}
    {{ status }} as status,
    nullif(concat_ws(' '
        {%- for found in varargs %}, struct_extract({{ found }}, 'reason'){% endfor -%}
    ), '') as reason,
    {{ mortalis.is_reliable(status) }} as is_reliable
{%- endmacro %}


{% macro has_doubtful_counts(status='status') -%}
    {{ status }} in ('suspect_counts', 'unfinished', 'incomplete', 'bad_counts', 'no_deaths')
{%- endmacro %}


{% macro is_kept_for_trend(series) -%}
    (is_reliable or avg(is_reliable::integer) over (partition by {{ series }}) <= 0.5)
{%- endmacro %}
