"""Folders, archives, encodings and limits."""

import bz2
import gzip
import hashlib
import io
import lzma
import struct
import tarfile
import zipfile

import pytest
import xlsxwriter
import xlwt

from mortalis import readers
from mortalis.errors import MortalisError
from mortalis.readers import limits
from mortalis.readers.io import error_cells, text

PLAIN = b"population,year,age,deaths,exposure\nA,2000,0,5,1000\nA,2000,1+,20,9000\n"
DEATHS = [(0, 1, 5), (1, None, 20)]


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(name, data):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        member = tarfile.TarInfo(name)
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return content.getvalue()


PACKED = {
    "gzip": gzip.compress(PLAIN),
    "bzip2": bz2.compress(PLAIN),
    "xz": lzma.compress(PLAIN),
    "zip": zipped({"a/b": PLAIN, "__MACOSX/a/._b": b"\0\5"}),
    "tar": tarred("./a.csv", PLAIN),
    "nested": zipped({"inner.zip": zipped({"a.csv.gz": gzip.compress(PLAIN)})}),
}


@pytest.mark.parametrize("kind", PACKED)
def test_a_container_is_known_by_its_content(read, kind):
    assert read(PACKED[kind], name="download").deaths() == DEATHS


@pytest.mark.parametrize("kind", PACKED)
def test_a_truncated_download_is_named_as_such(read, kind):
    with pytest.raises(MortalisError, match="download: it is truncated"):
        read(PACKED[kind][: len(PACKED[kind]) * 2 // 3], name="download")


def ods(rows, repeats=1):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    row = f'<table:table-row table:number-rows-repeated="{repeats}">{{}}</table:table-row>'
    table = "".join(row.format("".join(map(cell.format, cells))) for cells in rows)
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="a">'
        f"{table}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest></manifest:manifest>",
            "content.xml": content,
        }
    )


def test_an_open_document_spreadsheet(read):
    assert read(ods(line.split(",") for line in PLAIN.decode().split())).deaths() == DEATHS


def test_an_error_cell_of_an_open_document_is_named(read):
    content = zipfile.ZipFile(io.BytesIO(ods([["year", "age", "deaths"], [2000, "0+", "#REF!"]])))
    members = {name: content.read(name).decode() for name in content.namelist()}
    members["content.xml"] = members["content.xml"].replace(
        "><text:p>#", ' office:string-value="" calcext:value-type="error"><text:p>#'
    )
    with pytest.raises(MortalisError, match=r"row 2.*#REF!"):
        read(zipped(members))


def test_error_cells_are_found_among_the_records_of_an_old_workbook():
    sheet = b"\x09\x08\x10\x00\x00\x06\x10\x00"
    constant, truth = (struct.pack("<5H2B", 0x205, 8, 3, 4, 15, *end) for end in ((23, 1), (0, 0)))
    formula = struct.pack("<5H4H", 6, 30, 300, 2, 15, 2, 7, 0, 0xFFFF)
    assert error_cells.in_xls(sheet + truth + sheet + constant + formula, ["a", "b"]) == {
        "a": [],
        "b": [(3, 4, "#REF!"), (300, 2, "#DIV/0!")],
    }


def test_an_exported_warehouse_is_no_input_but_another_folder_of_that_name_is(tmp_path):
    (tmp_path / "export").mkdir()
    for name in ("a.csv", "export/b.csv"):
        (tmp_path / name).write_bytes(PLAIN)
    assert len(readers.inspect([tmp_path], {})) == 2
    (tmp_path / "export/warehouse_info.csv").touch()
    assert len(readers.inspect([tmp_path], {})) == 1


def test_no_member_is_written_anywhere(read, tmp_path):
    found = read(zipped({"../../out.csv": PLAIN}), name="a.zip")
    assert found.deaths() == DEATHS
    assert [path.name for path in tmp_path.parent.rglob("out.csv")] == []


def test_strays_are_listed_and_a_copy_is_read_once(read):
    strays = {"notes.txt": b"Ask about it.", "logo.png": b"\x89PNG\0\0", "list.csv": b"a,b\n1,2\n"}
    strays |= {"broken.docx": zipped({"[Content_Types].xml": b""}), "empty.csv": b""}
    strays |= {"README.txt": b"Give year age deaths and exposure\nfor 2000 and all later years\n"}
    strays |= {"about.md": b"|year|age|deaths|\n|2000|0|5|\n", "map.geojson": b"[1,2]" * 300_000}
    found = read({"a.csv": PLAIN, "b.csv": PLAIN, ".hidden": PLAIN, **strays})
    assert found.files() == {"study/a.csv": "counts", "study/b.csv": None} | {
        f"study/{name}": None for name in strays
    }
    assert "the same file as study/a.csv" in found.notes("skipped_file")
    stored = found.connection.sql(
        "select sha256, bytes, row_count from raw.files where row_count > 0"
    )
    assert stored.fetchall() == [(hashlib.sha256(PLAIN).hexdigest(), len(PLAIN), 2)]


