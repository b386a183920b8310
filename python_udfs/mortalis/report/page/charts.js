// The charts, in the order of the page. Each takes the reader's choice and gives a title, a caption,
// the rows to download and a drawing, or nothing if it has no rows.

const atAge = (age) => (age ? `at age ${age}` : "at birth");
const ageLabel = (first, last) => (last === null ? `${first}+` : first === last ? `${first}` : `${first}–${last}`);
const agesOf = (row) => ageLabel(row.age, row.age_width === null ? null : row.age + row.age_width - 1);
const gained = (years) => `${fixed(Math.abs(years))} years ${years < 0 ? "lost" : "gained"}`;
const shown = (rows, choice) => rows.filter((row) => row.year >= choice.from && row.year <= choice.year);
const isFaint = (row, choice) => Boolean(choice.cause.cause !== "all" && row.cause_name !== choice.cause.label);
const bounds = (row) => (row.lower_95 == null ? "" : ` (95%: ${fixed(row.lower_95)} to ${fixed(row.upper_95)})`);
const groupName = (label) => (/^\d+$/.test(label) ? `Group ${label}` : label); // a bare number reads as a figure
const MOST_LINES = 10;
const OLDEST = 100; // of the ages drawn
const RADIX = 100_000;

/** The rows of the chosen year, or else of the latest before it. */
function inYear(rows, year) {
  const found = Math.max(...distinct(rows, "year").filter((own) => own <= year));
  return rows.filter((row) => row.year === found);
}

/** `rowsOf` for each of the compared series that has any, as [series, rows]. */
function eachSeries(choice, rowsOf) {
  return choice.series.map((series) => [series, rowsOf(series)]).filter(([, rows]) => rows.length);
}

const named = (groups) => groups.flatMap(([series, rows]) => rows.map((row) => ({ series: series.label, ...row })));

/** The names of the causes that are drawn: the largest, and the chosen one. */
function mainCauses(rows, field, choice) {
  const size = (name) => total(rows.filter((row) => row.cause_name === name), field);
  const names = distinct(rows, "cause_name").sort((a, b) => size(b) - size(a));
  return names.filter((name, place) => place < MOST_LINES || name === choice.cause.label);
}

/** A cause keeps its colour from chart to chart. */
const causeNumber = (name, choice) => choice.causes.findIndex((cause) => cause.label === name);

