"""Nothing is added that should not be, whatever it is called."""

import io

import pytest
import xlsxwriter

from mortalis.errors import MortalisError
from readers.simulated import AGES, by, deaths, people, rate, table, total


@pytest.mark.parametrize(
    ("groups", "kept"),
    [
        ({"Examplia": "ab", "A": "a", "B": "b"}, "AB"),
        ({"X": "abcd", "N": "ab", "A": "a", "B": "b", "S": "cd", "C": "c", "D": "d"}, "ABCD"),
        ({"A": "a", "N": "ac", "B": "b", "C": "c", "D": "d"}, "ABCD"),
        ({"Total": "abc", "N": "ab", "A": "a", "B": "b", "C": "c", "only C": "c"}, "ABC"),
        ({"X": "abcdef", "U": "ace", "R": "bdf", "A": "ab", "B": "cd", "C": "ef"}, "ABC"),
        ({"A": "a", "B": "b", "C": "c"}, "ABC"),
        ({"Total": "abc", "A": "a"}, ["A", "rest"]),
        ({"Total": "abc", "A": "ab", "B": "bc"}, ["all"]),
        ({"A": "a", "B": "b", "Deutschland": "abcd"}, ["A", "B", "rest"]),
        ({"00 Riket X": "abcd", "01 A": "a"}, ["01 A", "rest"]),
        ({"AT": "abcde", "AT1": "abc", "AT11": "a", "AT12": "b"}, ["AT1", "rest"]),
        ({"A": "ab", "B": "cd", "of which: young": "c"}, "AB"),
        ({"U": "ace", "R": "bdf", "A": "ab", "B": "cd", "C": "ef"}, "ABC"),
        ({"Georgia": "abc", "Alabama": "d"}, ["Alabama", "Georgia"]),
        ({"Norway": "abc", "Abroad": "d"}, ["Abroad", "Norway"]),
        ({"England": "abc", "Wales": "d"}, ["England", "Wales"]),
        ({"US born": "abc", "US immigrants": "d"}, ["US born", "US immigrants"]),
    ],
    ids=[
        "nation",
        "nested",
        "scattered",
        "twin",
        "two ways",
        "none",
        "some",
        "overlapping",
        "country and some",
        "zero code",
        "nested codes",
        "of which",
        "two ways and no total",
        "a state",
        "origins",
        "two countries",
        "no codes",
    ],
)
def test_subgroups_hold_each_death_once(read, groups, kept):
    found = read(by("region", groups))
    everyone = set("".join(groups.values()))
    assert found.rows("subgroup") == list(kept)
    assert (found.total(), found.total("exposure")) == (
        total(deaths, *everyone),
        total(people, *everyone),
    )
    assert not found.unexplained()


def test_the_search_for_totals_can_be_turned_off(read):
    found = read(by("region", {"A": "a", "B": "b", "C": "ab"}), find_totals=False)
    assert found.rows("subgroup") == ["A", "B", "C"]


def test_a_cause_that_sums_the_others_is_all_causes(read):
    found = read(by("cause", {"1": "abc", "2": "ab", "3": "a", "4": "b", "5": "c"}))
    assert found.rows("cause", "cause is not null") == ["3", "4", "5"]
    assert found.total(where="cause is null") == total(deaths, *"abc")
    assert found.total(where="cause is not null") == total(deaths, *"abc")


def test_causes_may_head_the_columns_beside_all_causes(read):
    found = read("Year,Age,Population,All causes,Cancer,Other\n2019,0+,900,9,3,6\n")
    assert set(found.deaths("cause")) == {(None, 9), ("Cancer", 3), ("Other", 6)}


def test_cancer_that_sums_its_sites_is_not_all_causes(read):
    found = read(by("cause", {"Cancer": "ab", "Lung": "a", "Other sites": "b"}))
    assert [row[0] for row in found.deaths("cause", "age = 0")] == ["Lung", "Other sites"]


def test_fixed_shares_of_named_causes_are_no_total(read):
    shares = {"heart disease": 5, "cancer": 3, "other": 2}
    rows = [lambda a, c=c, s=s: (2019, a, c, s * deaths(a)) for c, s in shares.items()]
    assert set(read(table("year,age,cause,deaths", rows)).rows("cause")) == set(shares)