def test_the_order_of_the_arguments_does_not_matter(raw, tmp_path):
    paths = [tmp_path / "b {x}.csv", tmp_path / "a's [1].csv"]
    for path, name in zip(paths, (b"A,", b"B,"), strict=True):
        path.write_bytes(PLAIN.replace(b"A,", name))
    loaded = []
    for order in (paths, [*paths[::-1], paths[0]]):
        readers.load(raw, order, {"files": {"a's [1].csv": {"constants": {"sex": "F"}}}})
        loaded.append(
            raw.sql("from raw.files join raw.counts using (file_id) order by all").fetchall()
        )
    assert loaded[0] == loaded[1]
    assert len(loaded[0]) == 8


def test_a_missing_path_suggests_its_neighbour(raw, tmp_path):
    (tmp_path / "deaths.csv").write_bytes(PLAIN)
    with pytest.raises(MortalisError, match=r"no such file or folder\. Did you mean 'deaths\.csv'"):
        readers.load(raw, [tmp_path / "death.csv"], {})


def test_a_file_that_changes_while_it_is_read_is_refused(read, tmp_path, monkeypatch):
    split = text._split

    def growing(*arguments):
        with (tmp_path / "study/data.csv").open("ab") as file:
            file.write(b"A,2001,0")
        return split(*arguments)

    monkeypatch.setattr(text, "_split", growing)
    with pytest.raises(MortalisError, match="it changed while it was read"):
        read(PLAIN)


def test_rows_and_line_numbers_survive_the_cuts_between_blocks(read, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK_CHARACTERS", 50)
    rows = "".join(f'2000,{age},"two\nlines",{age}\n\n' for age in range(30))
    found = read("A long title " * 9 + "\nyear,age,cause,deaths\n" + rows)
    assert found.deaths("age, line") == [(age, 3 + 3 * age, age) for age in range(30)]


@pytest.mark.parametrize(
    ("label", "encoding"),
    [("Łódź", "cp1250"), ("Москва", "cp1251"), ("Île d’Œuf", "cp1252"), ("São Tomé 2", "latin-1")]
    + [
        ("東京", encoding)
        for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-8-sig")
    ],
)
def test_encodings(read, label, encoding):
    content = PLAIN.decode().replace("A,", f"{label},").encode(encoding)
    assert read(content).rows("population") == [label]


def test_an_encoding_that_cannot_be_told_is_asked_for(read):
    content = PLAIN.decode().replace("A,", "北海道,").encode("cp932")
    with pytest.raises(MortalisError, match="Name its encoding"):
        read(content)
    assert read(content, encoding="cp932").rows("population") == ["北海道"]


def nested(depth):
    return gzip.compress(nested(depth - 1)) if depth else PLAIN


def vast_sheet():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "year")
        sheet.write(1_000_000, 16_000, 1)
    return content.getvalue()


def vast_old_workbook():
    book, content = xlwt.Workbook(), io.BytesIO()
    for name in "abc":
        book.add_sheet(name).write(65_535, 255, 1)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: nested(limits.ARCHIVE_DEPTH + 1), "nest deeper than the limit"),
        (lambda: zipped({"a": b"1,2\n" * 20_000_000}), "unpacks to more than the limit"),
        (lambda: PLAIN + b"1," * limits.LINE_CHARACTERS, "line is longer than the limit"),
        (lambda: (b"a," * 3000 + b"\n") + (b"1," * 3000 + b"\n") * 2, "limit of 2,000 columns"),
        (vast_sheet, "spans more than the limit"),
        (vast_old_workbook, "spans more than the limit"),
        (lambda: ods([["1"] * 90], repeats=1_000_000), "spans more than the limit"),
    ],
)
def test_limits(read, make, message):
    with pytest.raises(MortalisError, match=message):
        read(make())


def test_inspect_reports_a_faulty_file_and_goes_on(tmp_path):
    (tmp_path / "a.csv").write_bytes(PLAIN)
    (tmp_path / "b.csv").write_bytes(PLAIN.replace(b",5,", b",-5,"))
    (tmp_path / "c.gz").write_bytes(PACKED["gzip"][:30])
    (tmp_path / "d.csv").write_bytes(b"population,year,age,deaths\nB,2000,0+,5\n")
    good, negative, cut, half = readers.inspect([tmp_path], {})
    assert (good.format, good.years, good.ages, good.deaths) == (
        "counts",
        (2000, 2000),
        "0 to 1+",
        25,
    )
    assert (good.error, good.lacks) == (None, None)
    assert "line 2: '-5'" in negative.error
    assert "truncated" in cut.error
    assert half.lacks.startswith("exposures")