function lifeExpectancy(choice) {
  const isAlone = choice.series.length === 1;
  const ofAge = (query, series) => choice.rows(query, series).filter((row) => row.age === choice.age);
  const forecastBy = (model, series) => (choice.isLatest && model ? ofAge("forecast", series).filter((row) => row.model === model.value) : []);
  const observed = eachSeries(choice, (series) => shown(ofAge("life_expectancy", series), choice));
  if (!observed.length) return null;
  const forecasts = eachSeries(choice, (series) => forecastBy(choice.model, series));
  const scenarios = eachSeries(choice, (series) => forecastBy(choice.scenario, series));
  const point = (series, row, kind) => ({
    series: series.number, label: series.label, x: row.year, y: row.life_expectancy,
    note: `${series.label}, ${row.year}${kind ? `, ${kind}` : ""}: ${fixed(row.life_expectancy)} years${bounds(row)}`,
  });
  const ahead = ([series, rows], kind) => {
    // A forecast starts from the last observed year, so that the two lines meet.
    const last = observed.find(([own]) => own === series)?.[1].at(-1);
    const start = last?.year === rows[0].year - 1 ? [last] : [];
    return [...start, ...rows].map((row) => ({ ...point(series, row, row === last ? "" : kind), is_dashed: true, row }));
  };
  const band = ({ row, ...rest }) => {
    const edge = (name) => row[name] ?? row.life_expectancy;
    const edges = { lower: edge("lower_95"), upper: edge("upper_95") };
    const inner = isAlone ? { inner_lower: edge("lower_80"), inner_upper: edge("upper_80") } : {};
    return choice.series.length > 3 ? rest : { ...rest, ...edges, ...inner };
  };
  const points = [
    ...observed.flatMap(([series, rows]) => stretches(rows.map((row) => point(series, row)))),
    ...forecasts.flatMap((group) => ahead(group, "forecast").map(band)),
    ...scenarios.flatMap((group) => ahead(group, choice.scenario.label).map(({ row, ...rest }) => ({
      ...rest, series: rest.series + choice.series.length, label: isAlone ? choice.scenario.label : `${rest.label}: ${choice.scenario.label}`,
    }))),
  ];
  const [last, future] = [observed[0][1].at(-1), forecasts[0]?.[1].at(-1)];
  const subject = `${last.is_partial ? "Partial life" : "Life"} expectancy ${atAge(choice.age)}`;
  // The headline ranks them in the latest year that they all have. A partial figure is not ranked.
  const shared = observed[0][1].findLast(({ year }) => observed.every(([, rows]) => rows.some((row) => row.year === year)))?.year;
  const peers = named(observed).filter((row) => row.year === shared && row.is_partial === last.is_partial);
  const ranked = (sign) => largest(peers, (row) => sign * row.life_expectancy);
  const latest = (row) => `${fixed(row.life_expectancy)} (${row.series})`;
  const partial = observed.filter(([, rows]) => rows.at(-1).is_partial).map(([series]) => series.label);
  const absent = choice.series.filter((series) => !observed.some(([own]) => own === series)).map((series) => series.label);
  const bands = choice.series.length > 3 ? "" : isAlone ? ", with its 80% and 95% intervals" : ", with its 95% interval";
  return {
    title: peers.length === 2 ? `${subject} in ${shared} was ${peers.map(latest).join(" and ")}`
      : peers.length > 2 ? `${subject} in ${shared} ran from ${latest(ranked(-1))} to ${latest(ranked(1))}`
      : !isAlone ? subject
      : `${subject} was ${fixed(last.life_expectancy)} years in ${last.year}` +
        (future ? `, and is forecast at ${fixed(future.life_expectancy)} in ${future.year}` : ""),
    caption: "The years that people would live at each year's death rates." +
      (forecasts.length ? ` Dashed: the forecast of the model ${choice.model.label}${bands}.` : "") +
      (absent.length ? ` There is no reliable figure ${atAge(choice.age)} for ${absent.join(", ")}.` : "") +
      (partial.length ? ` The data${isAlone ? "" : ` of ${partial.join(", ")}`} stop at a closed age, and only the years before it count.` : ""),
    rows: [...named(observed), ...named(forecasts), ...named(scenarios)],
    draw: lines(points, { y: "Years", isOrdered: choice.isOrdered && !scenarios.length }),
  };
}

const isOneYear = (groups) => groups.every(([, rows]) => rows[0].year === groups[0][1][0].year);
const inTheYear = (groups, choice) => (choice.series.length === 1 || isOneYear(groups) ? ` in ${groups[0][1][0].year}` : "");

/** A line over age for each compared series, or else for the first year shown and the chosen one. */
function byAge(choice) {
  const tableOf = (series, year) => inYear(choice.rows("life_table", series), year);
  // Compared series are shown in the latest year that they all have, if there is one.
  const held = eachSeries(choice, (series) => distinct(choice.rows("life_table", series), "year")).map(([, own]) => own);
  const shared = held[0]?.findLast((year) => year <= choice.year && held.every((own) => own.includes(year)));
  const groups = eachSeries(choice, (series) => tableOf(series, shared ?? choice.year));
  if (!groups.length) return groups;
  const year = groups[0][1][0].year;
  if (choice.series.length > 1) {
    return groups.map(([series, rows]) => [{ ...series, label: isOneYear(groups) ? series.label : `${series.label}, ${rows[0].year}` }, rows]);
  }
  const first = distinct(choice.rows("life_table"), "year").find((own) => own >= choice.from);
  const years = first < year ? [year, first] : [year];
  return years.map((own, number) => [{ number, label: `${own}` }, tableOf(choice.series[0], own)]);
}

