"""One input file: its bytes as a stream, and what reading it found."""

import contextlib
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import yaml

from mortalis.errors import MortalisError
from mortalis.readers import limits
from mortalis.readers.ledger import Ledger
from mortalis.readers.overrides import Overrides

Opener = Callable[[], contextlib.AbstractContextManager[IO[bytes]]]

IN_CONFIG = " In a file passed with --config:\n\n"
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, OSError)
_EXTENSIONS = re.compile(
    r"(\.(csv|tsv|txt|dat|xls[xmb]?|ods|parquet|duckdb|d?db|px|json(-?stat)?|sas7bdat|xpt|dta"
    r"|z?sav|rds|rda|rdata|gz|bz2|xz|zip|tar))+$",
    re.I,
)
_TABLES = re.compile(r"\.(csv|tsv|xls[xmb]?|ods|parquet)$", re.I)


class Note(NamedTuple):
    """Something that was skipped, guessed or is doubtful."""

    severity: str
    check_name: str
    message: str


@dataclass(eq=False)
class File:
    """One input file or archive member, and what reading it found."""

    name: str
    location: PurePosixPath  # absolute, and continued into archives
    opener: Opener
    packed_bytes: int  # of the file on disk that holds it
    path: Path | None = None  # where its bytes lie on disk as they are read
    is_named: bool = False  # by the user, and not merely found in a folder or archive
    is_stray: bool = False  # a document, a log or a result that lies beside the inputs
    container: str | None = None  # the name of the `Container` that opened it
    is_private: bool = False  # it is about persons, so no message quotes its cells
    id: int = 0
    sha256: str = ""
    bytes: int = 0
    overrides: Overrides = field(default_factory=Overrides)
    format: str | None = None
    row_count: int = 0
    notes: list[Note] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    lacking: str | None = None
    failure: str | None = None

    @property
    def stem(self) -> str:
        return _EXTENSIONS.sub("", self.location.name) or self.location.name

    @property
    def folder(self) -> str:
        return _EXTENSIONS.sub("", self.location.parent.name) or self.stem

    @property
    def is_data(self) -> bool:
        """Whether the user, its extension or its first bytes say that it is meant as input."""
        is_packed = self.path is None and self.location.suffix.lower() in ("", ".gz", ".bz2", ".xz")
        is_table = self.container is not None or _TABLES.search(self.location.name) is not None
        return self.is_named or ((is_packed or is_table) and not self.is_stray)

    @property
    def is_skipped(self) -> bool:
        return any(note.check_name == "skipped_file" for note in self.notes)

    @contextlib.contextmanager
    def open(self) -> Iterator[IO[Any]]:
        """The unpacked bytes, with a damaged or unreadable file named as such."""
        with self.explaining_damage(), self.opener() as stream:
            yield stream

    @contextlib.contextmanager
    def explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except PermissionError:
            raise self.error("permission to read it is denied. Change its permissions.") from None
        except (NotImplementedError, RuntimeError, UnicodeDecodeError) as error:
            raise self.error(f"it cannot be unpacked ({error}). Unpack it yourself.") from None
        except _DAMAGE as error:
            raise self.error(
                f"it is truncated or damaged ({error}). Download or copy it again."
            ) from None

    def seekable(self) -> Path | io.BytesIO:
        """The file for a library that jumps about in it."""
        if self.path:
            return self.path
        content = io.BytesIO()
        with self.open() as stream:
            while block := stream.read(2**20):
                content.write(block)
                if content.tell() > limits.IN_MEMORY_BYTES:
                    raise self.error(
                        "it is over the limit of 1 GB inside an archive. Unpack it first."
                    )
        content.seek(0)
        return content

    def check_size(self, unpacked: int) -> None:
        allowed = max(limits.RATIO_FREE_BYTES, limits.PACKING_RATIO * self.packed_bytes)
        if not self.path and unpacked > min(allowed, limits.UNPACKED_BYTES):
            raise self.error(
                f"it unpacks to more than the limit ({limits.UNPACKED_BYTES >> 30} GB, or "
                f"{limits.PACKING_RATIO} times its packed size). If it is sound, unpack it first."
            )

    def quote(self, cell: str | None) -> str:
        """A cell as a message may show it."""
        return "an empty cell" if not cell else "a value" if self.is_private else repr(cell[:60])

    def note(self, check_name: str, message: str, severity: str = "info") -> None:
        note = Note(severity, check_name, message)
        if note not in self.notes:
            self.notes.append(note)

    def skip(self, reason: str, severity: str = "info") -> None:
        self.format = None
        self.note("skipped_file", f"Skipped: {reason}", severity)

    def error(
        self, message: str, place: str = "", config: Mapping[str, Any] | None = None
    ) -> "FileError":
        """An error at `place` in this file; `config` is the override that would settle it."""
        text = f"{self.name}{place}: {message}"
        if config:
            lines = yaml.safe_dump({"files": {self.name: config}}, allow_unicode=True)
            text += f"{IN_CONFIG}{lines}"
        return FileError(text, self)


class FileError(MortalisError):
    """A fault in one file."""

    def __init__(self, message: str, file: File | None = None) -> None:
        super().__init__(message)
        self.file = file
