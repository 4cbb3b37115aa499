// The selection, and the counts and samples that it leaves. Nothing here touches the page.

// The inverses of packing.py.
function inflate(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length).map((_, place) => binary.charCodeAt(place));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

const unpackJson = text => inflate(text).json();

async function unpackNumbers({width, bytes}) {
  const planes = new Uint8Array(await inflate(bytes).arrayBuffer());
  const numbers = new {1: Uint8Array, 2: Uint16Array, 4: Uint32Array}[width](planes.length / width);
  for (let plane = 0; plane < width; plane++) {
    for (let row = 0; row < numbers.length; row++) numbers[row] |= planes[plane * numbers.length + row] << (8 * plane);
  }
  return numbers;
}

// `labels` are a column's distinct values, `texts` the same as they are shown, and `codes` each row's index in both.
async function unpackColumns(columns) {
  const parsers = {number: Number, numbers: text => text.split(",").map(Number)};
  return Object.fromEntries(await Promise.all(Object.entries(columns).map(async ([name, column]) => {
    const [texts, parse] = [await unpackJson(column.labels), parsers[column.kind]];
    const labels = parse ? texts.map(text => (text === null ? null : parse(text))) : texts;
    return [name, {texts, labels, codes: await unpackNumbers(column)}];
  })));
}

// A row holds only its number, and reads each value from its column: `row.depth_m`, or `row.text("depth_m")`.
function rowsOf(columns) {
  class Row {
    constructor(number) {
      this.number = number;
    }

    text(name) {
      const text = columns[name].texts[columns[name].codes[this.number]];
      return typeof text === "boolean" ? (text ? "yes" : "no") : String(text ?? "");
    }
  }
  for (const [name, {labels, codes}] of Object.entries(columns)) {
    Object.defineProperty(Row.prototype, name, {get() { return labels[codes[this.number]]; }});
  }
  return Array.from(columns.sample_id.codes, (_, number) => new Row(number));
}

class SampleSelection {
  // A filter has a `label`, and `tests`: a function of the value for each dimension that it restricts.
  // It is kept under the name of the panel that set it, because a panel is not filtered by its own filter.
  filters = new Map();
  #keptCubeRows = new Map();

  static async of({cube, rows}) {
    const selection = new SampleSelection();
    selection.samples = await unpackNumbers(cube.samples);
    selection.dimensions = await unpackColumns(cube.dimensions);
    selection.listed = rowsOf(await unpackColumns(rows));
    return selection;
  }

  set(owner, filter) {
    if (filter) this.filters.set(owner, filter);
    else this.filters.delete(owner);
    this.#keptCubeRows.clear();
  }

  #tests(exceptOwner) {
    return [...this.filters].flatMap(([owner, filter]) => (owner === exceptOwner ? [] : Object.entries(filter.tests)));
  }

  #cubeRows(exceptOwner) {
    const key = this.filters.has(exceptOwner) ? exceptOwner : null;
    if (!this.#keptCubeRows.has(key)) {
      const all = new Uint32Array(this.samples.length).map((_, row) => row);
      this.#keptCubeRows.set(key, this.#passing(all, this.#tests(key)));
    }
    return this.#keptCubeRows.get(key);
  }

  #passing(rows, tests) {
    return tests.reduce((kept, [name, test]) => {
      const {labels, codes} = this.dimensions[name];
      const passes = labels.map(test);
      return kept.filter(row => passes[codes[row]]);
    }, rows);
  }

  // The number of `samples` for each set of values of the dimensions, where none is null, that pass any more `tests`.
  counts(names, exceptOwner, tests = {}) {
    const rows = this.#passing(this.#cubeRows(exceptOwner), Object.entries(tests));
    const keys = new Uint32Array(rows.length);
    let combinations = [{}];
    for (const name of names) {
      const {labels, codes} = this.dimensions[name];
      for (let place = 0; place < rows.length; place++) keys[place] = keys[place] * labels.length + codes[rows[place]];
      combinations = combinations.flatMap(values => labels.map(label => ({...values, [name]: label})));
    }
    const totals = new Float64Array(combinations.length);
    for (let place = 0; place < rows.length; place++) totals[keys[place]] += this.samples[rows[place]];
    return combinations
      .map((values, key) => ({...values, samples: totals[key]}))
      .filter(count => count.samples && names.every(name => count[name] !== null));
  }

  total(tests = {}, exceptOwner) {
    return this.counts([], exceptOwner, tests)[0]?.samples ?? 0;
  }

  // The listed samples that are selected.
  rows(exceptOwner) {
    const tests = this.#tests(exceptOwner);
    return this.listed.filter(row => tests.every(([name, test]) => test(row[name])));
  }
}

// About `most` of the rows, the same each time. Multiples of the golden ratio spread evenly over 0 to 1.
function thinned(rows, most) {
  return rows.filter(row => rows.length <= most || (row.number * 0.6180339887) % 1 < most / rows.length).slice(0, most);
}

// Where samples are counted in cells, a brush takes whole cells, so that its counts are still exact.
function brushFilter(brush, cell) {
  if (!brush.ll || !brush.pi) return null;
  const snap = value => (cell ? cell * Math.round(value / cell) : Math.round(value * 10) / 10);
  const [ll, pi] = [brush.ll, brush.pi].map(ends => ends.map(snap).sort((a, b) => a - b));
  const within = ([low, high]) => value => value !== null && value >= low && (cell ? value < high : value <= high);
  const to = cell ? " to under " : " to ";
  const label = `LL ${ll.join(to)}, PI ${pi.join(to)}`;
  return {label, tests: {ll: within(ll), pi: within(pi)}, brush: {x: ll, y: pi}};
}
