// Puts the charts on the page, and keeps them, the headline and the table in step with the selection.

class PanelView {
  constructor(figure, page) {
    Object.assign(this, {figure, page});
    this.name = [figure.dataset.panel, figure.dataset.system].filter(Boolean).join("-");
    figure.id = this.name;
  }

  // Returns whether the panel has data. Where no class is recorded in the page's system, another system stands in.
  reveal() {
    const bySystem = content.panels[this.figure.dataset.panel];
    this.panel = bySystem[this.figure.dataset.system ?? this.page.system] ?? Object.values(bySystem).find(Boolean);
    this.figure.hidden = !this.panel;
    return Boolean(this.panel);
  }

  async draw() {
    this.view?.finalize();
    this.view = null;
    if (!this.panel) return;
    const plot = element("div", {className: "plot"});
    this.tally = element("p", {className: "tally"});
    this.figure.replaceChildren(
      element("h3", {}, this.panel.title), element("p", {className: "note"}, this.panel.note), plot, this.tally,
    );
    const spec = this.#fitted(plot.clientWidth);
    const options = {actions: false, renderer: this.figure.dataset.renderer ?? "svg", config: content.theme};
    options.tooltip = {formatTooltip: tooltipOfKnownValues};
    this.view = (await vegaEmbed(plot.appendChild(element("div")), spec, options)).view;
    this.view.addEventListener("click", (_, item) => this.#pick(item?.datum));
    if (this.name === "plasticity") this.#followBrush();
  }

  #fitted(width) {
    const spec = structuredClone(this.panel.spec);
    spec.datasets = {...spec.datasets, ...this.#datasets()};
    if (spec.facet) spec.columns = Math.max(1, Math.floor((width - 50) / (spec.spec.width + spec.spacing)));
    else if (!("toScale" in this.figure.dataset)) {
      const autosize = {type: "fit-x", contains: "padding", resize: true};
      Object.assign(spec, {width, autosize, padding: {left: 2, top: 5, right: 12, bottom: 5}});
    }
    const brush = this.page.selection.filters.get(this.name)?.brush;
    if (brush) spec.params[0].value = brush;
    return spec;
  }

  #datasets() {
    const {selection} = this.page;
    const picked = selection.filters.get(this.name)?.picked;
    if (this.name === "plasticity") this.#countOffTheChart();
    const rows = ({counts, points, needed}) => counts
      ? selection.counts(counts, this.name).map(count => ({...count, picked}))
      : selection.points(this.name)
        .filter(point => needed.every(name => point[name] !== null))
        .map(point => Object.fromEntries(points.map(name => [name, point[name]])));
    return Object.fromEntries(Object.entries(this.panel.feeds).map(([name, feed]) => [name, rows(feed)]));
  }

  #countOffTheChart() {
    const total = kind => this.page.selection.total({limits: limits => limits === kind}, this.name);
    const tallies = [
      [total("charted"), "on the chart"],
      [total("non-plastic"), "non-plastic"],
      [total("beyond"), "beyond the axes, at the edge"],
      [total("unknown"), "without both limits"],
    ];
    this.tally.replaceChildren(...tallies.filter(([number], place) => number || place < 2)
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

  #pick(datum) {
    const {picks} = this.panel;
    if (!picks.length || !datum || picks.some(name => datum[name] === undefined)) return;
    const titles = {...content.systems, split: content.by, depth: "Depth (m)", code: "Finding"};
    const label = picks.map(name => `${titles[name] ?? "Recorded"}: ${datum[name]}`).join(", ");
    const tests = Object.fromEntries(picks.map(name => name === "code"
      ? ["findings", codes => codes?.split(";").includes(datum.code)]
      : [name, value => value === datum[name]]));
    this.page.toggle(this.name, {label, tests, picked: Object.fromEntries(picks.map(name => [name, datum[name]]))});
  }