function deathRates(choice) {
  const groups = byAge(choice);
  // An age group stands at its middle, and an open one at its mean age at death.
  const middle = (row) => row.age + (row.age_width === null ? row.life_expectancy : row.age_width / 2) - 0.5;
  const points = groups.flatMap(([series, rows]) => rows.filter((row) => row.deaths_per_1000 > 0 && middle(row) <= OLDEST).map((row) => ({
    series: series.number, label: series.label, x: middle(row), y: row.deaths_per_1000,
    note: `${series.label}, age ${agesOf(row)}: ${significant(row.deaths_per_1000)} per 1,000`,
  })));
  return points.length && {
    title: `Death rates by age${inTheYear(groups, choice)}`,
    caption: "Each step of the scale is ten times the last. Ages with no deaths are not drawn, and the oldest may be smoothed.",
    rows: named(groups),
    draw: lines(points, { x: "Age", y: "Deaths per 1,000 a year", isLog: true, isOrdered: choice.isOrdered }),
  };
}

function survival(choice) {
  const tables = byAge(choice);
  // Tables that start at different ages are compared from the first age that they share.
  const common = tables[0]?.[1].find(({ age }) => tables.every(([, own]) => own.some((row) => row.age === age)))?.age;
  if (common === undefined) return null;
  const groups = tables.map(([series, own]) => {
    const kept = own.filter((row) => row.age >= common);
    return [series, kept.map((row) => ({ ...row, survivors: Math.round((RADIX * row.survivors) / kept[0].survivors) }))];
  });
  const rows = groups[0][1];
  const old = rows.findLast((row) => row.age <= 85);
  const points = groups.flatMap(([series, own]) => own.filter((row) => row.age <= OLDEST).map((row) => ({
    series: series.number, label: series.label, x: row.age, y: row.survivors / 1000,
    note: `${series.label}: ${fixed(row.survivors / 1000)}% reach ${row.age}`,
  })));
  const start = rows[0].age ? `those aged ${rows[0].age}` : "newborns";
  return {
    title: choice.series.length > 1 || !old || old === rows[0] ? `Survival by age${inTheYear(groups, choice)}`
      : `At the rates of ${rows[0].year}, ${fixed(old.survivors / 1000, 0)}% of ${start} would reach ${old.age}`,
    caption: `The share of ${start} who would be alive at each age.`,
    rows: named(groups),
    draw: lines(points, { x: "Age", y: "% alive", fromZero: true, isOrdered: choice.isOrdered }),
  };
}

function lifeTable(choice) {
  const rows = inYear(choice.rows("life_table"), choice.year);
  const cells = (row) => [
    agesOf(row), fixed(row.deaths_per_1000, 2),
    `${fixed(100 * row.death_probability, 3)}%`, fixed(row.survivors, 0), fixed(row.life_expectancy),
  ];
  const line = (name, texts) => element("tr", "", ...texts.map((text) => element(name, text)));
  const heading = ["Age", "Deaths per 1,000", "Chance of dying", "Survivors", "Years left"];
  return rows.length && {
    title: `The life table of ${rows[0].year}`,
    caption: "Survivors are of 100,000, and the chance of dying is within the age group.",
    rows,
    html: () => Object.assign(element("div", "", element("table", "",
      element("thead", "", line("th", heading)), element("tbody", "", ...rows.map((row) => line("td", cells(row)))),
    )), { className: "rows", tabIndex: 0 }),
  };
}

