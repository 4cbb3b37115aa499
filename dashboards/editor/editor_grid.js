// A sheet as a grid. Only the window in view is fetched and drawn. A rectangle is [top, left, bottom, right], from 1.

const ROW = 32, COLUMN = 104, RULER_WIDTH = 56, RULER_HEIGHT = 24;
// Browsers do not lay out a box that is much taller than this many rows.
const MOST_ROWS = 1_000_000;
const ROWS_AHEAD = 40, COLUMNS_AHEAD = 8, BLANK_MARGIN = 3;

const letters = column => (column > 26 ? letters(Math.floor((column - 1) / 26)) : "") + String.fromCharCode(65 + (column - 1) % 26);
const clamp = (number, low, high) => Math.max(low, Math.min(number, high));
const holds = (outer, inner) => outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];
const meets = (one, other) => one[0] <= other[2] && other[0] <= one[2] && one[1] <= other[3] && other[1] <= one[3];

function addressOf([top, left, bottom, right]) {
  const first = letters(left) + top, last = letters(right) + bottom;
  return first === last ? first : `${first}:${last}`;
}

function placed(box, x, y, width, height) {
  Object.assign(box.style, {left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px`});
  return box;
}

function over(box, [top, left, bottom, right]) {
  const x = RULER_WIDTH + (left - 1) * COLUMN, y = RULER_HEIGHT + (top - 1) * ROW;
  return placed(box, x, y, (right - left + 1) * COLUMN + 1, (bottom - top + 1) * ROW + 1);
}

class SheetGrid {
  // `fetchCells` takes an address. `onChoose` is called with the selection's address and any letter that was typed.
  constructor(fetchCells, onChoose) {
    Object.assign(this, {fetchCells, onChoose, box: byId("grid"), sheetsShown: 0, marks: []});
    const sizes = {row: ROW, column: COLUMN, "ruler-width": RULER_WIDTH, "ruler-height": RULER_HEIGHT};
    for (const [name, size] of Object.entries(sizes)) this.box.style.setProperty(`--${name}`, `${size}px`);
    this.reset();
    this.box.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(this.box);
    this.box.onkeydown = event => this.onKey(event);
    const canvas = byId("canvas");
    canvas.addEventListener("pointerdown", event => event.button === 0 && this.startDrag(event));
    canvas.addEventListener("pointermove", event => this.isDragging && this.select(this.anchor, this.cellAt(event)));
    canvas.onpointerup = () => {
      if (this.isDragging) this.onChoose(addressOf(this.selection), "");
      this.isDragging = false;
    };
  }

  // Forgets the sheet that was shown.
  reset() {
    Object.assign(this, {extent: [0, 0], window: null, cells: [], merged: [], anchor: [1, 1], focus: [1, 1]});
    this.sheetsShown += 1;
    this.box.scrollTo(0, 0);
  }

  async show(extent, marks) {
    this.marks = marks;
    this.extent = extent[0] ? [Math.min(extent[0] + BLANK_MARGIN, MOST_ROWS), extent[1] + BLANK_MARGIN] : extent;
    placed(byId("canvas"), 0, 0, RULER_WIDTH + this.extent[1] * COLUMN, RULER_HEIGHT + this.extent[0] * ROW);
    await this.draw();
  }

  get inView() {
    const top = Math.floor(this.box.scrollTop / ROW) + 1, left = Math.floor(this.box.scrollLeft / COLUMN) + 1;
    return [top, left, top + Math.ceil(this.box.clientHeight / ROW), left + Math.ceil(this.box.clientWidth / COLUMN)];
  }

  get selection() {
    const [rows, columns] = [0, 1].map(axis => [this.anchor[axis], this.focus[axis]].sort((a, b) => a - b));
    return [rows[0], columns[0], rows[1], columns[1]];
  }

  // Where the selection's last cell is on the screen.
  get focusBounds() {
    const {left, top} = byId("canvas").getBoundingClientRect();
    const x = left + RULER_WIDTH + this.selection[3] * COLUMN;
    return {right: x, left: x - COLUMN, top: top + RULER_HEIGHT + (this.focus[0] - 1) * ROW};
  }

  async draw() {
    const [top, left, bottom, right] = this.inView;
    this.paint();
    if (!this.extent[0] || (this.window && holds(this.window, this.inView))) return;
    const wanted = [Math.max(top - ROWS_AHEAD, 1), Math.max(left - COLUMNS_AHEAD, 1), bottom + ROWS_AHEAD, right + COLUMNS_AHEAD];
    const sheet = this.sheetsShown;
    this.window = wanted;
    const fetched = await this.fetchCells(addressOf(wanted));
    if (fetched && sheet === this.sheetsShown && this.window === wanted) Object.assign(this, fetched).paint();
  }

  paint() {
    const view = this.inView, reach = this.window ?? view;
    const merged = this.merged.map(cells => over(element("div", {className: "merged"}), cells));
    const cells = this.cells.map((cell, place) => this.cellBox(cell, this.cells[place + 1]));
    byId("cells").replaceChildren(...merged, ...cells);
    byId("marks").replaceChildren(...this.marks.filter(mark => meets(mark.cells, view)).map(({cells, kind, label}) => {
      const shown = [Math.max(cells[0], view[0] - 1), cells[1], Math.min(cells[2], Math.max(reach[2], view[2])), cells[3]];
      return over(element("div", {className: `mark ${kind}`}, element("b", {}, label)), shown);
    }));
    this.paintRulers(view);
    this.paintSelection();
  }

  // Words run on over the blank cells to their right, as in a spreadsheet.
  cellBox([row, column, text, isNumber], next) {
    const merged = this.merged.find(cells => cells[0] === row && cells[1] === column);
    const room = next?.[0] === row ? next[1] - 1 : this.extent[1];
    const isRead = this.marks.some(mark => holds(mark.cells, [row, column, row, column]));
    const className = `cell${isNumber ? " number" : ""}${isNumber && !isRead ? " unread" : ""}`;
    const box = over(element("div", {className}, text), merged ?? [row, column, row, isNumber ? column : room]);
    box.dataset.address = letters(column) + row;
    return box;
  }

  paintRulers([top, left, bottom, right]) {
    const {scrollLeft: x, scrollTop: y} = this.box, ruler = text => element("div", {className: "ruler"}, text);
    const numbers = (first, last) => Array.from({length: this.extent[0] && last - first + 1}, (_, step) => first + step);
    byId("rulers").replaceChildren(
      ...numbers(top, Math.min(bottom, this.extent[0])).map(row => placed(ruler(row), x, RULER_HEIGHT + (row - 1) * ROW + 1, RULER_WIDTH, ROW)),
      ...numbers(left, Math.min(right, this.extent[1])).map(n => placed(ruler(letters(n)), RULER_WIDTH + (n - 1) * COLUMN + 1, y, COLUMN, RULER_HEIGHT)),
      placed(ruler(""), x, y, RULER_WIDTH + 1, RULER_HEIGHT + 1),
    );
  }

  paintSelection() {
    const [row, column] = this.focus, cell = this.cells.find(one => one[0] === row && one[1] === column);
    const labels = this.marks.filter(mark => holds(mark.cells, [row, column, row, column])).map(mark => mark.label);
    over(byId("selection"), this.selection).hidden = !this.extent[0];
    const said = `${addressOf(this.selection)}: ${cell?.[2] ?? "blank"}${labels.length ? ` (${labels.join(", ")})` : ""}`;
    const text = this.extent[0] ? said : "This file has no sheet to show.";
    if (byId("current").textContent !== text) byId("current").textContent = text;
  }

  cellAt({clientX, clientY}) {
    const {left, top} = byId("canvas").getBoundingClientRect();
    const cell = [Math.floor((clientY - top - RULER_HEIGHT) / ROW) + 1, Math.floor((clientX - left - RULER_WIDTH) / COLUMN) + 1];
    return cell.map((number, axis) => clamp(number, 1, this.extent[axis]));
  }

  // A click on a column's letter or a row's number takes that line's first filled cell, or the last one under a mark.
  cellUnderRuler(event) {
    const {left, top} = this.box.getBoundingClientRect(), [row, column] = this.cellAt(event);
    if (event.clientY - top < RULER_HEIGHT) {
      const mark = this.marks.find(({cells, kind}) => kind !== "header" && cells[1] === column && cells[3] === column);
      return [Math.max(mark?.cells[0] ?? 1, this.inView[0]), column];
    }
    return event.clientX - left < RULER_WIDTH ? [row, this.cells.find(cell => cell[0] === row)?.[1] ?? 1] : null;
  }

  startDrag(event) {
    if (!this.extent[0]) return;
    const [row, column] = this.cellUnderRuler(event) ?? this.cellAt(event);
    const cell = this.merged.find(cells => holds(cells, [row, column, row, column]))?.slice(0, 2) ?? [row, column];
    this.isDragging = true;
    event.target.setPointerCapture(event.pointerId);
    this.select(event.shiftKey ? this.anchor : cell, cell);
  }

  select(anchor, focus) {
    Object.assign(this, {anchor, focus});
    const x = (focus[1] - 1) * COLUMN, y = (focus[0] - 1) * ROW, {box} = this;
    box.scrollLeft = clamp(box.scrollLeft, x + COLUMN + RULER_WIDTH - box.clientWidth, x);
    box.scrollTop = clamp(box.scrollTop, y + ROW + RULER_HEIGHT - box.clientHeight, y);
    this.paintSelection();
  }

  onKey(event) {
    const page = Math.floor(this.box.clientHeight / ROW) - 1, isFar = event.ctrlKey || event.metaKey;
    const step = {
      ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-page, 0], PageDown: [page, 0],
      Home: [isFar ? -1 : 0, isFar ? -1 : -Infinity], End: [isFar ? 1 : 0, isFar ? 1 : Infinity],
    }[event.key];
    const isLetter = event.key.length === 1 && !isFar && !event.altKey;
    if (!this.extent[0] || !(step || isLetter || event.key === "Enter")) return;
    event.preventDefault();
    if (!step) return this.onChoose(addressOf(this.selection), isLetter ? event.key.trim() : "");
    const focus = this.focus.map((number, axis) => {
      const last = this.extent[axis] - (isFar || !Number.isFinite(step[axis]) ? BLANK_MARGIN : 0);
      return step[axis] ? clamp(number + step[axis] * (isFar ? Infinity : 1), 1, last) : number;
    });
    this.select(event.shiftKey ? this.anchor : focus, focus);
  }
}
