// The pop-up in which the user chooses an action for the selected cells, or a field with its unit.

class Picker {
  // `ask` sends a request about the sheet. `onEdit` takes the edit that was chosen, and `onClose` gives the focus back.
  constructor(ask, onEdit, onClose) {
    Object.assign(this, {ask, onEdit, onClose, box: byId("picker"), search: byId("search"), entries: [], searches: 0});
    this.search.oninput = () => this.find();
    this.search.onkeydown = event => this.onKey(event);
    this.box.addEventListener("keydown", event => event.key === "Escape" && this.close());
    document.addEventListener("pointerdown", event => this.box.contains(event.target) || (this.box.hidden = true));
  }

  // It takes the focus at once, so that no letter is lost while the choices are fetched.
  open(cells, typed, bounds) {
    this.cells = cells;
    this.search.value = typed;
    for (const id of ["actions", "scopes", "found"]) byId(id).replaceChildren();
    this.box.hidden = byId("choosing").hidden = false;
    const fitsRight = bounds.right + this.box.offsetWidth + 16 < innerWidth;
    this.box.style.left = `${Math.max(fitsRight ? bounds.right + 8 : bounds.left - this.box.offsetWidth - 8, 8)}px`;
    this.box.style.top = `${clamp(bounds.top, 8, Math.max(innerHeight - 460, 8))}px`;
    this.search.focus();
    this.choices = this.ask("choices", {cells}).then(choices => this.showChoices(choices ?? {actions: [], scopes: []}));
    this.find();
  }

  showChoices(choices) {
    const {actions, scopes} = choices;
    byId("actions").replaceChildren(...actions.map(({action, label}) => element("button", {onclick: () => this.choose({action})}, label)));
    byId("scopes").replaceChildren(...scopes.map(({action, label}, place) => {
      const radio = element("input", {type: "radio", name: "scope", value: action, checked: place === 0, onchange: () => this.find()});
      return element("label", {}, radio, ` ${label}`);
    }));
    byId("choosing").hidden = !scopes.length;
    if (!scopes.length) byId("actions").firstChild?.focus();
    return choices;
  }

  close() {
    this.box.hidden = true;
    this.onClose();
  }

  choose(edit) {
    this.close();
    this.onEdit({cells: this.cells, ...edit});
  }

  find() {
    this.finding = this.listMatches(++this.searches);
  }

  // The actions that have the typed words come before the fields.
  async listMatches(number) {
    const {actions, scopes} = await this.choices, query = this.search.value;
    const scope = scopes.find(one => one.action === this.box.querySelector(":checked")?.value);
    const found = scope && await this.ask("fields", {query, hint: scope.hint, scope: scope.action});
    if (number !== this.searches) return;
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    const isNamed = ({label}) => words.length && words.every(word => label.toLowerCase().split(/\W+/).includes(word));
    this.entries = [
      ...actions.filter(isNamed).map(({action, label}) => ({label, units: [], edit: () => ({action})})),
      ...(found?.fields ?? []).map(field => ({
        ...field,
        edit: (unit = field.unit) => ({action: scope.action, value: field.value + (unit ? `:${unit}` : ""), is_added: field.is_added}),
      })),
    ];
    const nothing = element("li", {className: "note"}, "No field has those words.");
    byId("found").replaceChildren(...this.entries.length ? this.entries.map((entry, place) => this.row(entry, place)) : [nothing]);
    this.activate(0);
  }

  row(entry, place) {
    const units = entry.units.map(unit => element("button", {
      tabIndex: -1,
      ariaPressed: unit === entry.unit,
      onclick: event => (event.stopPropagation(), this.choose(entry.edit(unit))),
    }, unit));
    const properties = {id: `found-${place}`, role: "option", onclick: () => this.choose(entry.edit())};
    return element("li", properties, element("span", {}, entry.label), ...units);
  }

  activate(place) {
    this.active = clamp(place, 0, this.entries.length - 1);
    [...byId("found").children].forEach((row, own) => row.ariaSelected = own === this.active);
    this.search.setAttribute("aria-activedescendant", `found-${this.active}`);
    byId(`found-${this.active}`)?.scrollIntoView({block: "nearest"});
  }

  async onKey(event) {
    const step = {ArrowDown: 1, ArrowUp: -1}[event.key];
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    await this.finding;
    if (step) this.activate(this.active + step);
    else if (this.entries[this.active] && !this.box.hidden) this.choose(this.entries[this.active].edit());
  }
}