function deaths(choice) {
  const groups = eachSeries(choice, (series) => shown(choice.rows("deaths", series), choice));
  const points = groups.flatMap(([series, rows]) => stretches(rows.map((row) => ({
    series: series.number, label: choice.series.length > 1 ? series.label : "", x: row.year, y: row.deaths,
    note: `${series.label}, ${row.year}: ${fixed(row.deaths, 0)} deaths`,
  }))));
  if (distinct(points, "x").length < 2) return null;
  const last = groups[0][1].at(-1);
  const ages = groups.map(([, rows]) => ageLabel(rows.at(-1).first_age, rows.at(-1).last_age));
  return {
    title: choice.series.length > 1 ? "Deaths in each year" : `${fixed(last.deaths, 0)} people died in ${last.year}`,
    caption: "From all causes. The count follows the size and age of the population, as well as its death rates." +
      (ages.some((own) => own !== "0+") ? ` Ages ${[...new Set(ages)].join(" or ")}.` : ""),
    rows: named(groups),
    draw: lines(points, { y: "Deaths a year", fromZero: true, isOrdered: choice.isOrdered }),
  };
}

function excess(choice) {
  const MOST_YEARS = 14;
  const all = shown(choice.rows("excess"), choice);
  const floor = all.map((row) => row.percent_above_expected).sort((a, b) => b - a)[MOST_YEARS - 1] ?? -Infinity;
  const rows = all.filter((row) => row.percent_above_expected >= floor);
  if (!rows.length) return null;
  const worst = largest(rows, (row) => row.percent_above_expected);
  const isClear = worst.lower_95 > 0;
  const span = contents.firstYearFitted > choice.from ? ` from ${contents.firstYearFitted} to ${choice.year}` : "";
  const finding = `${worst.year} had ${fixed(worst.percent_above_expected, 0)}% more deaths than expected`;
  return {
    title: isClear ? finding + (span && `, the worst${span}`) : `Excess deaths${span}`,
    caption: `${rows.length < all.length ? "The worst years" : "Years"} of unusually high mortality, against a forecast from the years before. Lines are 95% intervals.` +
      (span && " Earlier years are not searched; the setting forecast_first_year changes that."),
    rows,
    draw: bars(rows.map((row) => ({
      label: `${row.year}`, value: row.percent_above_expected, lower: row.lower_95, upper: row.upper_95,
      text: row.excess_deaths === null ? "" : `${significant(row.excess_deaths)} deaths`,
      note: `${row.year}: ${fixed(row.percent_above_expected)}%${bounds(row)}`,
    })), { x: "% above expected" }),
  };
}

const inPeriod = (rows, choice) => rows.filter((row) => `${row.from_year}-${row.to_year}` === choice.period?.value);

function gainByAge(choice) {
  const all = inPeriod(choice.rows("gain_by_age"), choice);
  const rows = all.filter((row, i) => row.first_age !== all[i - 1]?.first_age); // a decade may be the whole period
  const cause = choice.cause.cause === "all" ? "" : `${choice.cause.label}: `;
  return rows.length && {
    title: `${cause}${gained(total(rows, "years"))} between ${rows[0].from_year} and ${rows[0].to_year}, by age`,
    caption: "Each age's part in the change in life expectancy.",
    rows,
    draw: bars(rows.map((row) => {
      const label = ageLabel(row.first_age, row.last_age);
      return { label, value: row.years, text: fixed(row.years, 2), note: `Ages ${label}: ${gained(row.years)}` };
    }), { x: "Years of life expectancy" }),
  };
}

/** Bars of causes, the largest first; the smallest of a long list are left out. */
function causeBars(rows, field, choice, x) {
  const kept = mainCauses(rows.map((row) => ({ ...row, size: Math.abs(row[field]) })), "size", choice);
  const drawn = kept.map((name) => rows.find((row) => row.cause_name === name)).sort((a, b) => b[field] - a[field]);
  const left = distinct(rows, "cause_name").length - drawn.length;
  return {
    drawn,
    rest: left ? ` ${left} smaller causes are not drawn.` : "",
    draw: bars(drawn.map((row) => ({
      label: row.cause_name, value: row[field], text: fixed(row[field], 2), is_faint: isFaint(row, choice),
      note: `${row.cause_name}: ${fixed(row[field], 2)} years`,
    })), { x }),
  };
}

