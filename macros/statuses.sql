{# Written by `python -m scripts.statuses` from mortalis.methods. #}

{% macro statuses() %}
    ok
    unsmoothed
    corrected
    no_ratio
    held
    coarse
    partial
    imprecise
    ill_defined
    inflated
    ends_early
    missing_groups
    wide_ages
    poor_fit
    unconverged
    unreliable
    falling_rates
    implausible
    suspect_counts
    unfinished
    unbounded
    unidentified
    no_aging
    no_survival
    singular
    diverged
    failed
    impossible
    appeared
    vanished
    ended
    few_deaths
    too_few_deaths
    too_few_ages
    too_few_groups
    too_short
    unordered
    incomparable
    uneven_causes
    unmatched_steps
    needs_all_causes
    needs_counts
    needs_causes
    needs_members
    no_such_cause
    year_passed
    no_whole
    no_parts
    no_overlap
    no_common_ages
    no_ages
    no_outcome
    no_deaths
    no_data
    incomplete
    overlapping
    repeated_ages
    bad_sides
    bad_years
    bad_ages
    bad_counts
{% endmacro %}

{% macro reliable_statuses() %}
    ok
    unsmoothed
    corrected
    no_ratio
    held
    coarse
    partial
{% endmacro %}

{% macro rates_only_note() -%}
    'Made from rates alone, so it has no counts and no sampling interval.'
{%- endmacro %}
