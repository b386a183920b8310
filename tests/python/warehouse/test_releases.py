"""What was frozen at each release still works."""

import importlib
import lzma
import shutil
from pathlib import Path

import duckdb
import pytest

import mortalis as package
from scripts import surface

RELEASES = sorted((Path(__file__).parents[1] / "releases").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@each_release
def test_no_public_name_is_lost(release):
    frozen = (release / "names.txt").read_text().splitlines()
    assert len(frozen) > 1000
    assert sorted(set(frozen) - set(surface.names())) == []


@each_release
def test_every_method_still_imports_from_where_it_was(release):
    lost = []
    for line in (release.parents[1] / "imports" / f"{release.name}.txt").read_text().splitlines():
        module, *names = line.split()
        lost += [f"{module}.{n}" for n in names if not hasattr(importlib.import_module(module), n)]
    assert lost == []


@each_release
def test_a_stored_warehouse_opens_and_rebuilds_from_its_config(release, in_process, tmp_path):
    folder = shutil.copytree(release, tmp_path / "stored")
    file = tmp_path / "mortalis.duckdb"
    file.write_bytes(lzma.decompress((release / "warehouse.xz").read_bytes()))
    query = 'select twice(deaths), text, population from "my work".total, notes, dim_population'
    with package.connect(file) as stored:
        assert stored.sql(query).fetchall() == [(1000, "keep me", "Simulated")]

    arguments = "--config", folder / "config.yml", "--select", "dim_population"
    result = in_process("build", *arguments, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    with duckdb.connect(file, read_only=True) as rebuilt:
        assert rebuilt.sql(query).fetchall() == [(1000, "keep me", "Simulated")]
