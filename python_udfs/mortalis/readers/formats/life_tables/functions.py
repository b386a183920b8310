"""Finds the functions of a life table: in the headings, or in a column that names them."""

import functools
import itertools
import re

from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.vocabulary import normal

_SYMBOL = re.compile(r"(?:^|[\s_.(\[])n?([mqlLdeTapSMQDE])(?:_?x|\((?:x|x, ?n)\))(?![^\W_])")
_SYMBOLS = {"M": "m", "Q": "q", "D": "d", "E": "e", "a": "other", "p": "other", "S": "other"}
# In the order in which they are tried. `other` is any further measure, and so is no key.
_WORDS = {
    "other": r"margin|marge|error|confidence|lower|upper|surviving|de_survie|supervivencia"
    r"|uberlebenswahr|survival_(prob|ratio)|promedio|average_number|^[sm]_?e_",
    "e": r"(life_)?expectancy|expectation_of_life|esperance_de_vie|esperanza_de_vida"
    r"|lebenserwartung"
    r"|esperanca_de_vida|expectativa_de_vida|speranza_di_vita|livslangd|levealder|levetid"
    r"|levensverwachting|elinajanodote",
    "q": r"probabilit\w+_(of_dying|of_death|de_deces|de_mortalite|di_morte)|death_probabilit"
    r"|quotients?_de_mortalite|sterbe_?wahrscheinlichkeit|(riesgo|probabilidad\w*)_de_(muerte|morte)"
    r"|quociente_de_mortalidade|dodsrisk|dodssannsynlighet|dodshyppighed|sterftekans|kuolemanvaara"
    r"|prawdopodobienstwo_zgonu",
    "l": r"survivors|number_(alive|living)|survie|survivants|uberlebende|supervivientes"
    r"|sobreviventes|sopravviventi|kvarlevande|overlevende|levenden|elossa",
    "L": r"years_lived|stationary_pop|poblacion_estacionaria|anni_vissuti|durchlebte",
    "m": r"death_rates?|mortality_rates?|tasas?_de_mortalidad|taux_de_mortalite|sterberate"
    r"|taxas?_(central_)?de_mortalidade",
    "d": r"(^|_)(deaths|dying|deces|defunciones|gestorbene|obitos|decessi|doda|dode)(_|$)",
}
_TITLE = re.compile(
    r"life_?tables?|tables?_de_mortalite|sterbetafel|tabuas?_(completas?_)?de_mortalidade"
    r"|tablas?_de_(mortalidad|vida)|tavol[ae]_di_mortalita|livslangdstabell|dodelighe[td]s?ta"
)
_LONGEST_LIFE = 150


@functools.lru_cache(maxsize=4096)
def function_of(text: str) -> str | None:
    """The letter (m, q, l, L, d, T or e) of the function that a heading or label names."""
    name = normal(re.sub(r"(?<=[a-zäöü])-\s*(?=[a-zäöü])", "", text))  # words broken over lines
    if re.search(_WORDS["other"], name) and not _SYMBOL.search(text.replace("m.e.(", "")):
        return "other"
    if symbol := _SYMBOL.search(text) or re.search(r"^n?([mqlde])x$", name):
        return _SYMBOLS.get(symbol[1], symbol[1])
    return next((letter for letter, words in _WORDS.items() if re.search(words, name)), None)


def in_headings(table: Table) -> dict[str, str]:
    """The function of each column whose heading names one."""
    found = {name: function_of(table.labels[name]) for name in table.positions}
    below = (row.cells for row in table.grid.head if row.line > table.header_line and row.filled)
    for cells in itertools.islice(below, 2):  # a row of symbols may stand under one of words
        texts = {name: cells[at] for name, at in table.positions.items() if at < len(cells)}
        symbols = {name: function_of(text) for name, text in texts.items() if len(text) < 8}
        if sum(map(bool, symbols.values())) > 1:
            found |= {name: letter for name, letter in symbols.items() if letter}
    if "death_rate" in table.overrides.columns:
        found["death_rate"] = "m"
    return {name: letter for name, letter in found.items() if letter}


@functools.lru_cache(maxsize=1)
def naming_column(table: Table) -> tuple[str, dict[str, str]] | None:
    """The column whose labels name functions, with the function of each label."""
    for name in table.positions:
        first = table.sample[name].drop_null().unique().to_pylist()
        if first and 2 * sum(function_of(label) is not None for label in first) > len(first):
            labels = {label for batch in table.batches() for label in batch[name].unique()}
            found = {text: function_of(text) for label in labels if (text := label.as_py())}
            return name, {label: letter or "other" for label, letter in found.items()}
    return None


def probabilities_in_title(table: Table) -> str | None:
    """The words around a table which say that all its numbers are probabilities of dying."""
    around = (table.sheet or "", *table.title[:3], table.file.stem)
    return next((text for text in around if function_of(text) == "q"), None)


def is_life_table(table: Table) -> bool:
    """Whether it has functions that only a life table has, and no counts of its own."""
    named = in_headings(table)
    letters = {letter for name, letter in named.items() if not _is_exposure(table, name, letter)}
    if "d" in letters and ("e" in set(named.values()) - letters or _has_people(table)):
        return False
    if letters.isdisjoint("qle") and (column := naming_column(table)):
        letters = set(column[1].values())
    if not letters and probabilities_in_title(table):
        return True
    is_titled = _TITLE.search(normal(" ".join([*table.title, table.file.stem]))) is not None
    if "l" in letters and len(letters) == 1:  # 'survivors' may be people
        return is_titled or table.has("lx")
    return not letters.isdisjoint("ql") or ("e" in letters and (is_titled or "m" in letters))


def _is_exposure(table: Table, column: str, letter: str) -> bool:
    """Actuaries write Ex for the exposure."""
    cells = table.sample[column].drop_null().to_pylist() if letter == "e" else []
    wholes = (re.match(r"[0-9]{1,15}", cell) for cell in cells)
    return any(int(whole[0]) > _LONGEST_LIFE for whole in wholes if whole)


def _has_people(table: Table) -> bool:
    columns = filter(None, map(table.find, ("exposure", "mid_year", "january_1", "december_31")))
    firsts = (table.sample[name].drop_null()[:1].to_pylist() for name in columns if name != "e")
    return any(cell[0].isdigit() for cells in firsts for cell in cells)
