"""Gives a country one code, ISO 3166 alpha-3, whatever a source calls it."""

import csv
import functools
from collections.abc import Iterable
from importlib import resources

import pycountry

from mortalis.readers.parsing.vocabulary import normal


@functools.cache
def _extras() -> list[dict[str, str]]:
    """What ISO lacks: WHO's numbers, parts of countries, and publishers' names and codes."""
    with (resources.files(__package__) / "countries.csv").open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


@functools.cache
def _labels() -> dict[str, str]:
    labels = {iso.alpha_3: getattr(iso, "common_name", iso.name) for iso in pycountry.countries}
    return labels | {row["population"]: row["label"] for row in _extras() if row["label"]}


@functools.cache
def _names() -> dict[str, str]:
    names = {normal(label): code for code, label in _labels().items()}
    for iso in pycountry.countries:
        for name in (iso.name, getattr(iso, "official_name", iso.name)):
            names.setdefault(normal(name), iso.alpha_3)
    for row in _extras():
        names |= {normal(name): row["population"] for name in row["aliases"].split("|") if name}
    return names


def country(text: str, two_letters: bool = False) -> str | None:
    """The code of the country that `text` names. A bare ISO code must be in capitals."""
    if text in _labels():
        return text
    if two_letters and len(text) == 2:
        iso = pycountry.countries.get(alpha_2=text)
        return iso.alpha_3 if iso else {"EL": "GRC", "UK": "GBR", "XK": "XKX"}.get(text)
    name = normal(text.replace("&", " and ")).removeprefix("the_")
    return _names().get(name) or _names().get(name.removesuffix("_total_population"))


def population_of(text: str) -> str:
    """The code of the country that `text` names, or else `text`."""
    return country(text) or text


def populations(labels: Iterable[str], are_countries: bool = False) -> dict[str, str]:
    """The population of each label of one column. Georgia among American states stays as it is."""
    codes = {
        label: country(label, are_countries) or (country(label.upper()) if are_countries else None)
        for label in labels
    }
    if 2 * sum(code is not None for code in codes.values()) < len(codes):
        return {label: label for label in codes}
    return {label: code or label for label, code in codes.items()}


def who_country(number: str) -> str:
    return _who_numbers().get(number, number)


@functools.cache
def _who_numbers() -> dict[str, str]:
    return {number: row["population"] for row in _extras() for number in row["who"].split()}


def population_label(code: str) -> str:
    """The name of a population: 'France' for FRA, and a user's own text as it is."""
    whole, _, part = code.partition("-")
    if part and whole in _labels():
        return f"{_labels()[whole]} ({part})"
    return _labels().get(code, code)
