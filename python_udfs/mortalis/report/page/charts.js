// One entry for each query: its title, its caption and its Vega-Lite drawing.

// Okabe and Ito's colours, which stay apart under colour blindness.
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const [BLUE, ORANGE] = PALETTE;
const [INK, GREY] = ["#1b2229", "#7a838c"];
const THEME = {
  font: "system-ui, sans-serif",
  view: { stroke: null },
  range: { category: PALETTE },
  axis: {
    domainColor: "#b6bcc4", tickColor: "#b6bcc4", gridColor: "#eceef0", labelColor: "#59626c",
    titleColor: "#59626c", labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal",
  },
  legend: { orient: "top", labelFontSize: 12, titleFontWeight: "normal", labelLimit: 220 },
};

const distinct = (rows, field) => [...new Set(rows.map((row) => row[field]))].filter((v) => v !== null);
const total = (rows, field) => rows.reduce((sum, row) => sum + row[field], 0);
const has = (rows, field) => rows.some((row) => row[field] !== null);
const from = (age) => (age ? `at age ${age}` : "at birth");
const signed = (years) => `${Math.abs(years).toFixed(1)} years ${years < 0 ? "lost" : "gained"}`;
const tips = (fields) => Object.entries(fields).map(([field, [title, format]]) => ({ field, title, format }));
const number = (field, title, more = {}) => ({ field, title, type: "quantitative", scale: { zero: false }, ...more });
const whole = (field, title, axis = {}) =>
  number(field, title, { scale: { zero: false, nice: false }, axis: { format: "d", tickMinStep: 1, tickCount: 10, grid: false, labelFlush: false, labelSeparation: 4, ...axis } });
const bySign = { condition: { test: "datum.years < 0", value: ORANGE }, value: BLUE };
/** The later of two years in blue, the earlier in orange. */
const byYear = (rows) => ({
  field: "year", type: "nominal", title: null,
  scale: { domain: distinct(rows, "year").sort(), range: [ORANGE, BLUE].slice(-distinct(rows, "year").length) },
});
/** An invisible strip at each x, so that a tooltip needs no aim. */
const hover = (tooltip) => ({ mark: { type: "rule", strokeWidth: 10, opacity: 0 }, encoding: { tooltip } });

