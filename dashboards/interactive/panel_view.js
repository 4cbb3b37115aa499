// One chart on the page: it draws itself to fit, and fills itself from the selection.

class PanelView {
  constructor(figure, page) {
    Object.assign(this, {figure, page});
    this.name = [figure.dataset.panel, figure.dataset.system].filter(Boolean).join("-");
    figure.id = this.name;
  }

  // Returns whether the panel has data.
  reveal() {
    this.panel = this.choosePanel(content.panels[this.figure.dataset.panel]);
    this.figure.hidden = !this.panel;
    return Boolean(this.panel);
  }

  choosePanel(bySystem) {
    return bySystem[this.figure.dataset.system ?? this.page.system];
  }

  async draw() {
    this.view?.finalize();
    this.view = null;
    if (!this.panel) return;
    const plot = element("div", {className: "plot"});
    this.note = element("p", {className: "note"}, this.panel.note);
    this.figure.replaceChildren(element("h3", {}, this.panel.title), this.note, plot);
    const spec = this.fitted(plot.clientWidth);
    spec.datasets = {...spec.datasets, ...this.datasets()};
    const options = {actions: false, renderer: this.figure.dataset.renderer ?? "svg", config: content.theme};
    options.tooltip = {formatTooltip: tooltipOfKnownValues};
    this.view = (await vegaEmbed(plot.appendChild(element("div")), spec, options)).view;
    this.view.addEventListener("click", (event, item) => this.#pick(sampleUnder(event) ?? item?.datum));
    this.#offerKeys();
  }

  // Tab reaches the first bar or cell, the arrows move between them, and Enter or the space bar selects one.
  #offerKeys() {
    const marks = [...this.figure.querySelectorAll(".bars_marks > path, .cells_marks > path")];
    marks.sort(({__data__: a}, {__data__: b}) => a.y - b.y || a.x - b.x);
    for (const [place, mark] of this.panel.picks.length ? marks.entries() : []) {
      const {datum} = mark.__data__;
      Object.assign(mark, {tabIndex: place ? -1 : 0, role: "button"});
      mark.dataset.focus = [this.name, ...[...this.panel.picks, this.page.system].map(name => datum[name])].join(" ");
      mark.onkeydown = event => {
        const step = {ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1}[event.key];
        if (step) marks[place + step]?.focus();
        else if (event.key === "Enter" || event.key === " ") this.#pick(datum);
        else return;
        event.preventDefault();
      };
    }
  }

  fitted(width) {
    const spec = structuredClone(this.panel.spec);
    if (spec.facet) spec.columns = Math.max(1, Math.floor((width - 50) / (spec.spec.width + 24)));
    else if (!("toScale" in this.figure.dataset)) {
      const autosize = {type: "fit-x", contains: "padding", resize: true};
      Object.assign(spec, {width, autosize, padding: {left: 2, top: 5, right: 12, bottom: 5}});
    }
    return spec;
  }

  datasets() {
    const filled = feed => (feed.counts ? this.#counts(feed) : this.#points(feed));
    return Object.fromEntries(Object.entries(this.panel.feeds).map(([name, feed]) => [name, filled(feed)]));
  }

  #counts({counts, system, classified}) {
    const {selection} = this.page;
    const tests = classified === null ? {} : {[system]: group => (group !== content.unclassified) === classified};
    const picked = selection.filters.get(this.name)?.picked;
    return selection.counts(counts, this.name, tests).map(count => ({...count, picked}));
  }

  // Samples with no class come first, so that they lie beneath the others.
  #points({points, needed, most, system}) {
    const rows = this.page.selection.rows(this.name)
      .filter(row => row.is_drawn && needed.every(name => row[name] !== null));
    const isClassified = row => row[system] !== content.unclassified;
    return thinned(rows, most).sort((a, b) => isClassified(a) - isClassified(b)).map(row => valuesOf(row, points));
  }

  #pick(datum) {
    const {picks} = this.panel;
    if (datum?.number !== undefined) return showDetails(this.page.selection.listed[datum.number], this.page);
    if (!picks.length || !datum || picks.some(name => datum[name] === undefined)) return;
    const computed = Object.keys(content.systems).map(system => [`${system}_computed`, "Computed"]);
    const titles = {...content.systems, ...Object.fromEntries(computed), split: content.by, depth: "Depth (m)", code: "Finding"};
    const label = datum.gap ?? picks.map(name => `${titles[name] ?? "Recorded"}: ${datum[name]}`).join(", ");
    const tests = Object.fromEntries(picks.map(name => name === "code"
      ? ["findings", codes => codes?.split(";").includes(datum.code)]
      : [name, value => value === datum[name]]));
    const picked = Object.fromEntries(picks.map(name => [name, datum[name]]));
    const system = this.figure.dataset.panel !== "groups" && !picks.includes("code") && this.page.system;
    this.page.toggle(this.name, {label, tests, picked, system});
  }

  async refresh() {
    if (!this.view) return;
    for (const [name, rows] of Object.entries(this.datasets())) this.view.data(name, rows);
    await this.view.runAsync();
    this.#offerKeys();
  }
}

