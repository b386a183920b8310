"""Fuzzes the readers: any bytes must give rows or our own error, in bounded time and memory.

    python scripts/fuzz_readers.py [EXAMPLES] [SEED]

Inputs are small valid files of every format with random edits, then packed and damaged again.
Each kind of failure is printed once, with a file that shows it kept in the working folder.
"""

import functools
import gzip
import io
import resource
import sys
import tempfile
import time
import traceback
import zipfile
from pathlib import Path
from random import Random

import duckdb
import hypothesis
import pandas as pd
import xlwt
from hypothesis import strategies as st

from mortalis import readers
from mortalis.errors import MortalisError

CPU_SECONDS = 5
MEMORY_BYTES = 4 * 2**30

COUNTS = "country,year,sex,age,region,cause,deaths,exposure\n" + "".join(
    f"Norway,2000,{sex},{age},{region},{cause},12,1000.5\n"
    for sex, age in (("F", "0-4"), ("M", "5+"))
    for region in "ab"
    for cause in ("I21.9", "C34")
)
WHO_AGES = ",".join(f"Deaths{number}" for number in range(1, 27))
SAMPLES = [
    COUNTS,
    "Deaths\n,2018Q1,,2015-2019,\n,women,men,women,men\n0-64,1,2,5,6\n65+,30,40,70,80\n",
    "Deaths 2019\nArea,,0-4,5+\nWhole\n,P,9,90\n,M,5,50\n,F,4,40\n"
    "Long-,P,3,30\nname,M,<5,20\n,F,1,10\n",
    "Deaths,,\nAge,2018,2019 1\nMen,6,9\n0,1,2\n1-4,2,3\n5+,3,4\n"
    "Women,3,6\n0,1,1\n1-4,1,2\n5+,1,3\n",
    "<table><tr><th rowspan=2>Age<th colspan=2>2018<tr><th>F<th>M<tr><td>0+<td>1<td>2</table>",
    "Deaths\nyear;sex;<1;1-4;5+;Total\n2000;H;1;2;3,5;6,5\n2000;M;1;2;3;6\n2000;HM;2;4;6,5;12,5\n",
    "age,age_width,year,mx,pop\n65,5,2000,0.02,900\n70,5,2000,0.03,800\n75,,2000,0.1,700\n",
    ",,Female,,Male,\nYear,Age,Deaths,Pop,Deaths,Pop\n2000,0,1,10,2,20\n,1,1,10,2,20\n,2,1,9,2,9\n",
    "Norway, Deaths (period 1x1), \tLast modified: 01 Jan 2024\n\n Year Age Female Male Total\n"
    " 2000 0 1.00 2.00 3.00\n 2000 1+ . . .\n",
    "Norway, Deaths (Lexis triangle)\n\nYear Age Cohort Female Male Total\n"
    "2000 0 2000 1 2 3\n2000 0 1999 1 2 3\n2000 1+ . 1 2 3\n",
    f"Country,Admin1,SubDiv,Year,List,Cause,Sex,Frmat,{WHO_AGES}\n"
    + "".join(f"4080,,,2000,104,{cause},1,00,24{',1' * 24},0\n" for cause in ("AAA", "I219")),
    "country,year,sex,list,agf,cause,total,d0,d1,d5,d10p,d10,d15p\n"
    "USA,2000,1,short,4,0,5,1,1,1,2,1,1\nUSA,2000,3,short,4,7,5,1,1,1,2,.,.\n",
    '"Notes"\t"Year"\t"Year Code"\t"Age Group"\t"Age Group Code"\t"ICD Chapter"\t'
    '"ICD Chapter Code"\tDeaths\tPopulation\n'
    '\t"2000"\t"2000"\t"85+ years"\t"85+"\t"Neoplasms"\t"C00-D48"\t12\t900\n'
    '"Total"\t"2000"\t"2000"\t"85+ years"\t"85+"\t\t\t12\t900\n'
    '"---"\n"Query Parameters:"\n"Gender: Female"\n"---"\n',
    "freq,unit,sex,age,icd10,geo\\TIME_PERIOD\t2000 \t2001 \n"
    "A,NR,F,Y_LT1,TOTAL,FR\t5 p\t:\nA,NR,F,Y_OPEN,A_B,FR\t9\t8\n",
    "DATAFLOW,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE\n"
    "ESTAT:DEMO_MAGEC(1.0),A,NR,F,Y1,FR,2000,5\nESTAT:DEMO_MAGEC(1.0),A,NR,T,Y_OPEN,FR,2000,5\n",
    "ICD_9,yr,sex,age,ndths\n0080,1979,1,<1,3\n8100,1979,2,01-04,1\n",
    " Mortalidade - Brasil\nÓbitos por Ano do Óbito e Faixa Etária\nPeríodo:2000\n"
    '"Ano do Óbito";"Menor 1 ano";"1 a 4 anos";"Total"\n"2000";4;-;4\n"Total";4;-;4\n',
    "person_id,year,sex,age,marital_status,income,wealth,died\n"
    "1,2000,F,70,married,10,20,0\n1,2001,F,71,married,10,20,1\n",
    "id,sex,birth,entry,exit,died\n1,F,1940-01-02,2000-01-01,2005-06-07,1\n"
    "2,M,1941-01-02,2000-01-01,2006-06-07,0\n",
    "sex,date_of_death,age,cause\nF,2000-03-04,70,I219\nM,2000-05-06,0,P07\n",
    'CHARSET="ANSI";\nCONTENTS="Deaths";\nSTUB="sex","age";\nHEADING="year";\n'
    'VALUES("sex")="women","men";\nVALUES("age")="0","1+";\nVALUES("year")="2000","2001";\n'
    'DATA=\n1 2 "-" ".."\n5 6 7 8;\n',
    'DECIMALS=0;\nSTUB="age","year";\nHEADING="c";\nCONTVARIABLE="c";\nVALUES("age")="0","1+";\n'
    'VALUES("year")="2000";\nVALUES("c")="Deaths","Population";\nCODES("age")="a","b";\n'
    'KEYS("age")=CODES;\nKEYS("year")=VALUES;\nDATA=\n"a","2000", 1 90\n"b","2000", 9 800;\n',
    *(
        '{"class": "dataset", "label": "Deaths", "id": ["age", "t", "c"], "size": [ 2 , 1 , 2 ],\n'
        '"role": {"time": [ "t" ], "metric": [ "c" ]}, "dimension": {\n'
        '"age": {"category": {"index": {"0": 0 , "1+": 1 }}},\n'
        '"t": {"category": {"label": {"a": "2000" }}},\n'
        f'"c": {{"category": {{"index": [ "Deaths" , "Population" ]}}}}}},\n"value": {values} }}'
        for values in ("[ 1 , 90 , null , 800 ]", '{ "0": 1 , "3": 800 }')
    ),
    "REF_DATE,GEO,Age group,Sex,Cause,UOM,SCALAR_ID,VALUE\n"
    "2000,Canada,Under 1 year,Males,Neoplasms [C00-C97],Number,0,5\n"
    "2000,Ontario,1 year and over,Males,Neoplasms [C00-C97],Number,0,9\n",
    "measure,location,sex,age,cause,metric,year,val\n"
    + "".join(
        f"Deaths,Norway,Male,{age},All causes,{metric},2000,12.5\n"
        for age in ("<1 year", "12-23 months")
        for metric in ("Number", "Rate")
    ),
    "LocID,Location,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,DeathMale,DeathFemale\n"
    "578,Norway,Medium,2000,2000.5,0,0,1,0.2,0.1\n900,World,Medium,2000,2000.5,1+,1,-1,20,21\n",
    "Location|Indicator|TimeLabel|Sex|AgeLabel|Value\n"
    "Norway|Deaths by age|2000|Male|0+|5\nNorway|Population by age|2000|Male|0+|900\n",
    f"CountryCode,Year,Week,Sex{',0-14,15-64,65-74,75-84,85+,Total' * 2}\n"
    + "".join(f"NOR,2000,{week},f,1,1,1,1,1,5{',0.01' * 6}\n" for week in range(1, 53)),
    "Year, Age,Triangle,Cohort, Population, Deaths\n"
    "2000, 80, 1, 1920, 1000, 36\n2000, 80, 2, 1919, 940, 30\n2001, 80, 1, 1921, ., .\n",
    "year,sex,age,qx,lx,ex\n2000,F,0,0.01,1000,80\n2000,F,1,0.002,990,79\n2000,F,5,1,988,75\n",
    "Funciones;Edad;Periodo;Total\nRiesgo de muerte;60;2000;9,5\nRiesgo de muerte;61;2000;10,5\n"
    "Esperanza de vida;60;2000;22,5\nEsperanza de vida;61;2000;21,5\n",
    "Norway, Life tables (period 1x1), Males\n\nYear Age mx qx ax lx dx Lx Tx ex\n"
    "2000 0 0.01 0.01 0.1 1000 10 991 50491 50.5\n2000 1+ 0.02 1 50 990 990 49500 49500 50\n",
    *(
        f"Country,Admin1,SubDiv,Year,List,Cause,Sex,Frmat,{WHO_AGES}\n"
        f"4085,,,2021,104,A020,1,{format},2{',' * 25}\n"
        f"4085,,,2021,104,C349,1,{format},3{',' * 25}\n"
        f"4085,,,2021,104,AAA,1,{format},24{',1' * 24},0\n"
        for format in ("00", "NS")
    ),
]
WORDS = [
    *',;\t\n\r" .-+<>:#\\0',
    *("", "Total", "NA", "1e999", "9" * 30, "-1", "1.234", "1,234", "2000", "150", "0-200", "85+"),
    *("year", "age", "deaths", "population", "cause", "sex", "value", "geo", "line", "_line"),
    *("٣", "²", "\u00a0", "\ufeff", "\0", "{{ 1 }}", "'; --", "Y_OPEN", "1 day", "04-Jan", "\n\n"),
]


