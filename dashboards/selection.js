// The selection, and the counts and samples that it leaves. Nothing here touches the page.

async function unpack({width, bytes}) {
  const deflated = Uint8Array.from(atob(bytes), character => character.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new {1: Uint8Array, 2: Uint16Array, 4: Uint32Array}[width](await new Response(stream).arrayBuffer());
}

class SampleSelection {
  // A filter has a `label`, and `tests`: a function of the value for each dimension that it restricts.
  // It is kept under the name of the panel that set it, because a panel is not filtered by its own filter.
  filters = new Map();
  #keptRows = new Map();

  static async of({cube, points}) {
    const selection = new SampleSelection();
    selection.samples = await unpack(cube.samples);
    selection.dimensions = {};
    for (const [name, dimension] of Object.entries(cube.dimensions)) {
      selection.dimensions[name] = {labels: dimension.labels, codes: await unpack(dimension)};
    }
    const columns = Object.entries(points);
    const point = row => Object.fromEntries(columns.map(([name, values]) => [name, values[row]]));
    selection.drawn = points.number.map((_, row) => point(row));
    return selection;
  }

  set(owner, filter) {
    if (filter) this.filters.set(owner, filter);
    else this.filters.delete(owner);
    this.#keptRows.clear();
  }

  #tests(exceptOwner) {
    return [...this.filters].flatMap(([owner, filter]) => (owner === exceptOwner ? [] : Object.entries(filter.tests)));
  }

  #rows(exceptOwner) {
    const key = this.filters.has(exceptOwner) ? exceptOwner : null;
    if (!this.#keptRows.has(key)) {
      let rows = new Uint32Array(this.samples.length).map((_, row) => row);
      for (const [name, test] of this.#tests(key)) {
        const {labels, codes} = this.dimensions[name];
        const passes = labels.map(test);
        rows = rows.filter(row => passes[codes[row]]);
      }
      this.#keptRows.set(key, rows);
    }
    return this.#keptRows.get(key);
  }

  // The number of `samples` for each set of values of the dimensions, where none is null.
  counts(names, exceptOwner) {
    const rows = this.#rows(exceptOwner);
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
    return this.counts(Object.keys(tests), exceptOwner)
      .filter(count => Object.entries(tests).every(([name, test]) => test(count[name])))
      .reduce((sum, count) => sum + count.samples, 0);
  }

  points(exceptOwner) {
    const tests = this.#tests(exceptOwner);
    return this.drawn.filter(point => tests.every(([name, test]) => test(point[name])));
  }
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
