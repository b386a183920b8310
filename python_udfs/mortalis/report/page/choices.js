// The reader's choice. It lives in the address, after #, and the selectors are drawn from it.

const ALL_CAUSES = { scheme: "all", cause: "all", label: "All causes" };
const NONE = { value: "", label: "None" };
const FIRST_COMPARED = 5;
for (const subgroup of contents.populations.flatMap((population) => population.subgroups ?? [])) subgroup.label = groupName(subgroup.label);
const address = () => new URLSearchParams(location.hash.slice(1));

async function entriesOf(population) {
  if (!population.pack) return [];
  const bytes = Uint8Array.from(atob(population.pack), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

function rowsOf(entry) {
  const names = Object.keys(entry.columns);
  return (entry.rows ??= entry.columns[names[0]].map((_, i) => Object.fromEntries(names.map((n) => [n, entry.columns[n][i]]))));
}

/** Offers `choices` in a selector, and gives the one that the address names, or else `usual`. */
function choose(id, choices, usual = choices[0]) {
  const select = document.getElementById(id);
  const chosen = choices.find((choice) => `${choice.value}` === address().get(id)) ?? usual;
  select.replaceChildren(...choices.map((choice) => new Option(choice.text ?? choice.label, choice.value)));
  select.selectedIndex = choices.indexOf(chosen);
  select.parentElement.hidden = choices.length < (id === "population" ? 1 : 2);
  return chosen;
}

const numbers = (values, label = String) => values.sort((a, b) => a - b).map((value) => ({ value, label: label(value) }));

/** Offers the others that the chosen one can be compared with, and gives all that are shown. */
function chooseOthers(choices, chosen, usual) {
  const box = document.getElementById("others");
  const named = address().getAll("with");
  const isShown = (choice) => (named.length ? named.includes(choice.value) : usual.includes(choice));
  const focused = box.contains(document.activeElement) ? document.activeElement.value : null;
  box.hidden = choices.length < 3;
  box.lastElementChild.replaceChildren(...choices.filter((choice) => choice !== chosen).map((choice) => {
    const input = Object.assign(element("input"), { type: "checkbox", value: choice.value, checked: isShown(choice) });
    return element("label", "", input, ` ${choice.label}`);
  }));
  [...box.querySelectorAll("input")].find((input) => input.value === focused)?.focus();
  return choices.filter((choice) => choice === chosen || isShown(choice));
}

/** The series that the charts set side by side: one, or several that differ in `compare`. */
function chooseSeries(one) {
  const parts = one.population.subgroups.filter((subgroup) => subgroup.value !== "all");
  const sexes = one.population.sexes.filter((sex) => sex.value !== "total");
  const offered = { population: contents.populations, sex: sexes, subgroup: parts };
  const kinds = [["population", "Populations"], ["sex", "Sexes"], ["subgroup", "Subgroups"]]
    .filter(([kind]) => offered[kind].length > 1).map(([value, label]) => ({ value, label }));
  const compare = choose("compare", [{ value: "", label: "Nothing" }, ...kinds]).value;
  const choices = offered[compare] ?? [];
  const usual = choices.slice(0, compare === "population" ? FIRST_COMPARED : MOST_LINES);
  const members = chooseOthers(choices, one[compare], usual);
  const label = one.subgroup.value === "all" ? one.population.label : one.subgroup.label;
  const series = members.length ? members.map((member, number) => ({ ...one, [compare]: member, label: member.label, number }))
    : [{ ...one, label, number: 0 }];
  return { compare, series, isOrdered: compare === "subgroup" && members.every((member) => member.rank) };
}

async function readChoice() {
  // The report opens on the population with the longest run of years.
  const population = choose("population", contents.populations, largest(contents.populations, (p) => p.lastYear - p.firstYear));
  const one = { population, sex: choose("sex", population.sexes), subgroup: choose("subgroup", population.subgroups) };
  const { compare, series, isOrdered } = chooseSeries(one);
  for (const own of new Set([population, ...series.map((member) => member.population)])) own.entries ??= await entriesOf(own);

  const known = population.causes ?? [];
  const hasSchemes = distinct(known, "scheme").length > 1;
  const cause = choose("cause", [ALL_CAUSES, ...known].map((own) => ({
    ...own, value: `${own.scheme}:${own.cause}`, text: hasSchemes && own !== ALL_CAUSES ? `${own.label} (${own.scheme})` : own.label,
  })));
  // A chart of a whole scheme shows the chosen cause's, or else the first.
  const scheme = cause.cause === "all" ? known[0]?.scheme : cause.scheme;
  const entry = (query, member = one) => member.population.entries.find(({ query: own, key }) => own === query &&
    ["sex", "subgroup"].every((name) => !(name in key) || key[name] === member[name].value) &&
    ("cause" in key ? key.cause === cause.cause && key.cause_scheme === cause.scheme : (key.cause_scheme ?? scheme) === scheme));
  const rows = (query, member) => (entry(query, member) ? rowsOf(entry(query, member)) : []);

  const everyone = series.map((member) => member.population);
  const [first, last] = [Math.min(...everyone.map((p) => p.firstYear)), Math.max(...everyone.map((p) => p.lastYear))];
  const years = numbers(Array.from({ length: last - first + 1 }, (_, i) => first + i));
  const year = choose("year", years, years.at(-1)).value;
  const from = choose("from", years.filter((own) => own.value <= year)).value;
  const ages = numbers(distinct(series.flatMap((member) => rows("life_expectancy", member)), "age"), (age) => `${age || "Birth"}`);
  const fitted = distinct(series.flatMap((member) => rows("forecast", member)), "model");
  const models = contents.models.filter((model) => fitted.includes(model.value));
  const scenario = choose("scenario", [NONE, ...models.filter((model) => model.isScenario)]);
  const spans = [...new Map(rows("gain_by_age").map((row) => [`${row.from_year}-${row.to_year}`, row])).entries()]
    .map(([value, row]) => ({ value, label: value.replace("-", "–"), length: row.to_year - row.from_year }));
  return {
    ...one, compare, series, isOrdered, cause, year, from, entry, rows,
    causes: known.filter((own) => own.scheme === scheme),
    isLatest: year === last,
    age: choose("age", ages)?.value,
    model: choose("model", models.filter((model) => !model.isScenario)),
    scenario: scenario === NONE ? null : scenario,
    period: choose("period", spans, spans.length ? largest(spans, (span) => span.length) : undefined),
  };
}

/** Writes a changed selector into the address. */
function noteChange({ target }) {
  const params = address();
  if (target.type === "checkbox" || target.id === "compare") params.delete("with");
  if (target.type === "checkbox") {
    const checked = [...document.querySelectorAll("#others input:checked")].map((input) => input.value);
    for (const value of checked.length ? checked : [""]) params.append("with", value);
  } else {
    params.set(target.id, target.value);
  }
  history.replaceState(null, "", `#${params}`);
}