def test_two_columns_with_totals_make_one_subgroup(read):
    parts = {("Total", "Total"): "abcd", ("N", "Total"): "ab", ("S", "Total"): "cd"}
    parts |= {("Total", "wed"): "ac", ("Total", "single"): "bd"}
    parts |= {("N", "wed"): "a", ("N", "single"): "b", ("S", "wed"): "c", ("S", "single"): "d"}
    rows = [
        lambda age, keys=keys, own=own: (2019, age, *keys, sum(deaths(age, g) for g in own))
        for keys, own in parts.items()
    ]
    found = read(table("year,age,area,status,deaths", rows))
    assert found.rows("subgroup") == ["N / single", "N / wed", "S / single", "S / wed"]
    assert found.ledger() == {"held": 4 * found.total(), "total": 3 * total(deaths, *"abcd")}


def test_a_sex_that_sums_the_others_is_both(read):
    assert read(by("sex", {"0": "ab", "1": "a", "2": "b"})).total() == total(deaths, *"ab")
    with pytest.raises(MortalisError, match="the sex 1 equals the sum of 2 and 3"):
        read(by("sex", {"1": "ab", "2": "a", "3": "b"}))


@pytest.mark.parametrize(
    "figures",
    [
        {"Deaths,Number": deaths, "Deaths,Rate": lambda a: 1e5 * rate(a), "YLLs,Number": people},
        {"Deaths,Antal": deaths, "Deaths,Per 1000": lambda a: 1e3 * rate(a), "Deaths,%": len},
        {"Deaths,x": deaths, "Death rate per 100000,x": lambda a: 1e5 * rate(a)},
    ],
)
def test_measures_and_units_are_never_subgroups(read, figures):
    rows = [lambda age, k=k, f=f: (2019, age, k, f(age)) for k, f in figures.items()]
    found = read(table("year,age,what,how,val", rows))
    assert found.rows("subgroup") == ["all"]
    assert found.total() == total(deaths)
    assert found.total("death_rate", "age = 70") == pytest.approx(rate("70-74"))


@pytest.mark.parametrize(
    ("heading", "second"),
    [("liik", lambda age: rate(age) * 1e3), ("tieto", people), ("variant", deaths)],
)
def test_figures_that_may_not_be_added_stop_with_their_config(read, heading, second):
    rows = [lambda age: (2019, age, "a", deaths(age)), lambda age: (2019, age, "b", second(age))]
    text = table(f"year,age,{heading},deaths", rows)
    with pytest.raises(MortalisError, match=r"(?s)cannot be added.*where"):
        read(text)
    assert read(text, where={heading: "a"}).total() == total(deaths)


@pytest.mark.parametrize(
    "groups",
    [
        ["Bottom 50%", "Top 1%"],
        ["Lower", "Middle", "Upper"],
        ["Basic rate", "Higher rate", "No tax"],
        ["With migration background", "Without migration background"],
        ["Diabetes", "No diabetes"],
        ["General population", "Prison population"],
        ["Norway", "Sweden"],
    ],
)
def test_groups_that_sound_like_units_or_causes_are_subgroups(read, groups):
    found = read(by("grouping", dict(zip(groups, "abc", strict=False))))
    assert found.rows("subgroup") == groups
    assert found.total() == total(deaths, *"abc"[: len(groups)])


def test_head_counts_of_triangles_are_not_added(read):
    rows = [lambda age, t=t: (2019, age, t, deaths(age), people(age, t)) for t in "LU"]
    text = table("year,age,lexis,deaths,population", rows)
    with pytest.raises(MortalisError, match=r"once for each year and age\.$"):
        read(text, format="counts")
    with pytest.raises(MortalisError, match="count the same people more than once"):
        read(text, format="counts", sum_duplicates=True)


@pytest.mark.parametrize(
    ("top", "share", "cause"),
    [
        ("year,age,pop,opioid_deaths", 1, "opioid"),
        ("year,age,pop,deaths_sids", 0.01, "sids"),
        ("year,age,pop,deaths_obs", 1, None),
        ("Deaths from lung cancer by age\nyear,age,pop,deaths", 1, "lung cancer"),
    ],
)
def test_a_heading_that_names_one_cause_is_one_cause(read, top, share, cause):
    found = read(table(top, [lambda age: (2019, age, people(age), round(share * deaths(age)))]))
    assert found.rows("cause", "measure = 'deaths'") == [cause]


def test_labels_that_differ_in_case_or_spacing_are_one(read):
    found = read(
        {
            "a.csv": "population,subgroup,year,age,deaths\nMy Fund,Blue,2000,0,1\n"
            "MY FUND,blue,2000,1+,2\n",
            "b.csv": "population,subgroup,year,age,exposure\nmyfund,BLUE,2000,0+,90\n",
        }
    )
    assert found.rows("population, subgroup") == [("My Fund", "Blue")]