const CHARTS = {
  life_expectancy: {
    isWide: true,
    title(rows) {
      const last = rows.findLast((row) => row.observed !== null);
      const end = rows.findLast((row) => row.forecast !== null);
      const name = last.is_partial ? `Partial life expectancy from age ${last.age}` : `Life expectancy ${from(last.age)}`;
      const ahead = end ? `, and is forecast at ${end.forecast.toFixed(1)} in ${end.year}` : "";
      return `${name} was ${last.observed.toFixed(1)} years in ${last.year}${ahead}`;
    },
    caption: (rows) => has(rows, "forecast")
      ? `The black line is observed. The blue one is the model ${distinct(rows, "model")}, with its 80% and 95% intervals.`
      : "Observed only: this series has no forecast, and the data quality section says why.",
    spec(rows) {
      const y = (field) => ({ y: number(field, "Years") });
      const band = (level, opacity) => ({
        mark: { type: "area", color: BLUE, opacity },
        encoding: { ...y(`lower_${level}`), y2: { field: `upper_${level}` } },
      });
      const line = (field, color) => ({ mark: { type: "line", color, point: rows.length < 12 && { color } }, encoding: y(field) });
      const layers = {
        forecast: [band(95, 0.14), band(80, 0.22), line("forecast", BLUE), hover(tips({
          year: ["Year"], forecast: ["Forecast, years", ".2f"], lower_95: ["95% from", ".2f"], upper_95: ["95% to", ".2f"],
        }))],
        observed: [line("observed", INK), hover(tips({ year: ["Year"], observed: ["Observed, years", ".2f"] }))],
      };
      return {
        encoding: { x: whole("year", "Year") },
        layer: Object.entries(layers)
          .filter(([field]) => has(rows, field))
          .map(([field, layer]) => ({ transform: [{ filter: `datum.${field} !== null` }], layer })),
      };
    },
  },

  coverage: {
    title: () => "How often past 95% intervals held what happened",
    caption: () => "Forecasts of death rates made from earlier years alone. A model should lie on the dashed line.",
    spec: (rows, width) => ({
      layer: [
        { mark: { type: "rule", color: GREY, strokeDash: [4, 4] }, data: { values: [{}] }, encoding: { y: { datum: 0.95 } } },
        {
          mark: { type: "line", point: true },
          encoding: {
            x: whole("horizon", "Years ahead"),
            y: number("coverage_95", "Share of rates inside the interval", {
              axis: { format: "%" }, scale: { domain: [Math.min(0.6, ...distinct(rows, "coverage_95")), 1], zero: false },
            }),
            color: { field: "model_name", title: null, legend: { columns: width < 420 ? 2 : 3 } },
            tooltip: tips({
              model_name: ["Model"], horizon: ["Years ahead"],
              coverage_95: ["Inside 95%", ".0%"], coverage_80: ["Inside 80%", ".0%"],
            }),
          },
        },
      ],
    }),
  },

  improvement: {
    renderer: "canvas", // thousands of cells
    title: () => "How fast death rates fell, by age and year",
    caption: () => "Yearly change of the smoothed rate. Blue is a fall, brown a rise; a diagonal streak is a birth cohort.",
    spec: () => ({
      // Cells overlap a little, or hairlines would show between them.
      transform: [{ calculate: "datum.last_year + 1.2", as: "end_year" }, { calculate: "datum.last_age + 1.4", as: "end_age" }],
      mark: "rect",
      encoding: {
        x: whole("first_year", "Year"), x2: { field: "end_year" },
        y: whole("first_age", "Age"), y2: { field: "end_age" },
        color: {
          field: "percent_fall", type: "quantitative", title: "Fall, % a year",
          scale: { domain: [-5, 0, 5], range: ["#a6500b", "#f7f7f7", "#08599c"], interpolate: "rgb", clamp: true },
          legend: { titleOrient: "left", gradientLength: 160, gradientThickness: 10 },
        },
        tooltip: tips({ first_year: ["Year"], first_age: ["From age"], last_age: ["To age"], percent_fall: ["Fall, % a year", ".1f"] }),
      },
    }),
  },

  causes: {
    isWide: true,
    isByCause: true,
    title: (rows) => has(rows, "rate_per_100k") ? "Death rates by cause, standardised for age" : "Each cause's share of deaths",
    caption: (rows) =>
      (has(rows, "rate_per_100k") ? "Deaths per 100,000 a year in the European Standard Population of 2013." : "Percent of all deaths.") +
      " Each panel has its own scale." +
      (distinct(rows, "icd_revision").length > 1 ? " Dashed lines mark a new ICD revision: a jump there may be one of coding." : ""),
    spec(rows, width) {
      const [field, unit] = has(rows, "rate_per_100k") ? ["rate_per_100k", "Per 100,000"] : ["percent_of_deaths", "% of deaths"];
      const revisions = new Map(rows.map((row) => [row.year, row.icd_revision]));
      const isNew = (row) => Boolean(row.icd_revision && (revisions.get(row.year - 1) ?? row.icd_revision) !== row.icd_revision);
      const shown = rows.filter((row) => row[field] !== null).map((row) => ({ ...row, is_new: isNew(row) }));
      const columns = Math.max(Math.min(Math.floor(width / 250), distinct(rows, "cause_name").length), 1);
      const panel = width / columns - 74;
      const years = distinct(shown, "year");
      const changes = { transform: [{ filter: "datum.is_new" }, { calculate: "'ICD-' + datum.icd_revision", as: "revision" }] };
      return {
        data: { values: shown },
        columns,
        spacing: 12,
        facet: {
          field: "cause_name", title: null, sort: { field: "sort_order", op: "min" },
          header: { labelFontSize: 12.5, labelFontWeight: 600, labelLimit: panel, labelPadding: 2 },
        },
        resolve: { scale: { y: "independent" }, axis: { x: "independent" } },
        spec: {
          width: panel,
          height: 110,
          encoding: {
            x: { ...whole("year", null, { tickCount: 4 }), scale: { domain: [Math.min(...years), Math.max(...years)], nice: false } },
          },
          layer: [
            { ...changes, mark: { type: "rule", color: GREY, strokeDash: [3, 3] } },
            { ...changes, mark: { type: "text", color: GREY, fontSize: 9, align: "left", dx: 2, y: 104 }, encoding: { text: { field: "revision" } } },
            {
              mark: { type: "line", color: BLUE, point: years.length < 12 && { color: BLUE } },
              encoding: { y: number(field, unit, { scale: { zero: true }, axis: { tickCount: 3, titleFontSize: 10, minExtent: 32 } }) },
            },
            hover(tips({ cause_name: ["Cause"], year: ["Year"], [field]: [unit, ",.1f"] })),
          ],
        },
      };
    },
  },

  gain_by_age: {
    title: (rows) => `${signed(total(rows, "years"))} from ${rows[0].from_year} to ${rows[0].to_year}, by age`,
    caption: () => "The part of the change in life expectancy that came from each age group (Arriaga's method).",
    spec: (rows) => ({
      data: {
        values: rows.map((row, i) => ({
          ...row,
          ages: row.last_age === null || (i === rows.length - 1 && row.first_age >= 100) ? `${row.first_age}+`
            : row.last_age > row.first_age ? `${row.first_age}–${row.last_age}` : `${row.first_age}`,
        })),
      },
      mark: "bar",
      encoding: {
        x: { field: "ages", title: "Age", sort: null, axis: { labelAngle: -60, labelOverlap: true } },
        y: number("years", "Years of life expectancy", { scale: { zero: true } }),
        color: bySign,
        tooltip: tips({ ages: ["Ages"], years: ["Years", ".2f"] }),
      },
    }),
  },

  gain_by_cause: {
    isByCause: true,
    title: (rows) => `${signed(total(rows, "years"))} from ${rows[0].from_year} to ${rows[0].to_year}, by cause`,
    caption: () => "The part of the change in life expectancy that came from each cause of death.",
    spec: (rows, width) => ({
      height: Math.max(300, 18 * rows.length),
      mark: "bar",
      encoding: {
        x: number("years", "Years of life expectancy", { scale: { zero: true }, axis: { tickCount: 5 } }),
        y: { field: "cause_name", title: null, sort: "-x", axis: { labelLimit: 0.42 * width }, scale: { paddingInner: 0.3 } },
        color: bySign,
        tooltip: tips({ cause_name: ["Cause"], years: ["Years", ".2f"] }),
      },
    }),
  },

  aging: {
    title: () => "How fast the risk of death rises with age",
    caption: (rows) => "Points are the observed life-table aging rate" + (has(rows, "fitted_percent")
      ? ", lines the gamma-Gompertz-Makeham fit. Past a line's peak, the rise slows."
      : ". The deaths are too few for a sound fit."),
    spec: (rows) => ({
      encoding: {
        x: whole("age", "Age"),
        color: byYear(rows),
        tooltip: tips({ year: ["Year"], age: ["Age"], observed_percent: ["Observed, %", ".1f"], fitted_percent: ["Fitted, %", ".1f"] }),
      },
      layer: [["observed_percent", { type: "circle", size: 36 }], ["fitted_percent", "line"]]
        .filter(([field]) => has(rows, field))
        .map(([field, mark]) => ({ mark, encoding: { y: number(field, "Rise in the death rate, % a year of age") } })),
    }),
  },

  gradient: {
    title: (rows) => `Life expectancy ${from(rows[0].age)} in each subgroup`,
    caption: () => "The first and the last year, with 95% intervals.",
    spec: (rows) => ({
      height: Math.max(300, 20 * distinct(rows, "group_name").length),
      encoding: {
        y: { field: "group_name", title: "Subgroup", sort: distinct(rows.toSorted((a, b) => a.sort_order - b.sort_order), "group_name") },
        yOffset: { field: "year", type: "nominal" },
        color: byYear(rows),
        tooltip: tips({
          group_name: ["Subgroup"], year: ["Year"], life_expectancy: ["Years", ".2f"],
          lower_95: ["95% from", ".2f"], upper_95: ["95% to", ".2f"],
        }),
      },
      layer: [
        { mark: { type: "rule", strokeWidth: 1.5 }, encoding: { x: number("lower_95", "Years"), x2: { field: "upper_95" } } },
        { mark: { type: "circle", size: 60, opacity: 1 }, encoding: { x: number("life_expectancy", "Years") } },
      ],
    }),
  },

  quality: {
    isWide: true,
    title(rows) {
      const warnings = rows.filter((row) => row.severity === "warning").length;
      const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
      return `Data quality: ${counted(warnings, "warning")} and ${counted(rows.length - warnings, "note")}`;
    },
    caption: () => "All that was skipped, filled, dropped or doubtful, in the files and in the results.",
    list(rows) {
      const node = (tag, textContent, className = "") => Object.assign(document.createElement(tag), { textContent, className });
      const list = node("ul", "", "findings");
      for (const row of rows.toSorted((a, b) => b.severity.localeCompare(a.severity))) {
        const item = list.appendChild(node("li", ""));
        item.append(node("b", row.severity, row.severity), ...(row.about ? [node("i", row.about)] : []), row.message);
      }
      return list;
    },
  },
};
