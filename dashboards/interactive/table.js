// The table of the selected samples, with its search, its sorting and its download.

// `text` is what a cell shows, and `value` what its column is sorted by.
function tableColumns() {
  const plain = (title, name, className) => ({title, className, text: row => row.text(name), value: row => row[name]});
  const worded = (title, text, className) => ({title, className, text, value: row => text(row) || null});
  const differing = row => Object.entries(content.allSystems)
    .filter(([system]) => row[`${system}_verdict`] === "differs")
    .map(([system, name]) => `${name} ${row[`recorded_${system}`]} (${row[`${system}_cause`]})`)
    .join(", ");
  const index = plain("PI (%)", "plasticity_index", "number");
  return [
    plain("Project", "project", "wide-only"),
    plain("Sample", "shown_name"),
    {...plain("Chainage", "chainage_m", "number wide-only"), text: row => row.text("shown_chainage")},
    plain("Location", "location_id", "wide-only"),
    plain("Depth (m)", "depth_m", "number"),
    ...Object.entries(content.systems).map(([system, name]) => plain(name, `${system}_shown`)),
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
  static ROWS = matchMedia("(max-width: 700px)").matches ? 8 : 20;
  #selected = [];
  #found = [];
  #hidden = 0;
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
    const names = row => [row.sample_id, row.shown_name, row.location_id, row.shown_chainage];
    const isSought = row => [...names(row), row.description].some(text => text?.toLowerCase().includes(sought));
    // An exact id comes first, and then the samples of an exact location.
    const rank = row => (names(row).findIndex(text => text?.toLowerCase() === sought) + 5) % 5;
    const found = this.#sorted(sought ? this.#selected.filter(isSought) : this.#selected);
    this.#found = sought && !this.#sorting ? [...found].sort((a, b) => rank(a) - rank(b)) : found;
    this.#hidden = sought ? this.page.selection.listed.filter(isSought).length - found.length : 0;
    this.#turnTo(0);
  }

  // Blanks come last, whichever way a column is sorted.
  #sorted(rows) {
    if (!this.#sorting) {
      const needsLook = row => row.is_doubtful || row.differs;
      return content.listsAll ? rows : [...rows].sort((a, b) => needsLook(b) - needsLook(a));
    }
    const {column, sign} = this.#sorting;
    const compare = column.className?.includes("number") ? (a, b) => a - b : inNaturalOrder;
    const keyed = rows.map(row => [column.value(row), row]);
    const known = keyed.filter(([value]) => value !== null).sort(([a], [b]) => sign * compare(a, b));
    return [...known, ...keyed.filter(([value]) => value === null)].map(([, row]) => row);
  }

  #heading(column) {
    const sign = this.#sorting?.column === column ? this.#sorting.sign : 0;
    const onclick = () => {
      this.#sorting = {column, sign: -sign || 1};
      keepingFocus(() => this.#find());
    };
    const button = element("button", {onclick}, column.title);
    button.dataset.focus = `heading ${column.title}`;
    const ariaSort = {1: "ascending", "-1": "descending"}[sign] ?? null;
    return element("th", {className: column.className ?? "", ariaSort}, button);
  }

  #line(row) {
    const open = () => showDetails(row, this.page);
    // A handler that returns false would cancel the key, so this one returns nothing.
    const onkeydown = event => {
      const {nextElementSibling: next, previousElementSibling: previous} = event.currentTarget;
      const action = {Enter: open, ArrowDown: () => next?.focus(), ArrowUp: () => previous?.focus()}[event.key];
      if (!action) return;
      event.preventDefault();
      action();
    };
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
    const clear = element("button", {onclick: () => this.page.clear()}, "Clear the selection");
    const others = this.#hidden ? [`. The selection hides ${counted(this.#hidden)} more. `, clear] : [];
    byId("listed").replaceChildren(shown.length ? range : "None", ...others);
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