function gainByCause(choice) {
  const all = inPeriod(choice.rows("gain_by_cause"), choice);
  const rows = all.filter((row, i) => row.cause_name !== all[i - 1]?.cause_name);
  if (!rows.length) return null;
  const { rest, draw } = causeBars(rows, "years", choice, "Years of life expectancy");
  return {
    title: `${gained(total(rows, "years"))} between ${rows[0].from_year} and ${rows[0].to_year}, by cause`,
    caption: `Each cause's part in the change in life expectancy.${rest}`,
    rows, draw,
  };
}

function causeDeleted(choice) {
  const rows = inYear(choice.rows("cause_deleted"), choice.year);
  if (!rows.length) return null;
  const { rest, draw } = causeBars(rows, "years_gained", choice, "Years of life expectancy");
  return {
    title: `Years that ending one cause would add, in ${rows[0].year}`,
    caption: `If nobody died of it, and the other causes stayed as they are. The gains do not add up.${rest}`,
    rows, draw,
  };
}

function causes(choice) {
  const isCompared = choice.series.length > 1 && choice.cause.cause !== "all";
  const own = shown(choice.rows("causes"), choice);
  const field = own.some((row) => row.rate_per_100k !== null) ? "rate_per_100k" : "percent_of_deaths";
  const [hasRates, known] = [field === "rate_per_100k", (row) => row[field] !== null];
  const ofCause = (rows, name) => rows.filter((row) => row.cause_name === name && known(row));
  const names = mainCauses(own.filter(known), field, choice);
  const groups = isCompared
    ? eachSeries(choice, (series) => ofCause(shown(choice.rows("causes", series), choice), choice.cause.label))
    : names.map((label) => [{ label, number: causeNumber(label, choice) }, ofCause(own, label)]);
  // A rate of the old alone is far above one of all ages, so the ages are named.
  const starts = distinct(groups.map(([, rows]) => rows.at(-1)).filter(Boolean), "first_age");
  const labelOf = (series, rows) => series.label + (isCompared && starts.length > 1 ? `, ages ${rows.at(-1).first_age}+` : "");
  const points = groups.flatMap(([series, rows]) => stretches(rows.map((row) => ({
    series: series.number, label: labelOf(series, rows), x: row.year, y: row[field], is_faint: isFaint(row, choice),
    note: `${series.label}, ${row.year}: ${significant(row[field])}`,
  }))));
  const revisions = [...new Map(own.map((row) => [row.year, row.icd_revision]))].sort(([a], [b]) => a - b);
  const marks = isCompared ? [] : revisions
    .filter(([, revision], i) => i && revision && revisions[i - 1][1] && revision !== revisions[i - 1][1])
    .map(([year, revision]) => ({ x: year - 0.5, label: `ICD-${revision}` }));
  const left = isCompared ? 0 : distinct(own, "cause_name").length - names.length;
  return points.length && {
    isCompared,
    title: isCompared ? `${choice.cause.label}: ${hasRates ? "death rates, standardised for age" : "share of deaths"}`
      : hasRates ? "Death rates by cause, standardised for age" : "Each cause's share of deaths",
    caption: (hasRates ? "In the European Standard Population of 2013." : "The data have no exposure, so there are no rates.") +
      (starts.length === 1 && starts[0] ? ` Only ages from ${starts[0]} count.` : "") +
      (marks.length ? " A jump at a new revision of the ICD may be one of coding." : "") +
      (left > 0 ? ` ${left} smaller causes are not drawn.` : ""),
    rows: isCompared ? named(groups) : own,
    draw: lines(points, { y: hasRates ? "Deaths per 100,000 a year" : "% of deaths", fromZero: true, marks, isOrdered: isCompared && choice.isOrdered }),
  };
}

