// Lays out the charts that have rows for the reader's choice.

const main = document.querySelector("main");
let views = [];

/** Which series a chart shows, in words. What is compared is named in the chart itself. */
function subjectOf(key, choice, isCompared) {
  const isNamed = (name) => name in key && !(isCompared && name === choice.compare) && key[name] !== "all";
  return ["population", "sex", "subgroup", "cause"].filter(isNamed)
    .map((name, i) => (i && name === "sex" ? choice.sex.label.toLowerCase() : choice[name].label)).join(", ");
}

function section(part, choice) {
  const card = document.getElementById("section").content.firstElementChild.cloneNode(true);
  const figure = card.querySelector(".figure");
  const fail = (error) => {
    console.warn(error);
    card.querySelector("h3").textContent = part.name;
    figure.replaceChildren(Object.assign(element("p", `This chart could not be drawn: ${error.message}`), { className: "fault" }));
  };
  card.id = part.id;
  card.classList.toggle("wide", Boolean(part.isWide));
  try {
    const chart = part.make(choice);
    return chart && { part, card, draw: fill(card, part, chart, choice), fail };
  } catch (error) {
    return { part, card, draw: () => Promise.reject(error), fail };
  }
}

/** Writes a chart's words into its card, and gives the function that draws it there. */
function fill(card, part, chart, choice) {
  const isCompared = (chart.isCompared ?? part.isCompared) && choice.series.length > 1;
  const members = isCompared || part.isCompared ? choice.series : [choice];
  const keysOf = (query) => members.map((member) => choice.entry(query, member)?.key).filter(Boolean);
  const caption = [subjectOf(keysOf(part.queries[0])[0], { ...choice, ...members[0], cause: choice.cause }, isCompared), chart.caption].filter(Boolean).join(". ");
  const sources = [...new Set(members.flatMap((member) => member.population.sources))];
  const source = `Source: ${sources.join("; ")}. Computed by Mortalis ${contents.version}.`;
  card.querySelector("h3").textContent = chart.title;
  card.querySelector(".caption").textContent = caption;
  card.querySelector(".source").textContent = source;
  card.querySelector("pre").textContent = part.queries.filter((query) => keysOf(query).length).map((query) => sqlOf(query, keysOf(query))).join(";\n\n");
  for (const button of card.querySelectorAll("button")) {
    const form = button.dataset.save;
    button.hidden = form !== "csv" && !chart.draw;
    button.ariaLabel = `Download ${part.name} as ${form.toUpperCase()}`;
    button.onclick = async () => save(`${part.id}.${form}`,
      form === "csv" ? new Blob([csvOf(chart.rows)], { type: "text/csv" }) : await pictureOf(chart, caption, source, form));
  }
  const figure = card.querySelector(".figure");
  return async () => {
    if (chart.html) return figure.append(chart.html());
    const width = figure.clientWidth;
    const size = { width, autosize: { type: "fit-x", contains: "padding" } };
    const spec = { ...chart.draw(width), ...size, description: chart.title, config: contents.drawings.theme };
    const embedded = await vegaEmbed(figure, spec, { actions: false, renderer: chart.isCanvas ? "canvas" : "svg" });
    figure.view = embedded.view;
    return embedded;
  };
}

function contentsLink({ part, card }) {
  const link = Object.assign(element("a", part.name), { href: `#${part.id}` });
  link.onclick = (event) => {
    event.preventDefault(); // the address holds the choice
    card.scrollIntoView();
    card.focus({ preventScroll: true });
  };
  return link;
}

async function render() {
  main.ariaBusy = "true";
  const choice = await readChoice();
  const parts = Object.entries(PARTS)
    .map(([heading, own]) => [heading, own.map((part) => section(part, choice)).filter(Boolean)])
    .filter(([, sections]) => sections.length);
  const sections = parts.flatMap(([, own]) => own);
  const scrolled = scrollY;
  views.forEach((view) => view.finalize());
  main.style.minHeight = `${main.offsetHeight}px`; // or the page would jump while it is drawn
  main.replaceChildren(...parts.flatMap(([heading, own]) => [element("h2", heading), ...own.map(({ card }) => card)]));
  document.querySelector("nav").replaceChildren(...sections.map(contentsLink));
  if (!sections.some(({ part }) => part.id === "life_expectancy")) {
    main.prepend(element("p", "This choice has no life expectancy that can be relied on. The notes on data quality, below, or the table longevity say why."));
  }
  views = (await Promise.all(sections.map(({ draw, fail }) => draw().catch(fail)))).filter(Boolean);
  main.style.minHeight = "";
  scrollTo(0, scrolled);
  main.ariaBusy = "false";
}

document.getElementById("origin").textContent =
  `Made by Mortalis ${contents.version} from ${contents.file}, built on ${contents.date}.` +
  (contents.isSimulated ? " All data are simulated: these populations do not exist." : "") + ` ${contents.notice}`;

if (contents.populations.length) {
  let queue = render();
  let width = innerWidth;
  let latest = 0;
  // Of several quick changes, as from a held arrow key, only the last is drawn.
  const again = () => {
    const own = ++latest;
    const draw = () => own === latest && render();
    main.ariaBusy = "true";
    queue = queue.then(draw, draw);
  };
  document.getElementById("selectors").addEventListener("change", (event) => {
    noteChange(event);
    again();
  });
  addEventListener("hashchange", again);
  addEventListener("resize", () => width !== (width = innerWidth) && again());
} else {
  document.getElementById("selectors").hidden = true;
  main.textContent = "The warehouse holds no deaths.";
  main.ariaBusy = "false";
}
