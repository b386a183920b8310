"""Reads a column's heading: the key that it names, or what it says of the numbers below it."""

import re
from collections.abc import Container

from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.causes import code_in
from mortalis.readers.parsing.vocabulary import MEASURES, SYNONYMS, normal

_MEASURE_OF = {name: measure for measure in MEASURES for name in SYNONYMS[measure]}
_PER = re.compile(r"(?:^|_)per_(100_?000|100k|10_?000|1_?000_?000|1_?000|million)(?=_|$)")
_THOUSANDS = re.compile(r"(?:^|_)(?:in_)?(?:thousands?|1?_?000s|x_?1_?000)(?=_|$)|\('?000\)")
_ASIDE = re.compile(r"[(\[][^)\]%]*[)\]]")
_FILLERS = {"number", "no", "n", "of", "count", "counts", "estimate", "estimates", "estimated"}
_FILLERS |= {"observed", "registered", "resident", "total", "all", "cause", "causes"}


def names_of(heading: str) -> list[str]:
    """The heading's normal form, then that without its aside: age_group for 'Age group (years)'."""
    return [normal(heading), normal(_ASIDE.sub(" ", heading))]


def stated_base(text: str) -> float | None:
    """The 100,000 of 'per 100,000'."""
    match = _PER.search(normal(text))
    return match and float(match[1].replace("_", "").replace("k", "e3").replace("million", "1e6"))


def is_in_thousands(text: str) -> bool:
    return _THOUSANDS.search(normal(text)) is not None or _THOUSANDS.search(text) is not None


def keys_in(heading: str, known: Container[str]) -> dict[str, str]:
    """The keys, other than `known`, in '1990', '85+', 'Female', 'deaths_male' or 'Deaths 0-4'."""
    if not heading or "%" in heading:
        return {}
    if measure := _measure(normal(heading), heading):
        return {"measure": measure}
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
    last = _key_in(text, known, has_measure="measure" in keys) if text else {}
    if last is not None and last.keys() != {"cause"}:
        return last | keys
    if measure := _measure(names_of(heading)[1], heading):
        keys = {"measure": measure} | ({"sex": keys["sex"]} if "sex" in keys else {})
        return keys | (last or {}) if measure == "deaths" and text.lower() not in _FILLERS else keys
    return keys | last if last and keys.get("measure", "deaths") == "deaths" else {}


def _measure(name: str, heading: str) -> str | None:
    name = normal(_THOUSANDS.sub("_", _PER.sub("_", name)))
    bare = "_".join(word for word in name.split("_") if word not in _FILLERS)
    measure = _MEASURE_OF.get(name) or (_MEASURE_OF.get(bare) if len(bare) > 1 else None)
    return "death_rate" if measure == "deaths" and stated_base(heading) else measure


def _key_in(text: str, known: Container[str], has_measure: bool) -> dict[str, str] | None:
    if "year" not in known and labels.year_of(text):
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