function causeForecast(choice) {
  const model = choice.scenario ?? choice.model;
  const ahead = choice.isLatest ? choice.rows("cause_forecast").filter((row) => row.model === model?.value) : [];
  if (!ahead.length) return null;
  const past = shown(choice.rows("cause_deleted"), choice).map(({ years_gained, ...row }) => row);
  const points = mainCauses(ahead, "percent_of_deaths", choice).flatMap((label) => {
    const [before, after] = [past, ahead].map((rows) => rows.filter((row) => row.cause_name === label));
    const point = (row) => ({
      series: causeNumber(label, choice), label, x: row.year, y: row.percent_of_deaths, is_faint: isFaint(row, choice),
      note: `${label}, ${row.year}: ${fixed(row.percent_of_deaths)}%`,
    });
    const start = before.filter((row) => row.year === after[0].year - 1);
    return [...stretches(before.map(point)), ...[...start, ...after].map((row) => ({ ...point(row), is_dashed: true }))];
  });
  return {
    title: `What people die of, to ${Math.max(...distinct(ahead, "year"))}`,
    caption: `The lifetime risk of dying of each cause, at each year's rates. Dashed: the forecast of ${choice.scenario ? "the scenario" : "the model"} ${model.label}.`,
    rows: [...past, ...ahead],
    draw: lines(points, { y: "% of deaths", fromZero: true }),
  };
}

function gradient(choice) {
  const rows = inYear(choice.rows("gradient"), choice.year).sort((a, b) => a.sort_order - b.sort_order);
  if (rows.length < 2) return null;
  const ranks = choice.population.subgroups.map((subgroup) => subgroup.rank).filter(Boolean);
  const ends = new Map(ranks.length ? [[Math.min(...ranks), " (worst off)"], [Math.max(...ranks), " (best off)"]] : []);
  const hasEnds = ends.has(rows[0].subgroup_rank) && ends.has(rows.at(-1).subgroup_rank);
  const gap = rows.at(-1).life_expectancy - rows[0].life_expectancy;
  return {
    title: hasEnds && gap > 0 ? `In ${rows[0].year} the best off could expect ${fixed(gap)} more years than the worst off`
      : `Life expectancy by subgroup in ${rows[0].year}`,
    caption: `Life expectancy ${atAge(rows[0].age)}, with 95% intervals. A subgroup with too few deaths is left out.` +
      (rows[0].is_order_assumed ? " The lowest number is assumed to be the worst off." : ""),
    rows,
    draw: bars(rows.map((row) => ({
      label: groupName(row.group_name) + (ends.get(row.subgroup_rank) ?? ""), value: row.life_expectancy, lower: row.lower_95, upper: row.upper_95,
      text: fixed(row.life_expectancy), note: `${groupName(row.group_name)}: ${fixed(row.life_expectancy)} years${bounds(row)}`,
    })), { x: "Years", isDot: true }),
  };
}

function gap(choice) {
  const compared = choice.compare === "subgroup" ? [{ ...choice.series[0], label: "Gap", number: 0 }] : choice.series;
  const groups = eachSeries({ series: compared }, (series) => shown(choice.rows("gap", series), choice));
  const points = groups.flatMap(([series, rows]) => stretches(rows.map((row) => ({
    series: series.number, label: compared.length > 1 ? series.label : "", x: row.year, y: row.gap, lower: row.lower_95, upper: row.upper_95,
    note: `${row.year}: ${fixed(row.gap)} years${bounds(row)}`,
  }))));
  if (distinct(points, "x").length < 2) return null;
  const [first, last] = [groups[0][1][0], groups[0][1].at(-1)];
  return {
    isCompared: compared.length > 1,
    title: compared.length > 1 ? "The gap between the best off and the worst off"
      : `The gap was ${fixed(first.gap)} years in ${first.year}, and ${fixed(last.gap)} in ${last.year}`,
    caption: `The best off less the worst off, in life expectancy ${atAge(groups[0][1][0].age)}, with 95% intervals.`,
    rows: named(groups),
    draw: lines(points, { y: "Years", fromZero: true }),
  };
}

