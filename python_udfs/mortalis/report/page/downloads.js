// Saves a chart's rows or its picture, and writes the query that gives the rows.

function save(name, blob) {
  const link = Object.assign(element("a"), { download: name, href: URL.createObjectURL(blob) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

function csvOf(rows) {
  const names = [...new Set(rows.flatMap(Object.keys))];
  // A spreadsheet would run a label such as =1+1 as a formula.
  const text = (value) => `"${value.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
  const cell = (value) => (typeof value === "string" ? text(value) : value ?? "");
  return `\ufeff${[names, ...rows.map((row) => names.map((name) => cell(row[name])))].join("\r\n")}\r\n`;
}

/** The chart at a size for print, with its title, caption and source, so that it stands alone. */
async function pictureOf(chart, caption, source, form) {
  const title = { text: wrapped(chart.title, 80), subtitle: [...wrapped(caption, 120), ...wrapped(source, 120)], frame: "bounds" };
  const spec = { ...chart.draw(800), width: 640, title, padding: 16, config: contents.drawings.theme };
  const { view, finalize } = await vegaEmbed(element("div"), spec, { actions: false });
  const blob = form === "svg" ? new Blob([await view.toSVG()], { type: "image/svg+xml" })
    : await view.toCanvas(2).then((canvas) => new Promise((resolve) => canvas.toBlob(resolve)));
  finalize();
  return blob;
}

function sqlOf(query, keys) {
  const literal = (value) => `'${value.replaceAll("'", "''")}'`;
  const tests = Object.keys(keys[0]).map((name) => `${name} in (${distinct(keys, name).map(literal).join(", ")})`);
  return `select * from (\n    ${contents.queries[query].trim().replaceAll("\n", "\n    ")}\n)\nwhere ${tests.join("\n    and ")}`;
}
