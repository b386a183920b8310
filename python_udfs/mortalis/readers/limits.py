"""The sizes past which an input is refused, each far above the whole WHO database."""

UNPACKED_BYTES = 50 * 2**30  # of one compressed file or archive member
PACKING_RATIO = 500  # unpacked over packed bytes; tables reach about 50
RATIO_FREE_BYTES = 64 * 2**20  # below this, any ratio is allowed
IN_MEMORY_BYTES = 2**30  # a workbook, unpacked; or a zip or Parquet file inside an archive
ARCHIVE_DEPTH = 4
ARCHIVE_MEMBERS = 100_000
COLUMNS = 2_000
LINE_CHARACTERS = 2**20
SHEET_CELLS = 50_000_000
CROSS_TABLE_CELLS = 10_000_000  # one with layers of headings is held whole
MARKUP_BYTES = 64 * 2**20  # of a table in XML or HTML
MARKUP_CELLS = 5_000_000
OLDEST_AGE = 150