def test_deaths_join_only_a_population_that_has_none(read):
    lone = "year,age,deaths\n2000,0+,7\n"
    whole = "population,year,age,deaths,exposure\nA,2000,0+,1,90\n"
    assert read({"a.csv": whole, "b.csv": lone}).deaths("population") == [("A", 1), ("b", 7)]
    half = "population,year,age,exposure\nA,2000,0+,90\n"
    assert read({"a.csv": half, "b.csv": lone}).deaths("population") == [("A", 7)]


@pytest.mark.parametrize(
    ("heading", "groups"),
    [
        ("region", {"Examplia": "abcd", "A": "a", "B": "b"}),
        ("region", {"Examplia": "abcdefgh", "Hillshire": "a"}),
        ("unit_x", {"Bayern": "a", "Hessen": "b", "Bund": "abcd"}),
    ],
)
def test_an_area_that_may_hold_the_others_stops_with_its_config(read, heading, groups):
    text, whole = by(heading, groups), max(groups, key=lambda name: len(groups[name]))
    with pytest.raises(MortalisError, match=f"(?s)may hold them.*codes:.*{whole}: Total"):
        read(text)
    assert read(text, codes={heading: {whole: "Total"}}).total() == total(deaths, *groups[whole])
    assert read(text, find_totals=False).total() == total(deaths, *"".join(groups.values()))


def test_the_title_or_capitals_show_which_area_is_the_whole(read):
    titled = "Deaths in Examplia\n" + by("region", {"Examplia": "abcd", "Ay": "a", "Bee": "b"})
    assert read(titled).total() == total(deaths, *"abcd")
    assert read(by("region", {"EXAMPLIA": "abcd", "Ay": "a"})).total() == total(deaths, *"abcd")


@pytest.mark.parametrize(
    "names",
    [("North", "Hills", "Lakes"), ("Zone 1", "Zone 2", "Zone 3"), ("Wien", "Tirol", "Kärnten")],
)
def test_a_large_area_of_the_same_kind_as_the_others_is_added(read, names):
    found = read(by("region", dict(zip(names, ("abcd", "e", "f"), strict=True))))
    assert found.total() == total(deaths, *"abcdef")


@pytest.mark.parametrize(
    ("groups", "kept"),
    [
        ({"Examplia": "ab", "A": "a", "B": "b"}, [("Examplia", "A"), ("Examplia", "B")]),
        ({"X": "abcd", "N": "ab", "S": "cd", "A": "a", "B": "b", "C": "c", "D": "d"},
         [("X", part) for part in "ABCD"]),
        ({"Norway": "abc", "Oslo": "a"}, [("NOR", "Oslo"), ("NOR", "rest")]),
        ({"Both": "ab", "Norway": "a", "Sweden": "b"}, [("NOR", "all"), ("SWE", "all")]),
        ({"Sweden": "abc", "Norway": "d"}, [("NOR", "all"), ("SWE", "all")]),
    ],
    ids=["nation", "nested", "some regions", "group of countries", "two countries"],
)  # fmt: skip
def test_a_sum_over_populations_counts_each_death_once(read, groups, kept):
    found, everyone = read(by("location", groups)), set("".join(groups.values()))
    assert found.rows("population, subgroup") == kept
    assert found.total() == total(deaths, *everyone)
    assert found.total("exposure") == total(people, *everyone)
    assert not found.unexplained()


def by_area(count, heading, groups, more=lambda age: 0):
    """One measure, where the first group, which is the total, has `more` besides."""
    rows = [
        lambda a, k=k, g=g: (2019, a, k, sum(count(a, x) for x in g) + more(a) * (len(g) > 1))
        for k, g in groups.items()
    ]
    return table(f"year,age,{heading}", rows)


def test_a_whole_among_the_populations_is_the_whole_in_its_other_files_too(read):
    groups = {"Examplia": "ab", "A": "a", "B": "b"}
    files = {"d.csv": by_area(deaths, "location,deaths", groups).replace("Examplia", "EXAMPLIA", 1)}
    found = read(files | {"p.csv": by_area(people, "location,exposure", {"A": "a", "B": "b"})})
    assert found.rows("population, subgroup") == [("Examplia", "A"), ("Examplia", "B")]
    found = read(files | {"p.csv": by_area(people, "location,exposure", {"Examplia": "ab"})})
    assert found.rows("population, subgroup") == [("Examplia", "all")]
    assert found.total() == total(deaths, *"ab")
    assert read(files, find_totals=False).rows("population") == ["A", "B", "Examplia"]


