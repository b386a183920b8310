"""Published life tables. They hold no counts, and their dx must never pass for deaths."""

import re
from collections.abc import Sequence

from mortalis.readers.base import Format, Load
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.vocabulary import normal

_FUNCTIONS = re.compile(
    r"(?:^|_)(n?qx|lx|tx|survivors|life_expectancy|probability_of_dying|quotient_de_mortalite"
    r"|survie|esperance_de_vie|lebenserwartung|sterbewahrscheinlichkeit|esperanza_de_vida)(?=_|$)"
)
_TITLE = re.compile(r"life_tables?|tables?_de_mortalite|sterbetafel|tabuas?_de_mortalidade")


def recognise(table: Table) -> bool:
    if table.find("deaths") not in (None, "dx", "d") or table.find("exposure") == "exposure":
        return False
    functions = {name for column in table.columns for name in _FUNCTIONS.findall(column)}
    return len(functions) + bool(_TITLE.search(normal(" ".join(table.title)))) + table.has("ex") > 1


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        table.lacks("deaths and exposures: it is a life table. Use the counts behind it.")


FORMAT = Format("life_table", recognise, read, rank=80)
