"""The private folder beside the target in which a build works."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import filelock

from mortalis.errors import MortalisError


@contextlib.contextmanager
def workspace(target: Path) -> Iterator[Path]:
    """An empty folder that only this build uses, and that holds its temporary files too.

    It is on the target's file system, so that publishing is a rename. It is removed afterwards,
    and what a killed build left there is removed first.
    """
    if "?" in str(target.parent):
        raise MortalisError(
            f"DuckDB cannot write under {target.parent}, since its path holds a question mark. "
            "Use --db in another folder."
        )
    home = target.with_name(f".{target.name.replace('?', '_')}.build")
    lock = filelock.FileLock(home / "lock", timeout=0)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        home.mkdir(mode=0o700, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise MortalisError(
            f"Another build is writing {target}. Wait for it to end, or use another --db."
        ) from None
    except OSError as error:
        raise MortalisError(
            f"Cannot write in {target.parent}: {error.strerror}. Use --db in another folder."
        ) from None
    folder, usual = home / "work", tempfile.tempdir
    try:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        tempfile.tempdir = os.fspath(folder)
        yield folder
    finally:
        tempfile.tempdir = usual
        shutil.rmtree(folder, ignore_errors=True)
        lock.release()
        shutil.rmtree(home, ignore_errors=True)
