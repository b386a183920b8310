"""Names the population of files that have no column for it."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from mortalis.readers.cells.layout import Fixed, Layout
from mortalis.readers.countries import country, population_of
from mortalis.readers.files import File
from mortalis.readers.labels import sexes_named
from mortalis.readers.vocabulary import measures_named

_WHOLE = {"deaths", "exposure"}


def population_names(layouts: Mapping[File, Sequence[Layout]]) -> dict[File, str]:
    """A file with deaths and exposures goes by its name, and a pair of files by their folder's."""
    halves = {
        file: _halves(own)
        for file, own in layouts.items()
        if any("population" not in layout.keys for layout in own)
    }
    whole = [file for file in halves if halves[file] == _WHOLE]
    names = {file: _whole_name(file, whole, layouts) for file in whole}
    by_folder = defaultdict(list)
    for file in halves:
        if file not in names:
            by_folder[file.location.parent].append(file)
    for files in by_folder.values():
        names |= _pair_names(files, halves)
    lone = [file for file in halves if file not in names]
    names |= _lone_names(lone, halves)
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
        if isinstance(origin, Fixed):
            written.append(origin.label)
        elif origin:
            written += [
                label
                for batch in layout.table.batches()
                for label in batch[origin].drop_null().unique().to_pylist()
            ]
        measures.update(measure for label in written for measure in measures_named(label))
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


def _lone_names(files: Sequence[File], halves: Mapping[File, set[str]]) -> dict[File, str]:
    """Halves with no partner beside them: one of the same name elsewhere, or a country's files."""
    if len(files) == 2 and _is_pair([halves[file] for file in files]):
        first, second = files
        if _remainder(first) != _remainder(second) or not _remainder(first):
            parts = zip(first.location.parts, second.location.parts, strict=False)
            shared = [one for one, other in parts if one == other]
            return dict.fromkeys(files, shared[-1].strip("/") or first.folder)
    return {
        file: country(_remainder(file, years=True)) or _remainder(file, years=True) or file.folder
        for file in files
    }