class PlasticityView extends PanelView {
  #tally = element("p", {className: "tally"});

  fitted(width) {
    const spec = super.fitted(width);
    const brush = this.page.selection.filters.get(this.name)?.brush;
    if (brush) spec.params[0].value = brush;
    return spec;
  }

  async draw() {
    await super.draw();
    if (!this.view) return;
    this.figure.append(this.#tally);
    this.#countKindsOfLimits();
    this.#followBrush();
  }

  // When the brush's chip is cleared, the chart is drawn again, since nothing else removes the brush.
  async refresh(changedOwner) {
    if (changedOwner === this.name) return this.draw();
    this.#countKindsOfLimits();
    await super.refresh();
  }

  #countKindsOfLimits() {
    const total = kind => this.page.selection.total({limits: limits => limits === kind}, this.name);
    const tallies = [
      [total("charted"), "on the chart"],
      [total("non-plastic"), "non-plastic"],
      [total("beyond"), "beyond the axes, at the edge"],
      [total("unknown"), "without both limits"],
    ];
    this.#tally.replaceChildren(...tallies.filter(([number], place) => number || place < 2)
      .map(([number, words]) => element("span", {}, element("b", {}, counted(number)), ` ${words}`)));
  }

  #followBrush() {
    let timer;
    this.view.addSignalListener("brush", (_, brush) => {
      const filter = brushFilter(brush, content.cell);
      clearTimeout(timer);
      if (filter?.label === this.page.selection.filters.get(this.name)?.label) return;
      timer = setTimeout(() => this.page.select(this.name, filter, this), 150);
    });
  }
}

// Shows another system's matrix if no class is recorded in the page's system.
class MatrixView extends PanelView {
  choosePanel(bySystem) {
    return super.choosePanel(bySystem) ?? Object.values(bySystem).find(Boolean);
  }

  // Any narrower and the counts run together, so a phone scrolls it sideways.
  fitted(width) {
    return super.fitted(Math.max(width, 540));
  }
}

// A phone shows the envelopes two abreast.
class EnvelopesView extends PanelView {
  fitted(width) {
    const spec = super.fitted(width);
    if (spec.columns === 1) [spec.columns, spec.spec.width] = [2, (width - 90) / 2];
    return spec;
  }
}

// Zooms to the chosen project, in that project's own coordinate system.
class PlanView extends PanelView {
  #viewports = new Map(content.viewports);
  #zoomed = null;