/** The shock year in which rates rose most over all ages, and the run of ages around its peak, in words. */
function sharpestRise(rows) {
  const LEAST_RISE = 5; // per cent
  const FEWEST_AGES = 15; // a narrower rise makes no headline
  const isRise = (row) => row?.percent_change > LEAST_RISE;
  const years = distinct(rows.filter((row) => row.is_shock && isRise(row)), "year").map((year) => rows.filter((row) => row.year === year));
  const cells = years.length ? largest(years, (own) => total(own, "percent_change")) : [];
  if (total(cells, "percent_change") <= 0) return null;
  let first = cells.indexOf(largest(cells, (row) => row.percent_change));
  let last = first;
  while (isRise(cells[first - 1])) first--;
  while (isRise(cells[last + 1])) last++;
  if (cells[last].last_age - cells[first].first_age + 1 < FEWEST_AGES) return null;
  return `Death rates jumped in ${cells[0].year}, at ages ${ageLabel(cells[first].first_age, cells[last + 1] ? cells[last].last_age : null)}`;
}

function improvement(choice) {
  const LEAST_SPREAD = 0.5; // percentage points
  const rows = shown(choice.rows("improvement"), choice);
  if (distinct(rows, "year").length < 2 || distinct(rows, "first_age").length < 2) return null;
  const usual = total(rows, "percent_change") / rows.length;
  if (rows.every((row) => Math.abs(row.percent_change - usual) < LEAST_SPREAD)) {
    return {
      title: `Death rates ${usual > 0 ? "rose" : "fell"} by about ${fixed(Math.abs(usual))}% a year`,
      caption: "Once the rates are smoothed, no age or year differs from that, so there is no map of them to draw.",
      rows,
      html: () => "",
    };
  }
  return {
    // A jump in one cause is often a change of coding, so it makes no headline.
    title: (choice.cause.cause === "all" && sharpestRise(rows)) || "How death rates changed, by age and year",
    caption: "The change in the smoothed death rate from the year before. Blue is a fall and red a rise; a blank cannot be relied on." +
      (rows.some((row) => row.is_shock) ? " A stripe is a year that stands out, as in a pandemic or a war, or the return from it. It shows only at the ages where chance cannot explain it." : ""),
    rows,
    isCanvas: true, // thousands of cells
    draw: surface(rows.map((row) => ({
      ...row, value: row.percent_change,
      note: `${row.year}, age ${ageLabel(row.first_age, row.last_age)}: ${fixed(row.percent_change)}%`,
    }))),
  };
}

function aging(choice) {
  const all = choice.rows("aging");
  const last = inYear(all, choice.year);
  if (!last.length) return null;
  const first = distinct(all, "year").find((year) => year >= choice.from);
  // The report holds only some years' fits, but always the last reliable one.
  const latest = last[0].year === all.at(-1).year ? shown(choice.rows("life_expectancy"), choice).reduce((year, row) => Math.max(year, row.year), 0) : 0;
  const groups = [last, ...(first < last[0].year ? [inYear(all, first)] : [])];
  const points = groups.flatMap((rows, series) => rows.flatMap((row) => {
    const common = { series, label: `${row.year}`, x: row.age };
    const point = (y, kind) => ({ ...common, y, note: `${row.year}, age ${row.age}, ${kind}: ${fixed(y)}%` });
    const dot = row.smoothed_percent === null ? [] : [{ ...point(row.smoothed_percent, "smoothed"), is_point: true }];
    return [point(row.fitted_percent, "fitted"), ...dot];
  }));
  return {
    title: "How fast the risk of death rises with age",
    caption: "At 10%, the risk doubles every seven years of age. Lines: the fitted gamma-Gompertz-Makeham law. Dots: the observed rise, smoothed, whose waves are mostly noise. The law is fitted to the rates, not to the dots, and can miss them where deaths are few." +
      (latest > last[0].year ? ` No fit after ${last[0].year} can be relied on; the table aging_fits says why.` : ""),
    rows: groups.flat(),
    draw: lines(points, { x: "Age", y: "Rise, % for each year of age", fromZero: true }),
  };
}

