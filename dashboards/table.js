// The table of the selected samples. A user's text reaches the page only as text nodes.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const byId = id => document.getElementById(id);
const counted = number => number.toLocaleString("en-US");

class SampleTable {
  static ROWS = 15;
  #points = [];
  #total = 0;
  #first = 0;

  constructor(drawn) {
    const verdicts = point => Object.entries({...content.systems, usda: "USDA"})
      .filter(([system]) => point[`${system}_verdict`] === "differs")
      .map(([system, name]) => `${name} ${point[`recorded_${system}`]}`);
    const doubts = point => (point.findings?.split(";") ?? []).filter(code => content.severities[code] !== "note");
    const classOf = system => point => (point[system] === content.unclassified ? null : point[system]);
    this.columns = [
      ["Project", point => point.project],
      ["Sample", point => point.sample_id],
      ["Location", point => point.location_id],
      ["Depth (m)", point => point.depth_m, "number"],
      ["Fines (%)", point => point.fines_pct, "number"],
      ["LL (%)", point => point.liquid_limit, "number"],
      ["PI (%)", point => (point.limits === "non-plastic" ? "NP" : point.plasticity_index), "number"],
      ["IS 1498", point => point.is1498_symbol ?? classOf("is1498")(point)],
      ["USCS", classOf("uscs")],
      ["AASHTO", classOf("aashto")],
      ["USDA", point => point.usda_texture],
      ["Record that differs", point => verdicts(point).join(", ")],
      ["Warnings and errors", point => doubts(point).join(", ")],
    ].filter(([, value]) => drawn.some(point => (value(point) ?? "") !== ""));
    byId("search").oninput = () => this.#turnTo(0);
    byId("previous").onclick = () => this.#turnTo(this.#first - SampleTable.ROWS);
    byId("next").onclick = () => this.#turnTo(this.#first + SampleTable.ROWS);
  }

  show(points, total) {
    [this.#points, this.#total] = [points, total];
    this.#turnTo(0);
  }

  #turnTo(first) {
    const sought = byId("search").value.trim().toLowerCase();
    const isSought = point => [point.sample_id, point.location_id].some(name => name?.toLowerCase().includes(sought));
    const found = this.#points.filter(isSought);
    const shown = found.slice(first, first + SampleTable.ROWS);
    const row = (tag, text) => element("tr", {}, ...this.columns.map(([title, value, className = ""]) =>
      element(tag, {className}, text(title, value))));
    byId("samples").replaceChildren(
      element("thead", {}, row("th", title => title)),
      element("tbody", {}, ...shown.map(point => row("td", (_, value) => value(point) ?? ""))),
    );
    const range = `${counted(first + 1)} to ${counted(first + shown.length)} of ${counted(found.length)}`;
    const source = content.cell ? `, taken at random from ${counted(this.#total)}` : "";
    byId("listed").textContent = (shown.length ? range : "None") + source;
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + shown.length >= found.length;
    this.#first = first;
  }
}
