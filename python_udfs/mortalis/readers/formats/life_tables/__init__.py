"""Published life tables, which become death rates. Their dx never passes for deaths.

`functions` finds the life-table functions in a table, and `reading` hands the death rates that
they imply to the reader of counts, which works out the other keys.
"""

from mortalis.readers.formats.life_tables.functions import is_life_table

__all__ = ["is_life_table"]
