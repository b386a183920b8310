"""Finds the input files in folders and archives, and opens them as streams.

Nothing is unpacked to disk, so a member's name is never a path and no copy is left behind.
"""

import bz2
import contextlib
import functools
import gzip
import hashlib
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import yaml

from mortalis.errors import MortalisError, suggest
from mortalis.readers import limits
from mortalis.readers.overrides import Overrides

Opener = Callable[[], contextlib.AbstractContextManager[IO[bytes]]]

_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, OSError)
_EXTENSIONS = re.compile(r"(\.(csv|tsv|txt|dat|xls[xmb]?|ods|parquet|gz|bz2|xz|zip|tar))+$", re.I)
_TABLES = re.compile(r"\.(csv|tsv|xls[xmb]?|ods|parquet)$", re.I)
_DOCUMENTS = re.compile(r"\.(md|rst|html?|pdf|docx?|json|ya?ml|py|r|[rq]md|ipynb|sql|log)$", re.I)
_TOOL_FOLDERS = {"__MACOSX", "__pycache__"}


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
    is_private: bool = False  # it is about persons, so no message quotes its cells
    id: int = 0
    sha256: str = ""
    bytes: int = 0
    overrides: Overrides = field(default_factory=Overrides)
    format: str | None = None
    row_count: int = 0
    notes: list[Note] = field(default_factory=list)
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
        """Whether the user, or its extension, says that it is meant as input."""
        is_packed = self.path is None and self.location.suffix.lower() in ("", ".gz", ".bz2", ".xz")
        return self.is_named or is_packed or _TABLES.search(self.location.name) is not None

    @property
    def is_document(self) -> bool:
        """Whether it was only found, and its extension says that it is prose or code."""
        return not self.is_named and _DOCUMENTS.search(self.location.name) is not None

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
        with self.open() as stream:
            content = stream.read(limits.IN_MEMORY_BYTES + 1)
        if len(content) > limits.IN_MEMORY_BYTES:
            raise self.error("it is over the limit of 1 GB inside an archive. Unpack it first.")
        return io.BytesIO(content)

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
            text += f" In a file passed with --config:\n\n{lines}"
        return FileError(text, self)


class FileError(MortalisError):
    """A fault in one file."""

    def __init__(self, message: str, file: File | None = None) -> None:
        super().__init__(message)
        self.file = file


def on_disk(paths: Sequence[Path]) -> list[File]:
    """The files that `paths` name or hold, each once, named from their common parent."""
    given = [Path(os.path.normpath(path.absolute())) for path in paths]
    found: dict[Path, bool] = {}
    for path in given:
        if path.is_dir():
            inside = list(_walk(path))
            if not inside:
                raise MortalisError(f"{path}: the folder holds no files. Name one that does.")
            found = dict.fromkeys(inside, False) | found
        elif path.is_file():
            found[path] = True
        elif path.exists():
            raise MortalisError(f"{path}: it is not a regular file. Save its content to one.")
        else:
            near = [item.name for item in path.parent.glob("*")]
            advice = suggest(path.name, near) if near else ""
            advice = advice if advice.startswith("Did") else "Check the path."
            raise MortalisError(f"{path}: no such file or folder. {advice}")
    root = Path(os.path.commonpath([path.parent for path in given])) if given else Path()
    return [
        File(
            name=_printable(path.relative_to(root).as_posix()),
            location=PurePosixPath(_printable(path.as_posix())),
            opener=functools.partial(_open_binary, path),
            packed_bytes=path.stat().st_size,
            path=path,
            is_named=is_named,
        )
        for path, is_named in sorted(found.items())
    ]


def _open_binary(path: Path) -> IO[bytes]:
    return path.open("rb")


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _is_hidden(name: str) -> bool:
    return name in _TOOL_FOLDERS or (name.startswith((".", "~$")) and name not in (".", ".."))


def _walk(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise MortalisError(f"{error.filename}: {error.strerror}. Change its permissions.")

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        seen.add(Path(parent).resolve())
        folders[:] = [
            name
            for name in sorted(folders)
            if not _is_hidden(name) and Path(parent, name).resolve() not in seen
        ]
        paths = (Path(parent, name) for name in names if not _is_hidden(name))
        yield from (path for path in paths if path.is_file())


def unpacked(file: File, stack: contextlib.ExitStack, depth: int = 0) -> Iterator[File]:
    """`file` with its hash, or the members that it holds. `stack` keeps archives open."""
    with file.open() as stream:
        start = stream.read(512)
    decompress = next((by for mark, by in _COMPRESSIONS.items() if start.startswith(mark)), None)
    is_zip, is_tar = start.startswith(b"PK\x03\x04"), start[257:262] == b"ustar"
    if (decompress or is_zip or is_tar) and depth >= limits.ARCHIVE_DEPTH:
        raise file.error(f"archives nest deeper than the limit of {depth}. Unpack it first.")
    members = None
    if is_zip or is_tar:
        with file.explaining_damage():
            members = (_zip_members if is_zip else _tar_members)(file, stack)
    if members is None:
        _measure(file)
        if decompress:
            opener = functools.partial(_decompressed, decompress, file.opener)
            yield from unpacked(replace(file, opener=opener, path=None), stack, depth + 1)
        else:
            yield file
        return
    if len(members) > limits.ARCHIVE_MEMBERS:
        raise file.error(f"it has over {limits.ARCHIVE_MEMBERS:,} members. Unpack those you need.")
    replace(file, path=None).check_size(sum(size for _, size, _ in members))
    members = [item for item in members if not any(map(_is_hidden, item[0].split("/")))]
    if not members:
        raise file.error("the archive holds no files. Download or copy it again.")
    for name, _, member in members:
        inner = _printable(name).removeprefix("./").lstrip("/")
        held = File(f"{file.name}/{inner}", file.location / inner, member, file.packed_bytes)
        yield from unpacked(held, stack, depth + 1)


@contextlib.contextmanager
def _decompressed(decompress: Callable[..., Any], opener: Opener) -> Iterator[IO[bytes]]:
    with opener() as packed, decompress(packed) as stream:
        yield stream


def _zip_members(file: File, stack: contextlib.ExitStack) -> list[tuple[str, int, Any]] | None:
    """None for a workbook, which is a zip too."""
    archive = stack.enter_context(zipfile.ZipFile(file.seekable()))
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        return None
    return [
        (member.filename, member.file_size, functools.partial(archive.open, member))
        for member in archive.infolist()
        if not member.filename.endswith("/")
    ]


def _tar_members(file: File, stack: contextlib.ExitStack) -> list[tuple[str, int, Any]]:
    archive = stack.enter_context(tarfile.TarFile(fileobj=stack.enter_context(file.opener())))
    members = []
    for member in archive:
        file.check_size(member.offset_data + member.size)
        if member.isfile():
            opener = functools.partial(archive.extractfile, member)
            members.append((member.name, member.size, opener))
    return members


def _measure(file: File) -> None:
    """Hashes the file as it is stored, which is before any decompression."""
    if file.sha256:
        return
    digest = hashlib.sha256()
    with file.open() as stream:
        while block := stream.read(2**20):
            digest.update(block)
            file.bytes += len(block)
            file.check_size(file.bytes)
    file.sha256 = digest.hexdigest()
