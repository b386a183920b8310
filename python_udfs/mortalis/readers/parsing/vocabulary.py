"""The words that people use for our columns, in their normal form."""

import functools
import re
import unicodedata

SYNONYMS = {
    role: tuple(unicodedata.normalize("NFKD", names).split())
    for role, names in {
        "year": """year yr calendar_year data_year year_of_death death_year registration_year
            time_period period time years ano annee an jahr anno jaar ar aar vuosi rok periodo
            ano_do_obito ref_date reference_period tid perioden aasta ev leto metai gads
            berichtsjahr sterbejahr ani perioade ετοσ год""",
        "month": "month month_of_death mon monat mois mes mese maand manad maned",
        "week": "week iso_week week_number weeknum woche kalenderwoche semaine semana vecka uge",
        "quarter": "quarter qtr quartal trimestre kvartal kwartaal",
        "date": "date day week_ending week_ending_date week_starting datum fecha",
        "age": """age age_group agegroup age_band ageband age_class agegrp age_grp agegp age_cat
            age_category age_range age_interval age_start age_from start_age age_lower age_years
            age_in_years age_at_death age_label age_name ages x edad idade alter altersgruppe eta
            alder leeftijd ika wiek faixa_etaria grupo_etario grupo_de_edad groupe_d_age
            altersjahre aldur vanus vek kor starost amzius vecums varsta ηλικια возраст
            年齢 年齢階級 연령 연령별""",
        "age_width": "age_width width age_span agegrpspan interval_width age_int ageint",
        "age_end": "age_end age_to end_age age_upper",
        "sex": """sex gender sex_name sexe sexo geschlecht sesso kon kjonn geslacht sukupuoli
            plec kyn sugu pohlavi spol lytis dzimums φυλο пол""",
        "population": """population country country_code country_name popname iso3 iso3c iso
            iso_code iso2 cntry geo nation location location_name entity pais pays land
            country_or_area""",
        "subgroup": "subgroup sub_group",
        "cause": """cause cause_of_death cod cause_code icd icd_code icdcode underlying_cause
            icd10 icd_10 icd10_code icd_10_code icd11 icd_11 icd9 icd_9 icd8 icd_8 icd7 icd_7
            cause_name cause_group causes causa cid cid10 cid_10 todesursache cause_de_deces
            causes_of_death underlying_cause_of_death causa_de_muerte causa_di_morte todesursachen
            doodsoorzaak doodsoorzaken dodsorsak dodsarsag dodsarsak kuolemansyy""",
        "icd_revision": "icd_revision revision icd_version icd_rev",
        "measure": "measure measure_name variable indicator statistic series type",
        "unit": "unit units uom metric metric_name unit_of_measure einheit unite unidad",
        "value": """value values val obs_value count counts number n valor valeur wert anzahl
            valore antal antall aantal nombre numero hodnota valoare wartosc indhold
            osservazione freq""",
        "deaths": """deaths death dx d dxt ndths dths dth n_deaths death_count death_counts
            deaths_count number_of_deaths no_of_deaths num_deaths total_deaths dead mort morts
            deces obitos mortes muertes defunciones todesfalle gestorbene sterbefalle decessi
            morti doda dode zgony dodsfall dodsfald overledenen sterfte kuolleet danir
            surmad surnud zemreli umrli halalozasok mirusieji fallecidos fallecimientos decedes
            decedati θανατοι умершие 死亡数 死亡者数 사망자수 사망자""",
        "exposure": """exposure exposures exposure_to_risk exposed_to_risk central_exposure expo
            expos exp ext e person_years personyears person_years_at_risk pyears pyrs py pys
            risk_time exposition exposicao exposicion""",
        "mid_year": """mid_year pop pops popn popln population populations population_size
            population_count pop_size popest popestimate mid_year_population midyear_population
            mid_year_pop mean_population average_population nx residents inhabitants populacao
            poblacion bevolkerung einwohner popolazione befolkning folkmangd bevolking ludnosc
            folketal folkemengde medelfolkmangd bevolkerungsstand wohnbevolkerung vaesto vakiluku
            mannfjoldi rahvaarv obyvatel prebivalstvo nepesseg populatia residenti
            πληθυσμοσ население 人口 総人口 인구 총인구""",
        "january_1": """january_1 jan_1 jan1 pop_jan1 pop_jan_1 population_january_1
            population_1_january population_on_1_january population_jan_1 population_jan1""",
        "december_31": """december_31 dec_31 dec31 pop_dec31 pop_dec_31 population_december_31
            population_31_december population_dec_31 year_end_population""",
        "death_rate": """death_rate death_rates mx nmx mxt rate rates mortality_rate mortality_rates
            sterberate sterbeziffer tasa_de_mortalidad taux_de_mortalite""",
    }.items()
}
MEASURES = ("deaths", "exposure", "january_1", "december_31", "mid_year", "death_rate")
_PERSONAL = """person_id birth birth_date birthdate date_of_birth dob entry enter entry_date exit
    exit_date died event death_date date_of_death income wealth"""
# The names by which a header is told from a title.
KNOWN = {name for names in SYNONYMS.values() for name in names if len(name) > 1}
KNOWN -= {"day", "mon", "freq", "date", "unit", "units"}
KNOWN.update(_PERSONAL.split())
# Letters that carry no separate accent, and the marks of footnotes.
_UNACCENTED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "æ": "ae", "\u0131": "i"})
_UNACCENTED |= dict.fromkeys(map(ord, "⁰¹²³⁴⁵⁶⁷⁸⁹†‡"), "")


@functools.lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """`text` in lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_UNACCENTED))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).strip()


@functools.lru_cache(maxsize=4096)
def normal(text: str) -> str:
    """`text` as plain words joined by underscores: 'Age  Group' is age_group."""
    return "_".join(re.findall(r"[^\W_]+", plain(text)))


def measures_named(text: str) -> list[str]:
    """The measures that a title or a file's name mentions."""
    words = "_" + normal(re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", text)) + "_"
    found = []
    for measure in ("death_rate", "january_1", "december_31", "deaths", "exposure", "mid_year"):
        for name in sorted(SYNONYMS[measure], key=len, reverse=True):
            if len(name) > 1 and f"_{name}_" in words:
                words = words.replace(f"_{name}_", "_")
                found.append(measure)
    return list(dict.fromkeys(found))
