{# Every limit that decides a result between the files and the facts, with what it means. #}
{% macro threshold(name) -%}
    {{- {
        'negligible': (1e-9, 'A count or a share this small is an error of floating point.'),
        'rounded_deaths': (0.5, 'Rounding to whole deaths leaves this much.'),
        'rounded_fraction': (0.1, 'Fractional deaths by cause may miss their total by this much.'),

        'rounded_count': (0.02, 'Two files may differ by this for each year of age in a cell,'),
        'rounded_ages': (30, 'up to this many years of age,'),
        'rounded_share': (1e-6, 'and by this share of the count.'),
        'rounded_rate': (2e-6, 'Two files may differ by this in a death rate.'),

        'four_digit_share': (0.75, 'A file with more four-digit codes may have lost leading zeros.'),
        'rounded_subtotal': (0.01, 'A code this near the sum of its longer codes equals it.'),
        'injury_ratio': (2, 'Injuries within this factor of the external deaths repeat them.'),
        'long_list': (60, 'A plain list of more codes is pooled into categories.'),
        'unplaced_share': (0.01, 'A scheme needs a cause for all but this share of the deaths,'),
        'unlisted_share': (0.2, 'though a plain list of codes may leave this share unlisted.'),
        'overcounted_ratio': (1.01, 'Labels that sum to more, over all causes, are nested.'),
        'one_chapter_share': (0.98, 'A list with this share in one chapter is of one cause.'),
        'whole_list_chapters': (10, 'A list with codes of this many chapters looks whole.'),

        'floor_age': (75, 'From this age, no population has a death rate from all causes'),
        'floor_rate': (0.009, 'below this (about 60% of the lowest national rate at 75 to 79),'),
        'floor_slope': (0.11, 'which rises by this in its logarithm with each year of age,'),
        'highest_floor': (0.12, 'up to this.'),
        'floor_deaths': (100, 'A list of causes is held against that if it gives this many deaths.'),

        'last_age_of_life': (100, 'A table that stops here or later holds all older deaths.'),
        'coarse_open_age': (75, 'A year is coarse if its open group starts below this age,'),
        'coarse_width': (5, 'or if another group is wider than this.'),
        'sparse_age': (90, 'From this age a death can fall between two counts of nobody.'),

        'nominal_births': (1000000, 'Rates alone are weighed as a population with these births.'),
        'largest_hazard': (30, 'Its survival stops falling at exp(-this), so no weight is zero.'),

        'ill_defined_share': (0.2, 'With a larger ill-defined share, results by cause are doubted.'),
        'break_years': (5, 'A break is fitted to this many years on each side of a revision,'),
        'break_band': (5, 'with expected deaths from age bands this wide,'),
        'break_deaths': (5, 'if each year has this many deaths from the cause.'),

        'warn_unknown_share': (0.01, 'Warns of more deaths of unknown age or sex.'),
        'warn_shortfall_share': (0.01, 'Warns of causes further short of all causes.'),
        'warn_excess_share': (0.001, 'Warns of causes further above their group.'),
        'warn_source_difference': (0.05, 'Warns of two sources whose deaths differ by more.'),
        'warn_source_errors': (4, 'In one age group, they must differ by this many Poisson errors.'),
        'ledger_rounding': (1e-3, 'A smaller amount gets no row in source_reconciliation.'),
    }[name][0] -}}
{%- endmacro %}
