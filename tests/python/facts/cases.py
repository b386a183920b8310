"""Shorthand for small inputs, and for reading what they became."""

from facts import replay

CHECKS = ("deaths_are_conserved", "causes_sum_to_all_causes")
MODELS = (
    *replay.FACTS, "int_all_series", "dim_cause", "ill_defined_shares", "cause_breaks", *CHECKS,
)  # fmt: skip

DEATHS = {0: 4, "1-49": 6, "50+": 90}
PEOPLE = {0: 100, "1-49": 5000, "50+": 3000}
PLAIN = [(0, 1, 4, 100), (1, 49, 6, 5000), (50, None, 90, 3000)]


def cells(population, values, measure="deaths", **columns):
    """Rows of `raw.counts` from {age label: value}; labels are like 0, "1-4", "85+" and None."""
    return [
        {"population": population, "measure": measure, "value": value, **_ages(label), **columns}
        for label, value in values.items()
    ]


def both(population, deaths=DEATHS, people=PEOPLE, **columns):
    return cells(population, deaths, **columns) + cells(population, people, "exposure", **columns)


def scaled(values, factor):
    return {age: value * factor for age, value in values.items()}


def coded(population, cause_list, deaths, **columns):
    """Deaths at ages 50 and over, from {code: deaths}; the code None is all causes."""
    return [
        row
        for code, value in deaths.items()
        for row in cells(
            population, {"50+": value}, cause_list=code and cause_list, cause=code, **columns
        )
    ]


def _ages(label):
    if label is None:
        return {"age": None, "age_width": None}
    first, _, last = str(label).rstrip("+").partition("-")
    width = None if str(label).endswith("+") else int(last or first) - int(first) + 1
    return {"age": int(first), "age_width": width}


class Warehouse:
    """Built facts that have passed the project's data tests."""

    def __init__(self, connection):
        self.connection = connection
        for check in CHECKS:
            assert self.rows(f"from {check}") == [], check

    @classmethod
    def of(cls, counts, models=(), **given):
        return cls(replay.from_counts(counts, (*MODELS, *models), **given))

    def rows(self, query, *parameters):
        return self.connection.execute(query, parameters).fetchall()

    def facts(self, population, columns="age, age_width, deaths, exposure", table="fct_mortality"):
        return self.rows(
            f"select {columns} from {table} where population = ? order by all", population
        )

    def causes(self, population, scheme="eight", measure="deaths", where="true"):
        """{cause: deaths}, for the causes that have any."""
        query = f"""
            select cause, round(sum({measure}), 6) as total from fct_cause_mortality
            where population = ? and cause_scheme = ? and {where} group by all having total > 0
        """
        return dict(self.rows(query, population, scheme))

    def findings(self, check, place=None):
        """The messages of one check about a population or file, as one text."""
        query = """
            select message from int_input_quality
            where check_name = $1 and ($2 is null or $2 in (population, file))
        """
        return " ".join(message for (message,) in self.rows(query, check, place))
