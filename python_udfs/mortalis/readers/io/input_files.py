"""Finds the input files in folders and archives, and opens them as streams.

Nothing is unpacked to disk, so a member's name is never a path and no copy is left behind.
"""

import bz2
import contextlib
import functools
import gzip
import hashlib
import lzma
import os
import tarfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, Any

from mortalis.readers import limits
from mortalis.readers.io.files import File, Opener
from mortalis.readers.io.walk import absolute, is_document, is_hidden, walk

_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}


def on_disk(paths: Sequence[Path]) -> list[File]:
    """The files that `paths` name or hold, each once, named from their common parent."""
    root = common_folder([absolute(path).parent for path in paths])
    return [
        File(
            name=_printable((path.relative_to(root) if root else path).as_posix()),
            location=PurePosixPath(_printable(path.as_posix())),
            opener=functools.partial(_open_binary, path),
            packed_bytes=path.stat().st_size,
            path=path,
            is_named=is_named,
            is_stray=is_stray,
        )
        for path, is_named, is_stray in walk(paths)
    ]


def common_folder(paths: Sequence[PurePath]) -> str:
    """The folder that holds them all; empty where there is none, as on two drives."""
    try:
        return os.path.commonpath(paths)
    except ValueError:
        return ""


def _open_binary(path: Path) -> IO[bytes]:
    return path.open("rb")


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def unpacked(file: File, stack: contextlib.ExitStack, depth: int = 0) -> Iterator[File]:
    """`file` with its hash, or the members that it holds. `stack` keeps archives open."""
    if file.is_stray:
        _measure(file)
        yield file
        return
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
            inner = replace(file, opener=opener, path=None)
            _check_unpacked_size(inner)
            yield from unpacked(inner, stack, depth + 1)
        else:
            yield file
        return
    if len(members) > limits.ARCHIVE_MEMBERS:
        raise file.error(
            f"it has over the limit of {limits.ARCHIVE_MEMBERS:,} members. Unpack those you need."
        )
    replace(file, path=None).check_size(sum(size for _, size, _ in members))
    members = [item for item in members if not any(map(is_hidden, item[0].split("/")))]
    if not members:
        raise file.error("the archive holds no files. Download or copy it again.")
    for name, _, member in members:
        path = _printable(name).removeprefix("./").lstrip("/")
        held = File(f"{file.name}/{path}", file.location / path, member, file.packed_bytes)
        held.is_stray = is_document(path)
        yield from unpacked(held, stack, depth + 1)


def _check_unpacked_size(file: File) -> None:
    """Unpacking is far quicker than reading, so a file past the limit is refused first."""
    size = 0
    with file.open() as stream:
        while block := stream.read(2**22):
            size += len(block)
            file.check_size(size)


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
        if len(members) > limits.ARCHIVE_MEMBERS:
            break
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
