"""The affluence method written slowly and plainly, in exact fractions, to check the SQL against."""

from collections import Counter, defaultdict
from fractions import Fraction


def counts(rows, cpi, weight=15, groups=10, freeze=67, ages=(51, 95), positive=False):
    """Deaths and exposure by (sex, subgroup, year, age)."""
    deaths = defaultdict(list)
    for row in rows:
        if row["died"]:
            deaths[row["person_id"]].append(row["year"])
    register = {
        (row["person_id"], row["year"]): row
        for row in rows
        if row["year"] <= min(deaths[row["person_id"]], default=9999)
    }
    histories = defaultdict(list)
    for (person, _), row in register.items():
        histories[person].append(row)

    def real(row, name):
        return Fraction(row[name] * cpi[2000], cpi[row["year"]])

    def amount(row, name):
        if row[name] is not None:
            return real(row, name)
        known = [
            real(other, name)
            for other in histories[row["person_id"]]
            if other[name] is not None and not other["died"] and (other[name] > 0 or not positive)
        ]
        return sum(known) / len(known) if known else None

    def index(person, year):
        row = register.get((person, year - 1))
        if row is None or amount(row, "income") is None or amount(row, "wealth") is None:
            return None
        wealth, spouse = amount(row, "wealth"), register.get((row["spouse_id"], year - 1))
        if spouse is not None and amount(spouse, "wealth") is not None:
            wealth = (wealth + amount(spouse, "wealth")) / 2
        return wealth + weight * amount(row, "income")

    years = sorted({year for _, year in register})
    kept, died, people = {}, Counter(), Counter()
    for year in years[1:]:
        present = [row for row in register.values() if row["year"] == year]
        cells = defaultdict(list)
        for row in present:
            person = row["person_id"]
            if (value := index(person, year)) is not None:
                tie = person * 1327217885 % 2147483647
                cells[row["age"], row["sex"], row["marital_status"]].append((value, tie, person))
        ranked = {
            person: int(Fraction(2 * place + 1, 2 * len(cell)) * groups) + 1
            for cell in cells.values()
            for place, (_, _, person) in enumerate(sorted(cell))
        }
        for row in present:
            person = row["person_id"]
            group = kept.get(person, ranked.get(person))
            if group and freeze <= row["age"] <= ages[1]:
                kept[person] = group
            if ages[0] <= row["age"] <= ages[1]:
                name = f"affluence_{group:02}" if group else "affluence_unknown"
                people[row["sex"], name, year, row["age"]] += 1
                died[row["sex"], name, year, row["age"]] += row["died"]
    return {cell: (died[cell], people[cell] - died[cell] / 2) for cell in people}
