"""Reads a column's heading: the key that it names, or what it says of the numbers below it."""

import re
from collections import defaultdict
from collections.abc import Container, Mapping

from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.causes import code_in
from mortalis.readers.parsing.measures import (
    MILLIONS,
    PER,
    THOUSANDS,
    is_other_figure,
    is_rate,
    stated_base,
)
from mortalis.readers.parsing.periods import period_of, stock_named
from mortalis.readers.parsing.vocabulary import MEASURES, SYNONYMS, measures_named, normal
from mortalis.readers.parsing.words import names_a_cause, words

_MEASURE_OF = {name: measure for measure in MEASURES for name in SYNONYMS[measure]}
_OF_A_CAUSE = ("deaths", "death_rate")
ASIDE = re.compile(r"[(\[][^)\]%]*[)\]]")
_YEAR = re.compile(r"(?<!\d)((?:1[7-9]|20)\d\d)(?!\d)")
_FILLERS = {"number", "no", "n", "of", "count", "counts", "estimate", "estimates", "estimated"}
_FILLERS |= {"observed", "registered", "resident", "total", "all", "cause", "causes"}


def names_of(heading: str) -> list[str]:
    """The heading's normal form, then that without its aside: age_group for 'Age group (years)'."""
    return [normal(heading), normal(ASIDE.sub(" ", heading))]


def keys_in(heading: str, known: Container[str]) -> dict[str, str]:
    """The keys, other than `known`, in '1990', '85+', 'Female', 'deaths_male' or 'Deaths 0-4'."""
    if not heading or "%" in heading:
        return {}
    if measure := _measure(normal(heading), heading):
        return {"measure": measure}
    if (stock := stock_named(heading)) and _is_only_people(heading):
        return {"measure": stock}
    keys: dict[str, str] = {}
    rest = []
    for word in filter(None, re.split(r"[\s_()\[\]]+|(?<=[a-z])[.:/,]+", heading)):
        if len(word) > 1 and normal(word) in _MEASURE_OF and "measure" not in keys:
            keys["measure"] = _MEASURE_OF[normal(word)]
        elif labels.sex_word(word) in ("female", "male") and not {"sex"} & {*keys}:
            keys["sex"] = word
        else:
            rest.append(word)
    if "sex" in keys and "sex" in known:
        return {}
    text = " ".join(rest) if keys else heading
    if keys.get("measure") == "deaths" and is_other_figure(text):
        return {}
    if keys.get("measure") == "deaths" and is_rate(heading):
        keys["measure"] = "death_rate"
    if "measure" in keys and normal(text) in words("number"):
        return keys
    last = _key_in(text, known, has_measure="measure" in keys) if text else {}
    if last is not None and last.keys() != {"cause"}:
        return last | keys
    if measure := _measure(names_of(heading)[1], heading):
        keys = {"measure": measure} | ({"sex": keys["sex"]} if "sex" in keys else {})
        return keys | (last or {}) if measure == "deaths" and text.lower() not in _FILLERS else keys
    if last and keys.get("measure") == "death_rate" and not names_a_cause(text):
        return {}
    return keys | last if last and keys.get("measure", "deaths") in _OF_A_CAUSE else {}


def run_of_years(headings: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """The keys of the columns whose headings differ only in a year, as POP2020_X and POP2021_X."""
    runs = defaultdict(list)
    for name, heading in headings.items():
        if len(parts := _YEAR.split(heading)) == 3 and not is_other_figure(heading):
            runs[f"{parts[0]} {parts[2]}"].append((name, parts[1]))
    found: dict[str, dict[str, str]] = {}
    for around, columns in runs.items():
        named = measures_named(around)
        is_plain = not (is_rate(around) or names_a_cause(around) or labels.sexes_named(around))
        if len(columns) > 1 and len(named) == 1 and is_plain:
            if any(keys["measure"] == named[0] for keys in found.values()):
                return {}  # only the user can tell which of the two runs is meant
            found |= {name: {"year": year, "measure": named[0]} for name, year in columns}
    return found


def _is_only_people(heading: str) -> bool:
    """Whether it names a head count, with no year, sex or age beside it."""
    is_people = set(measures_named(heading)) & {"mid_year", "january_1", "december_31"}
    has_key = labels.sexes_named(heading) or re.search(r"\d{4}|\d[-+]|\d to", heading)
    return bool(is_people) and not has_key and not is_other_figure(heading)


def _measure(name: str, heading: str) -> str | None:
    name = normal(MILLIONS.sub("_", THOUSANDS.sub("_", PER.sub("_", name))))
    bare = "_".join(word for word in name.split("_") if word not in _FILLERS)
    measure = _MEASURE_OF.get(name) or (_MEASURE_OF.get(bare) if len(bare) > 1 else None)
    return "death_rate" if measure == "deaths" and stated_base(heading) else measure


def _key_in(text: str, known: Container[str], has_measure: bool) -> dict[str, str] | None:
    if "year" not in known and period_of(text):
        return {"year": text}
    if labels.is_total(text):
        return {"total": text}
    if "age" not in known and normal(text) and ages.age_of(text):
        return {"age": text}
    if "sex" not in known and labels.sex_word(text):
        return {"sex": text}
    if "cause" not in known and (has_measure or code_in(text, 10)):
        return {"cause": text}
    return None
