// Fills the selectors, unpacks the chosen population, and lays out the charts that have rows.

const contents = JSON.parse(document.getElementById("contents").textContent);
const main = document.querySelector("main");
const ALL_CAUSES = { scheme: "all", value: "all", label: "All causes" };
const offered = {};
let views = [];

/** Offers `choices` in a selector, keeps the last choice if it is among them, and returns it. */
function choose(id, choices, text = (choice) => choice.label) {
  const select = document.getElementById(id);
  const last = offered[id]?.[select.selectedIndex];
  const kept = choices.findIndex((c) => c.value === last?.value && c.scheme === last?.scheme);
  offered[id] = choices;
  select.replaceChildren(...choices.map((choice) => new Option(text(choice))));
  select.selectedIndex = Math.max(kept, 0);
  select.parentElement.hidden = choices.length < 2 && id !== "population";
  return choices[select.selectedIndex];
}

async function unpack(pack) {
  if (!pack) return [];
  const bytes = Uint8Array.from(atob(pack), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

function rowsOf({ columns }) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, i) => Object.fromEntries(names.map((n) => [n, columns[n][i]])));
}

function sqlOf({ chart, key }) {
  const tests = Object.entries(key).map(([name, value]) => `${name} = '${value.replaceAll("'", "''")}'`);
  const query = contents.queries[chart].trim().replaceAll("\n", "\n    ");
  return `select * from (\n    ${query}\n)\nwhere ${tests.join("\n    and ")}`;
}

async function render() {
  main.ariaBusy = "true";
  const population = choose("population", contents.populations);
  const causes = population.causes ?? [];
  const hasSchemes = new Set(causes.map((cause) => cause.scheme)).size > 1;
  const sex = choose("sex", population.sexes);
  const subgroup = choose("subgroup", population.subgroups);
  const cause = choose("cause", [ALL_CAUSES, ...causes], (choice) =>
    hasSchemes && choice !== ALL_CAUSES ? `${choice.label} (${choice.scheme})` : choice.label);
  const entries = await (population.entries ??= unpack(population.pack));

  const chosen = { population, sex, subgroup, cause };
  const sections = Object.entries(CHARTS).flatMap(([name, chart]) => {
    // A chart of a whole scheme shows the chosen cause's, or else the first.
    const scheme = chart.isByCause && cause === ALL_CAUSES ? causes[0]?.scheme : cause.scheme;
    const wanted = (key) => (key === "cause_scheme" ? scheme : chosen[key].value);
    const entry = entries.find((e) =>
      e.chart === name && Object.entries(e.key).every(([key, value]) => value === wanted(key)));
    return entry ? [section(name, chart, entry, chosen)] : [];
  });
  views.forEach((view) => view.finalize());
  const scrolled = scrollY;
  main.replaceChildren(...sections.map(({ element }) => element));
  views = (await Promise.all(sections.map(({ draw }) => draw()))).filter(Boolean);
  scrollTo(0, scrolled);
  main.ariaBusy = "false";
}

function section(name, chart, entry, chosen) {
  const element = document.getElementById("section").content.firstElementChild.cloneNode(true);
  const rows = rowsOf(entry);
  const about = ["population", "sex", "subgroup", "cause"]
    .filter((key) => key in entry.key && (key === "cause" || chosen[key].value !== "all"))
    .map((key) => chosen[key].label);
  element.id = name;
  element.classList.toggle("wide", Boolean(chart.isWide));
  element.querySelector("h2").textContent = chart.title(rows);
  element.querySelector(".caption").textContent = `${about.join(" · ")}. ${chart.caption(rows)}`;
  element.querySelector("pre").textContent = sqlOf(entry);
  const figure = element.querySelector(".figure");
  const draw = () => {
    if (chart.list) return figure.append(chart.list(rows));
    const width = figure.clientWidth;
    const drawing = chart.spec(rows, width);
    const size = drawing.facet ? {} : { width, height: 300, autosize: { type: "fit-x", contains: "padding" } };
    const spec = { data: { values: rows }, config: THEME, ...size, ...drawing };
    return vegaEmbed(figure, spec, { actions: false, renderer: chart.renderer ?? "svg" });
  };
  return { element, draw };
}

document.getElementById("origin").textContent =
  `Made by Mortalis from ${contents.file}.` +
  (contents.isSimulated ? " All data are simulated: these populations do not exist." : "");

if (contents.populations.length) {
  // The report opens on the population with the longest run of years.
  offered.population = [contents.populations.reduce((best, next) => (next.years > best.years ? next : best))];
  document.getElementById("population").add(new Option());
  let queue = render();
  let width = innerWidth;
  const again = () => (queue = queue.then(render));
  document.getElementById("selectors").addEventListener("change", again);
  addEventListener("resize", () => width !== (width = innerWidth) && again());
} else {
  main.textContent = "The warehouse holds no deaths.";
  main.ariaBusy = "false";
}
