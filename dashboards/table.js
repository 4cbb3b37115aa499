// The table of the selected samples, with its search, its sorting and its download.

// `text` is what a cell shows, and `value` what its column is sorted by.
function tableColumns() {
  const plain = (title, name, className) => ({title, className, text: row => row.text(name), value: row => row[name]});
  const worded = (title, text, className) => ({title, className, text, value: row => text(row) || null});
  // The symbol of the fines alone would mislead for a coarse soil, which is shown by its candidates.
  const classOf = system => row => {
    const [own, fines] = [content.classColumns[system].map(name => row[name]).find(Boolean), row[`${system}_fines_symbol`]];
    const candidates = row[`${system}_candidates`]?.split(", ");
    if (own || row.is_coarse) return own ?? (candidates?.length <= 3 ? candidates.join(" or ") : "");
    return fines ? `(${fines})` : "";
  };
  const differing = row => Object.entries(content.recordedSystems)
    .filter(([system]) => row[`${system}_verdict`] === "differs")
    .map(([system, name]) => `${name} ${row[`recorded_${system}`]}`)
    .join(", ");
  const index = plain("PI (%)", "plasticity_index", "number");
  return [
    plain("Project", "project", "wide-only"),
    plain("Sample", "sample_id"),
    plain("Location", "location_id", "wide-only"),
    plain("Depth (m)", "depth_m", "number"),
    ...Object.entries(content.systems).map(([system, name]) => worded(name, classOf(system))),
    plain("Water (%)", "water_content_pct", "number"),
    plain("LL (%)", "liquid_limit", "number"),
    {...index, text: row => (row.is_non_plastic ? "NP" : index.text(row))},
    plain("Fines (%)", "fines_pct", "number"),
    plain("Description", "description", "words"),
    worded("Record that differs", differing),
    plain("Warnings and errors", "doubts", "words"),
  ];
}

// An apostrophe goes before text that a spreadsheet would take for a formula.
function csvCell(row, name) {
  const value = row[name];
  if (typeof value !== "string") return typeof value === "number" ? row.text(name) : String(value ?? "");
  const isFormula = /^\s*[=+@-]|^[\t\r]/.test(value) && !/^[+-]?\d+([.,]\d+)?$|^-$/.test(value);
  const text = (isFormula ? "'" : "") + value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

class SampleTable {
  static ROWS = 20;
  #selected = [];
  #found = [];
  #first = 0;
  #sorting = null;

  constructor(page) {
    this.page = page;
    this.columns = tableColumns().filter(column => page.selection.listed.some(column.text));
    byId("search").oninput = () => this.#find();
    byId("previous").onclick = () => this.#turnTo(this.#first - SampleTable.ROWS);
    byId("next").onclick = () => this.#turnTo(this.#first + SampleTable.ROWS);
    byId("download").onclick = () => this.#download();
  }

  show(rows, total) {
    this.#selected = rows;
    byId("partial").hidden = rows.length === total;
    byId("partial").textContent = `Of these ${counted(total)} samples, the table, the search and the download hold `
      + `${counted(rows.length)}: first those with a warning, an error or a record that differs, and others at random. `
      + "For all of a smaller set, use soilbatch dashboard --where.";
    this.#find();
  }

  #find() {
    const sought = byId("search").value.trim().toLowerCase();
    const isSought = row => [row.sample_id, row.location_id, row.description]
      .some(text => text?.toLowerCase().includes(sought));
    this.#found = this.#sorted(sought ? this.#selected.filter(isSought) : this.#selected);
    this.#turnTo(0);
  }

  // Blanks come last, whichever way a column is sorted.
  #sorted(rows) {
    if (!this.#sorting) {
      const needsLook = row => row.is_doubtful || row.differs;
      return content.listsAll ? rows : [...rows].sort((a, b) => needsLook(b) - needsLook(a));
    }
    const {column, sign} = this.#sorting;
    const compare = column.className === "number" ? (a, b) => a - b : inNaturalOrder;
    const keyed = rows.map(row => [column.value(row), row]);
    const known = keyed.filter(([value]) => value !== null).sort(([a], [b]) => sign * compare(a, b));
    return [...known, ...keyed.filter(([value]) => value === null)].map(([, row]) => row);
  }

  #heading(column) {
    const sign = this.#sorting?.column === column ? this.#sorting.sign : 0;
    const onclick = () => {
      this.#sorting = {column, sign: -sign || 1};
      this.#find();
    };
    const ariaSort = {1: "ascending", "-1": "descending"}[sign] ?? null;
    return element("th", {className: column.className ?? "", ariaSort}, element("button", {onclick}, column.title));
  }

  #line(row) {
    const open = () => showDetails(row, this.page);
    const onkeydown = event => event.key === "Enter" && (event.preventDefault(), open());
    const cell = ({text, className = ""}) => element("td", {className}, element("div", {}, text(row)));
    return element("tr", {tabIndex: 0, onclick: open, onkeydown}, ...this.columns.map(cell));
  }

  #turnTo(first) {
    const shown = this.#found.slice(first, first + SampleTable.ROWS);
    byId("samples").replaceChildren(
      element("thead", {}, element("tr", {}, ...this.columns.map(column => this.#heading(column)))),
      element("tbody", {}, ...shown.map(row => this.#line(row))),
    );
    const range = `${counted(first + 1)} to ${counted(first + shown.length)} of ${counted(this.#found.length)}`;
    byId("listed").textContent = shown.length ? range : "None";
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + shown.length >= this.#found.length;
    byId("download").disabled = !shown.length;
    this.#first = first;
  }

  #download() {
    const names = [...Object.values(content.details).flatMap(Object.keys), "doubts", "notes"];
    const header = names.map(name => (name === "doubts" ? "warnings_and_errors" : name));
    const lines = [header, ...this.#found.map(row => names.map(name => csvCell(row, name)))];
    // The byte order mark tells Excel that the file is UTF-8.
    const file = new Blob(["\ufeff", ...lines.map(cells => `${cells.join(",")}\r\n`)], {type: "text/csv"});
    const link = element("a", {href: URL.createObjectURL(file), download: `${content.name}-samples.csv`});
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}
