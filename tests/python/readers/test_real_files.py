"""Every reference file gives its publisher's figure, or says what it lacks."""

from fnmatch import fnmatch

import pytest

from mortalis.readers import loading
from mortalis.readers.base import Load

# Deaths of all causes in one year, or people where the file has no deaths.
FIGURES = {
    "hmd/AUS_NT*/Deaths_5x1*": {2016: 1_076},
    "hmd/BEL*/Deaths*": {2020: 126_896},
    "hmd/DNK_2022*/Deaths*": {2021: 57_152},
    "hmd/DNK_2024*/Deaths*": {2023: 58_384},
    "hmd/ESP_2020*/Exposures*": {2018: 46_793_921},
    "hmd/ESP_2022*/Deaths*": {2020: 492_447},
    "hmd/EST*/Deaths*": {2019: 15_401},
    "hmd/FRATNP_2022*/Deaths*": {2020: 654_599},
    "hmd/GBRTENW_2022*/Deaths*": {2020: 607_922},
    "hmd/GBR_NP*/Deaths*": {2020: 689_629},
    "hmd/JPN*/Deaths*": {2020: 1_372_755},
    "hmd/NOR_2021*/Deaths*": {2020: 40_611},
    "hmd/NOR_2024*/Deaths*": {2023: 43_803},
    "hmd/POL*/Deaths*": {2019: 409_709},
    "hmd/PRT_2017*/Exposures*": {2015: 10_357_269},
    "hmd/PRT_2022*/Deaths*": {2021: 124_802},
    "hmd/RUS*/Deaths*": {2014: 1_878_039},
    "hmd/SWE_2022*/Deaths*": {2021: 91_958},
    "hmd/USA_2022*/Deaths*": {2020: 3_383_729},
    "hmd/no_title_line/*": {("ISL", 2022): 2_693},
    "who/morticd10_part6*": {("FRA", 2022): 656_374, ("BRA", 2021): 1_832_649},
    "who/nordic*/MortIcd7*": {("SWE", 1960): 75_093},
    "who/nordic*/Morticd8*": {("SWE", 1980): 91_795},
    "who/nordic*/Morticd9*": {("SWE", 1990): 95_142},
    "who/nordic*/Morticd10*": {("SWE", 2015): 91_002, ("DNK", 2014): 50_993},
    "hcd/USA_d_*": {2018: 2_839_205},
    "hcd/RUS_d_*": {2014: 1_878_035},
    "hcd/JPN_d_*": {2016: 1_307_748},
    "hcd/FRATNP_d_*": {("FRA", 2015): 581_770},
    "hcd/POL_d_*": {2014: 376_467},
    "hcd/EST_d_*": {2012: 15_450},
    "ine_portugal/deaths*": {2019: 111_813, 2021: 124_830},
    "ine_portugal/population*": {2019: 10_375_395},
    "ons/icd7*": {("GBRTENW", 1958): 526_843},
    "ons/icd9*": {("GBRTENW", 1979): 593_019},
    "cdc_wonder/cmf_1968*": {("USA", 1968): 1_930_082},
    "cdc_wonder/cmf_1979*all_causes*": {1998: 2_337_256},
    "cdc_wonder/cmf_1979*external*": {1998: 150_445},
    "cdc_wonder/*leading_causes*": {2020: 44_968},
    "ined/*counts*": {("male", 1999): 274_763},
    "eurostat/hlth_cd_aro*": {("FRA", 2019): 612_597},
    "datasus/tabnet*": {2000: 508},
    "ses/england_imd_by_cause/deaths*": {2015: 495_309},
    "ses/england_imd_by_cause/pops*": {2015: 54_786_327},
    "ses/england_imd_single_age/mort*": {2016: 157_201},
    "national/england*": {2011: 234_229},
    "national/sweden*deaths*": {2020: 98_124},
}
# Files whose only figure is their number of rows.
ROWS = {
    "who/mort_pop*": 10_210,
    "hcd/USA_e*": 120,
    "hcd/USA_m*": 2_040,
    "hcd/RUS_m*": 2_550,
    "hcd/JPN_m*": 1_122,
    "hcd/FRATNP_m*": 816,
    "ons/popln*": 3_642,
    "ons/populations*": 608,
    "ined/*rates*": 98_325,
    "eurostat/hlth_cd_anr*": 27_000,
    "datasus/sim*": 96_161,
    "ses/england_imd_single_age/pop*": 320,
    "national/sweden*population*": 10_504,
}
LACKS = {
    "hmd/*/?ltcoh*": "calendar years",
    "hmd/*/Births*": "deaths and exposures",
    "hmd/*/c*": "calendar years",
    "who/mort_availability*": "deaths and population",
    "who/mort_country_codes*": "deaths and population",
    "who/mort_notes*": "deaths and population",
    "cdc_wonder/*pooled*": "calendar years",
    "eurostat/hlth_cd_asdr2*": "counts: it holds rates",
}
FOLDERS = ["hmd", "who", "hcd", "ine_portugal", "ons", "cdc_wonder", "ined", "eurostat", "datasus"]
FOLDERS += ["ses", "national"]
TOTALS = """
    select population, sex, year, coalesce(sum(value) filter (cause is null), sum(value))
    from raw.counts
    where measure = 'deaths' or not exists (from raw.counts where measure = 'deaths')
    group by all
"""


def entry(table, name):
    return next((value for pattern, value in table.items() if fnmatch(name, pattern)), None)


def test_no_folder_is_left_out(reference):
    folders = {path.name for path in (reference / "data").iterdir() if path.is_dir()}
    assert folders - {"icd", "person_level"} == set(FOLDERS)


@pytest.mark.parametrize("folder", FOLDERS)
def test_each_file_gives_its_figure_or_says_what_it_lacks(reference, raw, tmp_path, folder):
    paths = sorted(path for path in (reference / "data" / folder).rglob("*") if path.is_file())
    for path in paths:
        name = path.relative_to(reference / "data").as_posix()
        [file] = loading.read(Load(raw, {}, tmp_path), [path], keep_going=True)
        if name == "ined/cod_names.csv":
            assert "needs the columns year, age, deaths and exposure" in file.failure
            continue
        assert file.failure is None
        if name.startswith("ses/france_insee"):  # life tables by twentieth of income, and of all
            assert raw.sql("select count(distinct subgroup) from raw.counts").fetchall() == [(21,)]
            assert not any(note.check_name == "life_table_mismatch" for note in file.notes)
        elif lack := entry(LACKS, name):
            assert lack in file.lacking, name
        elif figures := entry(FIGURES, name):
            totals = raw.sql(TOTALS).fetchall()
            for key, figure in figures.items():
                wanted = set(key) if isinstance(key, tuple) else {key}
                total = sum(value or 0 for *keys, value in totals if wanted <= set(keys))
                assert total == pytest.approx(figure, abs=0.6), name
        elif rows := entry(ROWS, name):
            assert file.row_count == rows, name
        else:  # HMD's other files have a row for each year and age
            years, ages = raw.sql(
                "select count(distinct year), count(distinct age) from raw.counts"
            ).fetchall()[0]
            assert (file.format, ages) == ("hmd", 24 if "5x1" in name else 111), name
            assert file.row_count >= years * ages, name


def test_defects_of_a_transcription_are_reported(reference, raw, tmp_path):
    [file] = loading.read(Load(raw, {}, tmp_path), list(reference.glob("data/ined/*counts*")))
    assert any("totals over sexes differ" in note.message for note in file.notes)