  fitted(width) {
    const spec = super.fitted(width);
    const {grid, x, y, remark} = this.#viewports.get(byId("project").value) ?? this.#viewports.get("");
    Object.assign(spec.encoding, {x, y});
    for (const [axis, domain] of Object.entries(this.#zoomed ?? {})) {
      spec.encoding[axis] = {...spec.encoding[axis], scale: {...spec.encoding[axis].scale, domain}};
    }
    spec.params[0].value = grid;
    const button = (words, factor) => element("button", {id: `plan-${factor}`, onclick: () => this.#zoom(factor)}, words);
    this.note.append(` ${remark} Drag to move, and use the wheel to zoom.`);
    this.note.after(element("div", {className: "choices"}, button("Zoom in", 0.4), button("Zoom out", 2.5), button("Reset", 0)));
    return spec;
  }

  // A factor of 0 goes back to the first view.
  #zoom(factor) {
    const scaled = ([low, high]) => [-1, 1].map(side => (low + high + side * factor * (high - low)) / 2);
    this.page.queue(() => {
      this.#zoomed = factor ? {x: scaled(this.view.scale("x").domain()), y: scaled(this.view.scale("y").domain())} : null;
      return this.draw();
    });
  }

  refresh(changedOwner) {
    if (changedOwner === "project") this.#zoomed = null;
    return changedOwner === "project" ? this.draw() : super.refresh();
  }
}

// The logs of the locations that the reader chose. With none chosen, those that hold most of the selected samples.
class LogsView extends PanelView {
  #chosen = new Set();
  #shown = [];
  #strata = new Map();
  #samples = new Map();

  constructor(figure, page) {
    super(figure, page);
    for (const row of page.selection.listed.filter(row => row.borehole !== null && row.depth_m !== null)) {
      if (!this.#samples.has(row.borehole)) this.#samples.set(row.borehole, []);
      this.#samples.get(row.borehole).push(row);
    }
    for (const row of content.strata) this.#strata.set(row.borehole, [...(this.#strata.get(row.borehole) ?? []), row]);
    const names = element("datalist", {id: "boreholes"});
    for (const value of this.#samples.keys()) names.append(element("option", {value}));
    document.body.append(names);
  }

  has(borehole) {
    return this.#samples.has(borehole);
  }

  choose(borehole, isChosen = true) {
    if (isChosen) this.#chosen.add(borehole);
    else this.#chosen.delete(borehole);
    this.page.queue(() => this.draw());
  }

  #bestTested(count) {
    const scores = new Map();
    for (const row of this.page.selection.rows().filter(row => this.has(row.borehole))) {
      const isKnown = row[`${this.page.system}_shade`] !== content.unclassified;
      scores.set(row.borehole, (scores.get(row.borehole) ?? 0) + (isKnown ? 1000 : 1));
    }
    const best = [...scores.keys()].sort((a, b) => scores.get(b) - scores.get(a));
    return best.slice(0, Math.max(count, 2)).sort(inNaturalOrder);
  }

  // The boreholes with this name, in any letter case. If the chosen project has one, only that is returned.
  #named(typed) {
    const isSame = text => text.toLowerCase() === typed.trim().toLowerCase();
    const found = [...this.#samples].filter(([borehole, [row]]) => isSame(borehole) || isSame(row.location_id));
    const inProject = found.filter(([, [row]]) => row.project_choice === byId("project").value);
    return (inProject.length ? inProject : found).map(([borehole]) => borehole);
  }

  #chooser() {
    const missing = element("span", {className: "note", role: "status"});
    const onchange = ({target: {value}}) => {
      const boreholes = this.#named(value);
      missing.textContent = value && !boreholes.length ? `No location ${value} has samples with a depth.` : "";
      for (const borehole of boreholes) this.#chosen.add(borehole);
      if (boreholes.length) this.page.queue(() => this.draw());
    };
    const prompt = "Choose a location";
    const input = element("input", {id: "add-log", placeholder: prompt, ariaLabel: prompt, onchange});
    input.setAttribute("list", "boreholes");
    const chips = [...this.#chosen].map(borehole => chip(borehole, () => this.choose(borehole, false)));
    const hint = element("span", {className: "note"}, "Until you choose, these are the best tested in the selection.");
    return element("div", {className: "choices"}, input, missing, ...(chips.length ? chips : [hint]));
  }

  fitted(width) {
    const spec = super.fitted(width);
    this.#shown = this.#chosen.size ? [...this.#chosen] : this.#bestTested(spec.columns);
    // A few logs share the width, and a crowded one is as high as its names need.
    const abreast = Math.max(1, Math.min(spec.columns, this.#shown.length));
    const named = borehole => this.#samples.get(borehole).filter(row => row[`${this.page.system}_shown`] || row.fines_pct);
    spec.spec.width = Math.max(spec.spec.width, Math.min(Math.floor((width - 50) / abreast) - 24, 560));
    spec.spec.height = Math.max(spec.spec.height, ...this.#shown.map(borehole => 14 * named(borehole).length));
    [spec.params[0].value, spec.params[1].value] = [spec.spec.width, spec.spec.height];
    this.note.after(this.#chooser());
    return spec;
  }

  datasets() {
    const [[name, {logs}]] = Object.entries(this.panel.feeds);
    const rows = borehole => [...this.#samples.get(borehole).map(row => valuesOf(row, logs)), ...(this.#strata.get(borehole) ?? [])];
    return {[name]: this.#shown.flatMap((borehole, place) => rows(borehole).map(row => ({...row, place})))};
  }

  async refresh() {
    if (!this.#chosen.size) await this.draw();
  }
}

const VIEWS = {
  plasticity: PlasticityView,
  matrix: MatrixView,
  envelopes: EnvelopesView,
  plan: PlanView,
  logs: LogsView,
};

// The sample under the pointer. A brush lies over the marks, and would otherwise take their clicks.
function sampleUnder({clientX, clientY}) {
  const data = document.elementsFromPoint(clientX, clientY).map(one => one.__data__?.datum);
  return data.find(datum => datum?.number !== undefined);
}

const valuesOf = (row, names) => Object.fromEntries(names.map(name => [name, row[name]]));

function tooltipOfKnownValues(values, escape) {
  const known = Object.entries(values).filter(([, value]) => value !== "null");
  const rows = known.map(([name, value]) => `<tr><td class="key">${escape(name)}</td><td>${escape(value)}</td></tr>`);
  return `<table>${rows.join("")}</table>`;
}
