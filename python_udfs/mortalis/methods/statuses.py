"""Every status that a result can have, from the mildest to the gravest.

This is the only list. `python -m scripts.statuses` writes the SQL macro and the manual's page
from it.
"""

# The result can be used, with the limit that the status names.
RELIABLE = {
    "ok": "The result can be quoted. A reason, if any, says how the data were treated.",
    "unsmoothed": "Kannisto's law could not be fitted, so the oldest ages share one death rate.",
    "corrected": "An ax that was given lies outside its age group, and was replaced by the rule's.",
    "no_ratio": "The gradient is right as a difference, but gives no ratio.",
    "held": "A cause has too few deaths for a trend, so its recent level is kept.",
    "coarse": "The open age group starts below 80, or the groups are wide, so results are rough.",
    "partial": "The data stop at some age, so only the years lived before it are counted.",
}

# Numbers are given, but should not be quoted.
DOUBTFUL = {
    "imprecise": "The interval is too wide to say much.",
    "ill_defined": "So many deaths have a vague or wrong cause that results by cause mislead.",
    "inflated": "Much of the result arises inside the open age group, where it is a guess.",
    "ends_early": "The ages stop too young to tell how mortality slows at the oldest ages.",
    "missing_groups": "Some of the ranked subgroups are missing from the gradient.",
    "wide_ages": "The age groups are too wide, or the open one starts too young, for a life table.",
    "poor_fit": "The model misses the data by more than chance allows.",
    "unconverged": "The fit did not converge.",
    "unreliable": "The result rests on too few people or deaths.",
    "falling_rates": "Death rates fall with age among the old, a sign of poor registration.",
    "implausible": "The result is beyond what is known of any human population.",
    "suspect_counts": "Deaths or exposure are far out of line with the ages and years around them.",
    "unfinished": "The year's deaths are not all counted yet.",
}

# As a rule no numbers are given.
WITHHELD = {
    "unbounded": "Without this cause nobody would die.",
    "unidentified": "The data do not determine the parameters of the law.",
    "no_aging": "Death rates do not rise with age.",
    "no_survival": "The data lack the years or ages needed to follow survival from the start age.",
    "singular": "The data do not determine the parameters of the model.",
    "diverged": "The fit gave rates that are not finite and positive.",
    "failed": "The computation failed on this series.",
    "impossible": "The result broke a rule that every such result must keep, and was withheld.",
    "appeared": "The cause has deaths in only the last few years.",
    "vanished": "The cause has no deaths in recent years.",
    "ended": "The series ends before the others that it would be fitted with.",
    "few_deaths": "Too few years or ages have deaths for a trend.",
    "too_few_deaths": "There are too few deaths for a fit.",
    "too_few_ages": "There are too few age groups for a fit.",
    "too_few_groups": "There are too few subgroups for a gradient.",
    "too_short": "There are too few years.",
    "unordered": "The subgroups have no order from worst off to best off.",
    "incomparable": "The two sides of a comparison differ in their ages or causes.",
    "uneven_causes": "The causes of a scheme differ in their ages or last year.",
    "unmatched_steps": "A cohort model needs age groups as wide as the step between years.",
    "needs_all_causes": "The model needs the deaths from all causes too.",
    "needs_counts": "The model needs counts of deaths, and the data are rates alone.",
    "needs_causes": "The model needs two or more causes.",
    "needs_members": "The model needs two or more series to join.",
    "no_such_cause": "A scenario names a cause that the series does not have.",
    "year_passed": "A scenario's change is due by a year before the forecast starts.",
    "no_whole": "There is no series of the whole population to compare with.",
    "no_parts": "The series is a sum whose parts have no forecast.",
    "no_overlap": "Series that are fitted together share too few years or ages.",
    "no_common_ages": "The years have no age group in common.",
    "no_ages": "The series lacks the ages that the model needs.",
    "no_outcome": "Nothing that was forecast has been observed yet.",
    "no_deaths": "There are no deaths.",
    "no_data": "No year has both deaths and exposure.",
    "incomplete": "An age or a year lacks its deaths or exposure.",
    "overlapping": "Several rows cover the same age in one year.",
    "repeated_ages": "An age has several rows.",
    "bad_sides": "A comparison needs exactly two sides.",
    "bad_years": "A year is missing, repeated or mistyped.",
    "bad_ages": "Ages are missing, repeated or leave a gap.",
    "bad_counts": "A count is missing, negative or impossible.",
}

STATUSES = RELIABLE | DOUBTFUL | WITHHELD