function coverage(choice) {
  const rows = choice.rows("coverage");
  const models = distinct(rows, "model_name");
  const points = rows.map((row) => ({
    series: models.indexOf(row.model_name), label: row.model_name, x: row.horizon, y: row.percent_held,
    note: `${row.model_name}, ${row.horizon} years ahead: ${fixed(row.percent_held, 0)}%`,
  }));
  const horizons = distinct(rows, "horizon");
  const aim = [Math.min(...horizons), Math.max(...horizons)].map((x) => ({ series: GREY, label: "The aim", x, y: 95, is_dashed: true }));
  return rows.length && {
    title: "How often the forecasts' 95% intervals held",
    caption: "Each model was fitted to earlier years, and its bounds for death rates set against what then happened.",
    rows,
    draw: lines([...points, ...aim], { x: "Years ahead", y: "% of rates inside" }),
  };
}

function quality(choice) {
  const rows = choice.rows("quality");
  const list = (severity, word) => Object.assign(element("ul", "", ...rows.filter((row) => row.severity === severity).map((row) =>
    element("li", "", Object.assign(element("b", word), { className: severity }), ...(row.about ? [element("i", row.about)] : []), row.message),
  )), { className: "findings" });
  const warnings = rows.filter((row) => row.severity === "warning").length;
  const notes = rows.length - warnings;
  return rows.length && {
    title: warnings ? `${warnings} ${warnings > 1 ? "warnings" : "warning"} about the data` : "No warnings about the data",
    caption: "What was skipped, filled or doubtful. Figures that cannot be relied on are left out of the charts.",
    rows,
    html: () => element("div", "", list("warning", "Warning"),
      ...(notes ? [element("details", "", element("summary", `${notes} lesser ${notes > 1 ? "notes" : "note"}`), list("info", "Note"))] : [])),
  };
}

// `queries` are those that a chart reads; the first says which selectors it follows.
const PARTS = {
  "Length of life": [
    { id: "life_expectancy", name: "Life expectancy", make: lifeExpectancy, queries: ["life_expectancy", "forecast"], isWide: true, isCompared: true },
    { id: "death_rates", name: "Death rates", make: deathRates, queries: ["life_table"], isCompared: true },
    { id: "survival", name: "Survival", make: survival, queries: ["life_table"], isCompared: true },
    { id: "life_table", name: "Life table", make: lifeTable, queries: ["life_table"] },
    { id: "gain_by_age", name: "Gains by age", make: gainByAge, queries: ["gain_by_age"] },
  ],
  "Causes of death": [
    { id: "causes", name: "Causes", make: causes, queries: ["causes"], isWide: true },
    { id: "gain_by_cause", name: "Gains by cause", make: gainByCause, queries: ["gain_by_cause"] },
    { id: "cause_deleted", name: "Without a cause", make: causeDeleted, queries: ["cause_deleted"] },
    { id: "cause_forecast", name: "Forecast by cause", make: causeForecast, queries: ["cause_forecast", "cause_deleted"], isWide: true },
  ],
  "Inequality": [
    { id: "gradient", name: "Subgroups", make: gradient, queries: ["gradient"] },
    { id: "gap", name: "The gap", make: gap, queries: ["gap"] },
  ],
  "Shocks and aging": [
    { id: "improvement", name: "Change by age and year", make: improvement, queries: ["improvement"], isWide: true },
    { id: "deaths", name: "Deaths", make: deaths, queries: ["deaths"], isCompared: true },
    { id: "excess", name: "Excess deaths", make: excess, queries: ["excess"] },
    { id: "aging", name: "Aging", make: aging, queries: ["aging"] },
  ],
  "How far to trust it": [
    { id: "quality", name: "Data quality", make: quality, queries: ["quality"], isWide: true },
    { id: "coverage", name: "Backtests", make: coverage, queries: ["coverage"] },
  ],
};
