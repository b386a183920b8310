"""What `mortalis inspect` prints of one file."""

from mortalis.cli.wording import listed
from mortalis.readers import FileSummary


def describe(file: FileSummary) -> str:
    """The file's format and coverage, what it lacks, and the reader's notes."""
    facts = {
        "holds": listed(file.measures),
        "populations": listed(file.populations),
        "sexes": listed(file.sexes),
        "subgroups": listed([label for label in file.subgroups if label != "all"]),
        "years": file.years and "{} to {}".format(*file.years),
        "ages": file.ages,
        "causes": file.causes and f"{file.causes:,} ({listed(file.cause_lists)})",
        "deaths": file.deaths is not None and f"{file.deaths:,.0f}",
        "lacks": file.lacks,
        "error": file.error,
    }
    lines = [*facts.items(), *((note.severity, note.message) for note in file.notes)]
    size = f", {file.rows:,} rows" if file.rows else ""
    heading = f"{file.name}: {file.format or ('unreadable' if file.error else 'skipped')}{size}"
    return "\n".join([heading, *(f"  {name:<12} {text}" for name, text in lines if text)])