def edited_text(random: Random) -> bytes:
    """A sample with some of its cells, lines or characters replaced."""
    text = random.choice(SAMPLES)
    for _ in range(random.choice([1, 1, 2, 4])):
        # Most edits spare the header, so that the file gets as far as its reader.
        start = end = random.randint(random.choice([0, *[len(text) * 2 // 3] * 3]), len(text))
        bounds = random.choice([",;\t \n", ",;\t \n", "\n", ""])
        while bounds and start and text[start - 1] not in bounds:
            start -= 1
        while bounds and end < len(text) and text[end] not in bounds:
            end += 1
        old = text[start:end]
        new = random.choice([*random.sample(WORDS, 3), "", old * 2, chr(random.randrange(0x3000))])
        is_everywhere = len(old) > 1 and random.random() < 0.3
        text = text.replace(old, new) if is_everywhere else text[:start] + new + text[end:]
    return text.encode(random.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")


def old_workbook() -> bytes:
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("deaths")
    for row, line in enumerate(COUNTS.split()):
        for column, cell in enumerate(line.split(",")):
            sheet.write(row, column, cell)
    book.save(content)
    return content.getvalue()


@functools.cache
def containers() -> list[bytes]:
    frame = pd.read_csv(io.StringIO(COUNTS))
    workbook, open_document, archive = io.BytesIO(), io.BytesIO(), io.BytesIO()
    frame.to_excel(workbook, index=False, engine="xlsxwriter")
    frame.to_excel(open_document, index=False, engine="odf")
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("deaths.csv", COUNTS)
    return [
        workbook.getvalue(),
        open_document.getvalue(),
        old_workbook(),
        frame.to_parquet(),
        archive.getvalue(),
        gzip.compress(COUNTS.encode()),
    ]


def damaged_container(random: Random) -> bytes:
    content = bytearray(random.choice(containers()))
    for _ in range(random.randint(1, 4)):
        content[random.randrange(len(content))] = random.randrange(256)
    return bytes(content[: random.choice([len(content), random.randrange(len(content))])])


def inputs() -> st.SearchStrategy[bytes]:
    # Hypothesis's own draws favour the start of a file, so it supplies only the seeds.
    randoms = st.randoms(use_true_random=True)
    kinds = [randoms.map(edited_text)] * 8 + [randoms.map(damaged_container), st.binary()]
    return randoms.flatmap(lambda random: random.choice(kinds))


def fault(connection: duckdb.DuckDBPyConnection, path: Path) -> str | None:
    """What went wrong in reading `path`, if anything did."""
    started = time.process_time()
    try:
        readers.load(connection, [path], {})
    except MortalisError:
        pass
    except Exception as error:
        ours = [f for f in traceback.extract_tb(error.__traceback__) if "mortalis" in f.filename]
        return f"{type(error).__name__} in {Path(ours[-1].filename).name}:{ours[-1].lineno}"
    else:
        unsound = """
            from raw.counts
            where not isfinite(value) or value < 0 or age_width < 1 or age < 0
                or population is null or year is null or sex is null or measure is null
        """
        if connection.sql(unsound).fetchall():
            return "an unsound row"
    return "too slow" if time.process_time() - started > CPU_SECONDS else None


def main(examples: int = 2000, seed: int = 0) -> int:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    faults: set[str] = set()
    with tempfile.TemporaryDirectory() as folder, duckdb.connect(config={"threads": 1}) as database:

        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=examples,
            deadline=None,
            database=None,
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(inputs())
        def try_one(content: bytes) -> None:
            path = Path(folder, "deaths.csv")
            path.write_bytes(content)
            found = fault(database, path)
            if found and found not in faults:
                faults.add(found)
                kept = Path(f"fault_{seed}_{len(faults)}_deaths.csv")
                kept.write_bytes(content)
                print(f"{kept}: {found}", flush=True)

        try_one()
    print(f"{examples} inputs, {len(faults)} kinds of fault")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
