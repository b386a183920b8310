"""A whole that stands beside only some of its parts, under a heading that names no area."""

import pytest

from readers.simulated import by, deaths, total

WHOLE = "abcdef"


@pytest.mark.parametrize("heading", ["group", "subgroup", "ethnicity"])
@pytest.mark.parametrize("label", ["Whole population", "GENERAL POPULATION", "Gesamtbevölkerung"])
def test_a_label_for_everyone_is_the_total(read, heading, label):
    found = read(by(heading, {"Farmers": "a", label: WHOLE, "Sailors": "b"}))
    assert found.rows("subgroup") == ["Farmers", "Sailors", "rest"]
    assert found.total() == total(deaths, *WHOLE)
    assert not found.unexplained()


@pytest.mark.parametrize(
    "groups",
    [
        {"Examplia": WHOLE, "Farmers": "a", "Sailors": "b"},
        {"Farmers": "a", "Norway": WHOLE, "Sailors": "b"},
        {"Farmers": "a", "All insured": WHOLE, "Sailors": "b"},
        {"Examplia": WHOLE * 2, "Farmers": "a"},
    ],
    ids=["first", "country", "all", "far larger"],
)
def test_a_group_that_may_hold_the_others_is_a_warning(read, groups):
    assert repr(max(groups, key=lambda label: len(groups[label]))) in read(
        by("group", groups)
    ).notes("possible_total")


@pytest.mark.parametrize(
    ("heading", "groups"),
    [
        ("group", {"Non-smokers": "cdef", "Smokers": "a", "Former smokers": "b"}),
        ("group", {"Group 1": "cdef", "Group 2": "a", "Group 3": "b"}),
        ("group", {"Farmers": "cdef", "Sailors": "a", "Other": "b"}),
        ("group", {"Norway": "cdef", "Poland": "a", "Somalia": "b"}),
        ("group", {"Farmers": "cd", "Sailors": "ae", "Miners": "bf"}),
        ("education", {"Compulsory": "cdef", "College": "a", "University": "b"}),
    ],
)
def test_groups_that_exclude_each_other_are_added_without_a_word(read, heading, groups):
    found = read(by(heading, groups))
    assert found.total() == total(deaths, *WHOLE) and not found.notes("possible_total")


def test_either_remedy_settles_it(read):
    text = by("group", {"Examplia": WHOLE, "Farmers": "a", "Sailors": "b"})
    as_total = read(text, codes={"group": {"Examplia": "Total"}})
    assert as_total.total() == total(deaths, *WHOLE) and not as_total.notes("possible_total")
    as_group = read(text, columns={"subgroup": "group"})
    assert as_group.total() == total(deaths, *WHOLE, *"ab") and not as_group.notes("possible_total")
