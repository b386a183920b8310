"""`python -m scripts.release` freezes what later versions must keep working.

It writes tests/python/releases/<version>/: the public names, a config file with its input, and a
small warehouse built from them that also holds an analyst's own objects. The import paths of
the methods go to tests/python/imports/<version>.txt.
"""

import lzma
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

from mortalis import __version__, settings
from scripts import surface

_CONFIG = """\
data: [counts.csv]
files:
  counts.csv: {constants: {population: Simulated}}
forecast_horizon: 5
"""
ANALYST = """
    create type mood as enum ('good', 'bad');
    create sequence ids start 7;
    create table notes (id integer primary key default nextval('ids'), text varchar, mood mood);
    insert into notes (text, mood) values ('keep me', 'good');
    comment on table notes is 'mine';
    create schema "my work";
    create view "my work".total as select sum(deaths) as deaths from main.fct_mortality;
    create macro twice(x) as 2 * x;
"""


def main() -> None:
    """Writes the folder of this version."""
    folder = settings.PROJECT / "tests/python/releases" / __version__
    folder.mkdir(parents=True, exist_ok=True)
    counts = "year,age,deaths,exposure\n2000,0,5,1000\n2000,1-49,20,40000\n2000,50+,475,20000\n"
    texts = {"counts.csv": counts, "config.yml": _CONFIG, "names.txt": "\n".join(surface.names())}
    for name, text in texts.items():
        (folder / name).write_text(text.rstrip("\n") + "\n", encoding="utf-8")
    imports = folder.parents[1] / "imports" / f"{__version__}.txt"
    imports.write_text("\n".join(surface.imports()) + "\n", encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "mortalis.duckdb")
        command = ["mortalis", "build", "--config", "config.yml", "--db", str(file)]
        subprocess.run([sys.executable, "-m", *command], cwd=folder, check=True)
        with duckdb.connect(file) as connection:
            connection.execute(ANALYST)
        (folder / "warehouse.xz").write_bytes(lzma.compress(file.read_bytes()))


if __name__ == "__main__":
    main()
