// Fills the shared Vega-Lite drawings with rows. Vega gets labels only as text, never as keys.

const NARROW = 480; // pixels
const PALETTE = contents.drawings.theme.range.category;
const LABEL_HEIGHT = 17;
const GREY = -1; // the number of a series that is only a reference
const LETTER_WIDTH = 6.5;

const distinct = (rows, field) => [...new Set(rows.map((row) => row[field]))].filter((v) => v !== null);
const total = (rows, field) => rows.reduce((sum, row) => sum + row[field], 0);
const largest = (rows, value) => rows.reduce((best, row) => (value(row) > value(best) ? row : best));
const fixed = (number, digits = 1) =>
  number.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
const significant = (number) => number.toLocaleString("en", { maximumSignificantDigits: 3 });

const wrapped = (text, letters) => text.match(new RegExp(`\\S.{0,${letters - 1}}(?=\\s|$)|\\S+`, "g")) ?? [""];

/** A label as the lines that fit its room. What is left over joins the last, which Vega cuts. */
function inLines(label, room, most) {
  const all = wrapped(label, Math.max(Math.floor(room / LETTER_WIDTH), 1));
  return all.length > most ? [...all.slice(0, most - 1), all.slice(most - 1).join(" ")] : all;
}

function drawing(name, rows, params) {
  const spec = structuredClone(contents.drawings[name]);
  for (const param of spec.params ?? []) param.value = params[param.name] ?? param.value;
  if (spec.layer) spec.layer = spec.layer.filter(({ name }) => !name || rows.some((row) => row[name] || row[name] === 0));
  return { ...spec, data: { values: rows } };
}

/** Shades from light to dark, for subgroups that have an order. */
function ramp(count) {
  const [from, to] = [[224, 138, 30], [11, 60, 140]];
  const shade = (share) => `rgb(${from.map((start, i) => Math.round(start + share * (to[i] - start)))})`;
  return Array.from({ length: count }, (_, i) => shade(i / Math.max(count - 1, 1)));
}

/** Numbers each unbroken run of years, so that no line is drawn across missing ones. */
function stretches(rows) {
  const steps = rows.slice(1).map((row, i) => row.x - rows[i].x).filter((step) => step > 0);
  const usual = steps.sort((a, b) => a - b)[steps.length >> 1] ?? 1;
  let stretch = 0;
  const numbered = rows.map((row, i) => ({ ...row, stretch: (stretch += i && row.x - rows[i - 1].x > 2 * usual) }));
  const isAlone = (row, i) => numbered[i - 1]?.stretch !== row.stretch && numbered[i + 1]?.stretch !== row.stretch;
  return numbered.flatMap((row, i) => (isAlone(row, i) ? [row, { ...row, is_point: true }] : [row]));
}

function lines(rows, { x = null, y, isLog = false, isOrdered = false, fromZero = false, marks = [] }) {
  return (width) => {
    const room = Math.min(0.34 * width, 220);
    const texts = new Map(distinct(rows, "label").map((label) => [label, inLines(label, room, 3)]));
    const labelled = rows.map((row) => ({ ...row, wrapped: texts.get(row.label).join("\n") }));
    const spec = drawing("lines", labelled, { is_log: isLog, from_zero: fromZero, label_width: room + LETTER_WIDTH });
    const series = distinct(rows, "series").sort((a, b) => a - b);
    const colours = isOrdered ? ramp(series.length) : series.map((number) => PALETTE[number % PALETTE.length] ?? "#7a838c");
    spec.encoding.x.title = x;
    spec.encoding.color.scale = { domain: series, range: colours };
    spec.encoding.y.title = y;
    spec.encoding.y.scale = isLog ? { type: "log", nice: false } : { zero: fromZero };
    if (isLog) spec.encoding.y.axis = { values: [0.001, 0.01, 0.1, 1, 10, 100, 1000], format: ",~r" };
    if (marks.length) spec.layer.push(...markLayers(marks, width < NARROW));
    return { ...spec, height: Math.max(300, LABEL_HEIGHT * [...texts.values()].flat().length + 60) };
  };
}

/** Named vertical rules, such as a new revision of the ICD. */
function markLayers(marks, isTight) {
  const encoding = { y: { value: 0 }, color: { value: "#7a838c" } };
  const data = { values: marks.map((mark, i) => ({ ...mark, rise: isTight && i % 2 ? 19 : 7 })) };
  return [
    { data, mark: { type: "rule", strokeDash: [2, 3] }, encoding: { ...encoding, y2: { value: { expr: "height" } } } },
    { data, mark: { type: "text", dy: { expr: "-datum.rise" }, fontSize: 11 }, encoding: { ...encoding, text: { field: "label" } } },
  ];
}

function bars(rows, { x, isDot = false }) {
  return (width) => {
    const [room, isTight] = [Math.min(0.42 * width, 260), rows.length > 14];
    const params = { labels: rows.map((row) => inLines(row.label, room, isTight ? 1 : 2)), label_width: room };
    const spec = drawing("bars", rows.map((row, order) => ({ ...row, order, is_dot: isDot, is_bar: !isDot })), params);
    spec.encoding.x.title = x;
    spec.encoding.x.scale = { zero: !isDot };
    const overhang = LETTER_WIDTH * Math.max(...rows.map((row) => row.text.length)); // of the longest bar's figure
    return { ...spec, padding: { left: 5, top: 5, bottom: 5, right: overhang }, height: rows.length * (isTight ? 17 : rows.length > 4 ? 30 : 52) };
  };
}

/** Light colours span the usual changes, and dark ones the shocks, so that neither is lost. */
function surface(rows) {
  const sizes = rows.map((row) => Math.abs(row.value)).sort((a, b) => a - b);
  const usual = Math.max(Math.ceil(1.2 * sizes[Math.floor(0.85 * sizes.length)]), 2);
  const extreme = Math.max(50, 2 * usual);
  const shade = (size) => (size <= usual ? size / usual : 1 + Math.log(size / usual) / Math.log(extreme / usual));
  const shaded = rows.map((row) => ({ ...row, shade: Math.sign(row.value) * shade(Math.abs(row.value)) }));
  const labels = [`−${extreme}`, `−${usual}`, "0", `+${usual}`, `+${extreme}`];
  return () => ({ ...drawing("surface", shaded, { labels }), height: 320 });
}

function element(name, text = "", ...children) {
  const made = document.createElement(name);
  made.textContent = text;
  made.append(...children);
  return made;
}