def test_populations_that_are_multiples_of_one_another_stay_apart(read):
    rows = [lambda a, k=k: (2019, a, f"P{k}", k * deaths(a), k * people(a)) for k in (1, 2, 3)]
    assert len(read(table("year,age,location,deaths,exposure", rows)).rows("population")) == 3


@pytest.mark.parametrize("stated", [False, True])
def test_deaths_of_unknown_region_are_shared_among_the_regions(read, stated):
    def unknown(age):
        return 1 + deaths(age) // 50

    regions = {"A": "a", "B": "b"}
    text = by_area(deaths, "region,deaths", {"Total": "ab", **regions}, unknown)
    if stated:
        text += "".join(f"2019,{age},Not stated,{unknown(age)}\n" for age in AGES)
    everyone = total(deaths, *"ab") + sum(map(unknown, AGES))
    assert read(text).total() == everyone
    found = read({"d.csv": text, "p.csv": by_area(people, "region,exposure", regions)})
    assert found.rows("subgroup") == ["A", "B"]
    assert found.total() == pytest.approx(everyone)
    in_a, in_b = deaths("90+", "a"), deaths("90+", "b")
    assert found.total(where="age = 90 and subgroup = 'A'") == pytest.approx(
        in_a * (1 + unknown("90+") / (in_a + in_b))
    )
    assert not found.unexplained()