  async refresh() {
    if (!this.view) return;
    for (const [name, rows] of Object.entries(this.#datasets())) this.view.data(name, rows);
    await this.view.runAsync();
  }
}

function tooltipOfKnownValues(values, escape) {
  const known = Object.entries(values).filter(([, value]) => value !== "null");
  const rows = known.map(([name, value]) => `<tr><td class="key">${escape(name)}</td><td>${escape(value)}</td></tr>`);
  return `<table>${rows.join("")}</table>`;
}

const SHAPES = {
  "circle": "circle(50%)",
  "square": "inset(8%)",
  "diamond": "polygon(50% 0, 100% 50%, 50% 100%, 0 50%)",
  "triangle-up": "polygon(50% 0, 100% 100%, 0 100%)",
  "triangle-down": "polygon(0 0, 100% 0, 50% 100%)",
  "cross": "path('M3.5 0h4v3.5h3.5v4h-3.5v3.5h-4v-3.5h-3.5v-4h3.5z')",
};

class Page {
  system = content.system;
  #work = Promise.resolve();

  constructor(selection) {
    this.selection = selection;
    this.table = new SampleTable(selection.drawn);
    this.panels = [...document.querySelectorAll("figure")].map(figure => new PanelView(figure, this));
    const isEmpty = selection.samples.length === 0;
    byId("empty").hidden = !isEmpty;
    byId("listing").hidden = document.querySelector("nav").hidden = isEmpty;
    let [width, timer] = [innerWidth, null];
    addEventListener("resize", () => {
      if (width === innerWidth) return;
      clearTimeout(timer);
      [width, timer] = [innerWidth, setTimeout(() => this.draw(), 200)];
    });
  }

  // One change at a time, so that a chart is never refreshed while it is being replaced.
  #queue(job) {
    document.body.ariaBusy = "true";
    const work = (this.#work = this.#work.then(job).catch(console.error).then(() => {
      if (work === this.#work) document.body.ariaBusy = "false";
    }));
  }

  draw(system = this.system) {
    this.#queue(async () => {
      this.system = system;
      this.#showSystem();
      for (const section of document.querySelectorAll("section:has(figure)")) {
        section.hidden = !this.panels.filter(panel => section.contains(panel.figure) && panel.reveal()).length;
      }
      this.#showSelection();
      for (const panel of this.panels) await panel.draw();
    });
  }

  select(owner, filter, brushed) {
    this.#queue(async () => {
      this.selection.set(owner, filter);
      this.#showSelection();
      for (const panel of this.panels.filter(panel => panel !== brushed)) {
        const losesBrush = panel.name === owner && owner === "plasticity";
        await (losesBrush ? panel.draw() : panel.refresh());
      }
    });
  }

  toggle(owner, filter) {
    this.select(owner, this.selection.filters.get(owner)?.label === filter.label ? null : filter);
  }

  #showSystem() {
    byId("switch").replaceChildren(...Object.entries(content.systems).map(([system, name]) =>
      element("button", {ariaPressed: system === this.system, onclick: () => this.draw(system)}, name)));
    byId("key").replaceChildren(...Object.entries(content.keys[this.system]).map(([name, [colour, shape]]) => {
      const swatch = element("i");
      Object.assign(swatch.style, {background: colour, clipPath: SHAPES[shape]});
      return element("span", {}, swatch, name === content.unclassified ? `${name} (incomplete)` : name);
    }));
  }

  #showSelection() {
    const chips = [...this.selection.filters].map(([owner, {label}]) =>
      element("button", {className: "chip", title: "Clear", onclick: () => this.select(owner, null)}, label));
    const hint = element("span", {className: "note"}, "To select, click a bar or drag on the plasticity chart.");
    byId("selection").replaceChildren(...(chips.length ? chips : [hint]));
    this.#showHeadline();
    this.table.show(this.selection.points(), this.selection.total());
  }

  #showHeadline() {
    const {selection, system} = this;
    const name = content.systems[system];
    const all = selection.samples.reduce((sum, samples) => sum + samples, 0);
    const tiles = [
      ["samples", "Samples", selection.filters.size ? `selected, of ${counted(all)}` : "in all", {}],
      ["classified", "Classified", `by ${name} group`, {[system]: group => group !== content.unclassified}],
      ["incomplete", "Incomplete", `no ${name} group`, {[system]: group => group === content.unclassified}],
      ["doubtful", "With findings", "warnings or errors", {is_doubtful: Boolean}],
      ["differing", "Differing", content.has_records ? "from the record" : "no class is recorded", {differs: Boolean}],
    ];
    byId("headline").replaceChildren(...tiles.map(([id, title, detail, tests]) => {
      const filter = {label: `${title}: ${detail}`, tests};
      const clear = () => [...selection.filters.keys()].forEach(owner => this.select(owner, null));
      const onclick = id === "samples" ? clear : () => this.toggle("headline", filter);
      return element(
        "button",
        {id: `count-${id}`, className: "panel", onclick},
        element("span", {}, title), element("b", {}, counted(selection.total(tests))), element("small", {}, detail),
      );
    }));
  }
}

document.body.ariaBusy = "true";
SampleSelection.of(content).then(selection => {
  window.dashboard = new Page(selection);
  window.dashboard.draw();
});
