// Puts the charts on the page, and keeps them, the headline and the table in step with the selection.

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
    this.table = new SampleTable(this);
    const figures = [...document.querySelectorAll("figure")];
    this.panels = figures.map(figure => new (VIEWS[figure.dataset.panel] ?? PanelView)(figure, this));
    this.logs = this.panels.find(panel => panel.name === "logs");
    this.#offerProjects();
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

  #offerProjects() {
    const projects = this.selection.dimensions.project_choice.labels.filter(Boolean).sort(inNaturalOrder);
    const choice = byId("project");
    choice.hidden = projects.length < 2;
    choice.append(new Option("All projects", ""));
    for (const project of projects) choice.append(new Option(project, project));
    choice.onchange = () => {
      const {value} = choice;
      const filter = {label: `Project: ${value}`, tests: {project_choice: name => name === value}};
      this.select("project", value ? filter : null);
    };
  }

  // One change at a time, so that a chart is never refreshed while it is being replaced.
  queue(job) {
    document.body.ariaBusy = "true";
    const work = (this.#work = this.#work.then(() => keepingFocus(job)).catch(console.error).then(() => {
      if (work === this.#work) document.body.ariaBusy = "false";
    }));
  }

  draw(system = this.system) {
    this.queue(async () => {
      // A filter that was made under another system would no longer be what its bar or count shows.
      for (const [owner, filter] of this.selection.filters) {
        if (filter.system && filter.system !== system) this.selection.set(owner, null);
      }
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
    this.queue(async () => {
      this.selection.set(owner, filter);
      if (owner === "project" && !filter) byId("project").value = "";
      this.#showSelection();
      for (const panel of this.panels.filter(panel => panel !== brushed)) await panel.refresh(owner);
    });
  }

  clear() {
    for (const owner of this.selection.filters.keys()) this.select(owner, null);
  }

  toggle(owner, filter) {
    this.select(owner, this.selection.filters.get(owner)?.label === filter.label ? null : filter);
  }

  #showSystem() {
    byId("switch").replaceChildren(...Object.entries(content.systems).map(([system, name]) =>
      element("button", {id: `by-${system}`, ariaPressed: system === this.system, onclick: () => this.draw(system)}, name)));
    const classes = Object.entries(content.keys[this.system]).filter(([name]) => name !== content.unclassified);
    const entries = classes.map(([name, [colour, shape]]) => {
      const swatch = element("i");
      Object.assign(swatch.style, {background: colour, clipPath: SHAPES[shape]});
      return element("span", {}, swatch, name);
    });
    const hollow = element("span", {}, element("i", {className: "hollow"}), "no class yet");
    const hasUnclassified = this.selection.dimensions[this.system].labels.includes(content.unclassified);
    byId("key").replaceChildren(...entries, ...(hasUnclassified ? [hollow] : []));
  }

  #showSelection() {
    const chips = [...this.selection.filters].map(([owner, {label}]) => chip(label, () => this.select(owner, null)));
    const hint = element("span", {className: "note"}, "To select, click a bar or drag on the plasticity chart.");
    byId("selection").replaceChildren(...(chips.length ? chips : [hint]));
    this.#showHeadline();
    this.table.show(this.selection.rows(), this.selection.total());
  }

  #showHeadline() {
    const {selection, system} = this;
    const name = content.systems[system];
    const all = selection.samples.reduce((sum, samples) => sum + samples, 0);
    const tiles = [
      ["samples", "Samples", selection.filters.size ? `selected, of ${counted(all)}` : "in all", {}],
      ["classified", "Classified", `by ${name}`, {[system]: group => group !== content.unclassified}],
      ["incomplete", "Incomplete", `no ${name} class yet`, {[system]: group => group === content.unclassified}],
      ["doubtful", "With findings", "warnings or errors", {is_doubtful: Boolean}],
      ["differing", "Differing", content.hasRecords ? "from the record" : "no class is recorded", {differs: Boolean}],
    ];
    byId("headline").replaceChildren(...tiles.map(([id, title, detail, tests]) => {
      const filter = {label: `${title}: ${detail}`, tests, system: system in tests && system};
      const onclick = id === "samples" ? () => this.clear() : () => this.toggle("headline", filter);
      return element(
        "button",
        {id: `count-${id}`, className: "panel", onclick},
        element("span", {}, title), element("b", {}, counted(selection.total(tests))), element("small", {}, detail),
      );
    }));
  }
}

let content;
document.body.ariaBusy = "true";
(async () => {
  content = await unpackJson(packed.content);
  window.dashboard = new Page(await SampleSelection.of(packed));
  window.dashboard.draw();
})();