def test_a_small_region_that_only_the_totals_hold_keeps_its_own_deaths(read):
    groups = {"Total": "ab", "A": "a", "B": "b"}
    found = read(
        {
            "d.csv": by_area(deaths, "region,deaths", groups, lambda age: deaths(age) // 30),
            "p.csv": by_area(people, "region,exposure", groups, lambda age: people(age) // 30),
        }
    )
    assert found.total(where="subgroup = 'A'") == total(deaths, "a")
    assert found.total(where="subgroup = 'rest'") == sum(deaths(age) // 30 for age in AGES)


@pytest.mark.parametrize(
    ("heading", "kinds", "fraction"),
    [
        ("place", {"Home": "a", "Hospital": "b", "Hospice": "c"}, 3),
        ("place of death", {"Home": "a", "Hospital": "b"}, 1),
        ("place", {"Total": "ab", "Home": "a", "Hospital": "b"}, 1),
    ],
    ids=["low rates", "heading", "total"],
)
def test_kinds_of_death_among_the_same_people_stop_with_their_config(
    read, heading, kinds, fraction
):
    rows = [
        lambda a, k=k, g=g: (2019, a, k, sum(deaths(a, x) // fraction for x in g), 2 * people(a))
        for k, g in kinds.items()
    ]
    text = table(f"year,age,{heading},deaths,population", rows)
    with pytest.raises(MortalisError, match=f"(?s)kinds of death.*cause: {heading}"):
        read(text)
    assert read(text, columns={"cause": heading}).total("mid_year") == 2 * total(people)


def test_groups_of_one_size_with_the_rates_of_all_causes_are_groups(read):
    rows = [lambda a, k=k: (2019, a, k, deaths(a, k), people(a)) for k in ("low", "high")]
    found = read(table("year,age,education,deaths,population", rows))
    assert found.rows("subgroup") == ["high", "low"]
    assert "same denominator" in found.notes("alike_subgroups")


def test_two_versions_of_the_same_deaths_are_not_added(read):
    shares = {"Provisional": 0.9, "Final": 1}
    rows = [lambda a, k=k, s=s: (2019, a, k, round(s * deaths(a))) for k, s in shares.items()]
    text = table("year,age,status,deaths", rows)
    with pytest.raises(MortalisError, match=r"(?s)two versions.*where"):
        read(text)
    assert read(text, where={"status": "Final"}).total() == total(deaths)


def workbook(**counts):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, count in counts.items():
            sheet = book.add_worksheet(name)
            rows = ([2019, age, count(age)] for age in AGES)
            for at, row in enumerate([["year", "age", "deaths"], *rows]):
                sheet.write_row(at, 0, row)
    return content.getvalue()


def test_sheets_that_repeat_each_other_are_not_added(read):
    revised = {"May": deaths, "June": lambda age: deaths(age) + 1}
    assert read(workbook(Data=deaths, Again=deaths), "a.xlsx").total() == total(deaths)
    with pytest.raises(MortalisError, match=r"(?s)two versions.*sheet:"):
        read(workbook(**revised), "a.xlsx")
    both = read(workbook(**revised), "a.xlsx", sheet=["May", "June"])
    assert both.rows("subgroup") == ["June", "May"]


@pytest.mark.parametrize("regions", [{"Oslo": "a", "Viken": "bc"}, {"Oslo": "a"}])
def test_a_countrys_sheet_is_the_total_of_its_regions_sheets(read, regions):
    sheets = {"Norway": "abc", **regions}
    counts = {k: lambda a, g=g: sum(deaths(a, x) for x in g) for k, g in sheets.items()}
    found = read(workbook(**counts), "a.xlsx")
    assert (len(found.rows("population")), found.total()) == (1, total(deaths, *"abc"))


def of_one_population(**groups):
    return {f"{name}.csv": by("subgroup", own) for name, own in groups.items()}


def test_subgroups_in_one_file_do_not_replace_a_larger_total_in_another(read):
    files = of_one_population(some={"A": "a"}, whole={"all": "abc"})
    found = read(files, constants={"population": "P"})
    assert found.total(where="subgroup != 'all'") == total(deaths, *"abc")
    assert found.total("exposure", "subgroup != 'all'") == total(people, *"abc")
    assert not found.unexplained()


def test_two_files_that_divide_the_same_deaths_are_not_added(read):
    files = of_one_population(one={"N": "ab", "S": "cd"}, two={"low": "ac", "high": "bd"})
    with pytest.raises(MortalisError, match="divide the same deaths"):
        read(files, constants={"population": "P"})


def test_regions_with_a_total_are_added_to_meet_a_national_population(read):
    groups = {"Total": "ab", "A": "a", "B": "b"}
    rows = [
        lambda a, k=k, g=g: (2019, a, k, sum(deaths(a, x) for x in g)) for k, g in groups.items()
    ]
    nation = table("year,age,population", [lambda age: (2019, age, people(age))])
    found = read({"deaths.csv": table("year,age,region,deaths", rows), "population.csv": nation})
    assert (found.rows("subgroup"), found.total()) == (["all"], total(deaths, *"ab"))


@pytest.mark.parametrize(
    ("excess", "unknown"), [(lambda age: 1, 19), (lambda age: len(age) - 4, None)]
)
def test_a_total_above_both_sexes_holds_those_of_unknown_sex(read, excess, unknown):
    """Unless it is as often below them, as rounding leaves it."""
    rows = [lambda age: (2019, age, deaths(age), deaths(age), 2 * deaths(age) + excess(age))]
    found = read(table("year,age,deaths female,deaths male,deaths total", rows))
    assert found.total(where="sex = 'unknown'") == unknown
    assert not found.unexplained()


def test_a_column_of_rates_is_no_cause(read):
    rows = [lambda age: (2019, age, deaths(age), round(1000 * rate(age), 4))]
    found = read(table("year,age,Overledenen (aantal),Overledenen relatief (per 1 000)", rows))
    assert found.total() == total(deaths)
    assert found.rows("cause") == [None]


@pytest.mark.parametrize("heading", ["cumulative deaths", "deaths"])
def test_running_totals_are_not_added(read, heading):
    rows = [lambda age, m=m: (2019, m, age, m * deaths(age)) for m in range(1, 13)]
    found = read(table(f"year,month,age,{heading}", rows))
    assert found.total() == 12 * total(deaths)
    assert "running totals" in found.notes("running_totals")


@pytest.mark.parametrize(
    ("heading", "count"),
    [
        ("Population (millions)", 2e6),
        ("Population 1 000 persons", 2e3),
        ("Ludność (w tys.)", 2e3),
        ("人口 (千人)", 2e3),
        ("人口 (万人)", 2e4),
    ],
)
def test_a_heading_may_give_a_multiple(read, heading, count):
    assert read(f"year,age,deaths,{heading}\n2019,0+,9,2\n").total("mid_year") == count


def test_rows_among_the_ages_that_are_no_further_deaths_are_left_out(read):
    text = (
        "Deaths 2019,,\nAge,Men,Women\nStillbirths,9,9\n0-4,5,4\nof which under 1,3,2\n5+,50,40\n"
    )
    assert read(text).total() == 99


@pytest.mark.parametrize(
    "text",
    [
        "year,age,deaths\n2019,0-4,7\n2019,5-9,<5\n2019,10+,900\n",
        "Deaths 2019,,,\nSex,0-4,5-9,10+\nMen,4,<5,500\nWomen,3,< 5,400\n",
        "Deaths,,,\n,2019,,\n,0-4,5-9,10+\nMen,4,<5,500\nWomen,3,<5,400\n",
    ],
)
def test_a_count_below_a_limit_is_missing(read, text):
    found = read(text)
    assert (found.total(), found.rows("age", "value is null")) == (907, [5])
    assert "'<5'" in found.notes("suppressed_counts")
