"""Names the population of files that have no column for it."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import Fixed, Layout
from mortalis.readers.io.files import File
from mortalis.readers.io.input_files import common_folder
from mortalis.readers.parsing.countries import country, population_of
from mortalis.readers.parsing.labels import sexes_named
from mortalis.readers.parsing.measures import measured
from mortalis.readers.parsing.vocabulary import measures_named

# The populations of the files read so far, and whether each has deaths, and a denominator.
_KNOWN = """
    select
        population,
        bool_or(measure in ('deaths', 'death_rate')),
        bool_or(measure not in ('deaths', 'death_rate'))
    from raw.counts
    group by population
"""


def population_names(layouts: Mapping[File, Sequence[Layout]], load: Load) -> dict[File, str]:
    """A file with deaths and exposures goes by its name, and a pair of files by their folder's."""
    halves = {file: _halves(own) for file, own in layouts.items()}
    whole = [file for file in halves if _is_pair([halves[file]])]
    names = {file: _whole_name(file, whole, layouts) for file in whole}
    by_folder = defaultdict(list)
    for file in halves:
        if file not in names:
            by_folder[file.location.parent].append(file)
    for files in by_folder.values():
        names |= _pair_names(files, halves)
    lone = [file for file in halves if file not in names]
    names |= _lone_names(lone, halves, load)
    for file, name in names.items():
        message = f"With no column of populations, it is read as {population_of(name)!r}."
        file.note("population_name", message)
    return names


def _halves(layouts: Sequence[Layout]) -> set[str]:
    """Which of the two things that a rate needs a file gives."""
    measures: set[str] = set()
    for layout in layouts:
        origin = layout.keys.get("measure")
        written = [value.keys.get("measure", "") for value in layout.values]
        unit = layout.keys.get("unit")
        units = layout.table.distinct(unit) if isinstance(unit, str) else [""]
        if isinstance(origin, Fixed):
            written.append(origin.label)
        elif origin:
            written += [
                label
                for batch in layout.table.batches()
                for label in batch[origin].drop_null().unique().to_pylist()
            ]
        meant = (measured(label, unit) for label in written for unit in units)
        measures.update(one.measure for one in meant if one)
    return {measure if measure in ("deaths", "death_rate") else "exposure" for measure in measures}


def _is_pair(halves: Sequence[set[str]]) -> bool:
    return len(set().union(*halves)) > 1


def _remainder(file: File, years: bool = False) -> str:
    """The file's name without the words for a measure or a sex, and without years if asked."""
    words = [
        word
        for word in re.split(r"[\s_.-]+", file.stem)
        if not (measures_named(word) or sexes_named(word))
        and not (years and re.fullmatch(r"(1[7-9]|20)[0-9]{2}", word))
    ]
    return "_".join(filter(None, words))


def _whole_name(file: File, whole: Sequence[File], layouts: Mapping[File, Sequence[Layout]]) -> str:
    """Files whose names give their sex or year, and differ in nothing else, are one population."""

    def shared(one: File) -> str | None:
        keys = layouts[one][0].keys
        from_name = [key for key in ("sex", "year") if isinstance(keys.get(key), Fixed)]
        return _remainder(one, "year" in from_name) or one.folder if from_name else None

    name = shared(file)
    if name and sum(shared(other) == name for other in whole) > 1:
        return name
    is_common = sum(other.stem == file.stem for other in whole) > 1
    folders = {other.folder for other in whole if other.stem == file.stem}
    return file.folder if is_common and len(folders) > 1 else file.stem


def _pair_names(files: Sequence[File], halves: Mapping[File, set[str]]) -> dict[File, str]:
    """The names of one folder's halves: its own, unless it holds several pairs."""
    if not _is_pair([halves[file] for file in files]):
        return {}
    groups = defaultdict(list)
    for file in files:
        groups[_remainder(file, years=True)].append(halves[file])
    if sum(map(_is_pair, groups.values())) > 1:
        return {file: _remainder(file, years=True) or file.folder for file in files}
    return {file: file.folder for file in files}


def _lone_names(
    files: Sequence[File], halves: Mapping[File, set[str]], load: Load
) -> dict[File, str]:
    """Halves with no partner in their folder. They join the one population that needs them."""
    rests = {file: _remainder(file, years=True) for file in files}
    if len(files) == 2 and _is_pair([halves[file] for file in files]):
        shared = PurePosixPath(common_folder([file.location for file in files])).name
        is_same = len(set(rests.values())) == 1
        return dict.fromkeys(files, (is_same and rests[files[0]]) or shared or files[0].folder)
    known = {name: has for name, *has in load.query(_KNOWN)} if files else {}
    names = {}
    for file, rest in rests.items():
        fitting = [name for name in known if not known[name]["exposure" in halves[file]]]
        own = country(rest) or next((name for name in (rest, file.folder) if name in fitting), None)
        own = own or (rest if rest in known else None)
        names[file] = own or (fitting[0] if len(fitting) == 1 else rest or file.folder)
    return names
