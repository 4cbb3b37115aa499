// The page of `inspect --open`. It keeps the drafts of each sheet, and the server does all the reading.

const LIST_AGAIN_MS = 500;
const plural = (number, noun) => `${counted(number)} ${noun}${number === 1 ? "" : "s"}`;
const nameOf = ({name, sheet}) => sheet ? `${name}, ${sheet}` : name;

let layouts = [];
let current = null;
// For each sheet that was opened, its drafts so far. Undo drops the last.
const drafts = new Map();
const ownDrafts = () => drafts.get(JSON.stringify([current.file, current.sheet]));
const restart = () => drafts.set(JSON.stringify([current.file, current.sheet]), []);

function say(message) {
  Object.assign(byId("message"), {hidden: !message, textContent: message ?? ""});
}

async function call(name, request = {}) {
  try {
    const response = await fetch(name, {method: "POST", headers: {"Content-Type": "application/json"}, body: JSON.stringify(request)});
    const answer = await response.json();
    if (!answer.error) return answer;
    say(answer.error);
  } catch {
    say("soilbatch no longer answers. Start `soilbatch inspect --open` again, and use its new address.");
  }
  return null;
}

// Changes are made one after another, so that each starts from the draft of the one before.
let queue = Promise.resolve(), waiting = 0;
function inTurn(task) {
  document.body.ariaBusy = ++waiting > 0;
  queue = queue.then(task).catch(error => say(String(error))).finally(() => document.body.ariaBusy = --waiting > 0);
}

const ask = (name, request) => call(name, {file: current.file, sheet: current.sheet, draft: ownDrafts().at(-1), ...request});
const change = edit => inTurn(() => read(edit));
const grid = new SheetGrid(cells => ask("cells", {cells}), (cells, typed) => picker.open(cells, typed, grid.focusBounds));
const picker = new Picker((name, request) => queue.then(() => ask(name, request)), change, () => grid.box.focus());

async function read(edit) {
  const view = await ask("read", {edit});
  if (!view) return;
  if (edit || !ownDrafts().length) ownDrafts().push(view.draft);
  byId("saved").hidden = true;
  say(view.problem);
  byId("undo").disabled = ownDrafts().length < 2;
  byId("save").disabled = !view.is_ready;
  byId("clear").disabled = byId("ignore").disabled = !view.extent[0];
  for (const input of document.querySelectorAll("#options [name]")) input.value = view.options[input.name] ?? "";
  showTabs(view.sheets);
  showQuestions(view.questions);
  showSamples(view.samples, view.rows_tried);
  await grid.show(view.extent, view.marks);
}

async function openSheet(sheet) {
  current = sheet;
  if (!ownDrafts()) restart();
  grid.reset();
  await grid.show([0, 0], []);
  showTabs([]);
  showQuestions([]);
  showSamples({count: 0, columns: [], rows: [], finding_count: 0, findings: []});
  showLayouts();
  await read();
}

function showLayouts() {
  const isCurrent = member => member.file === current?.file && member.sheet === current.sheet;
  const focused = [...byId("layouts").querySelectorAll("button")].indexOf(document.activeElement);
  byId("layouts").replaceChildren(...layouts.map(members => {
    const [first] = members, files = new Set(members.map(member => member.file)).size;
    const copies = files === members.length ? plural(files, "file") : plural(members.length, "sheet");
    const state = element("small", {}, `${copies}: ${first.state}`);
    state.dataset.state = first.state;
    const properties = {ariaCurrent: members.some(isCurrent), onclick: () => inTurn(() => openSheet(first))};
    return element("li", {}, element("button", properties, nameOf(first), state));
  }));
  byId("layouts").querySelectorAll("button")[focused]?.focus();
  const copies = layouts.find(members => members.some(isCurrent)) ?? (current ? [current] : []);
  byId("copies").replaceChildren(...copies.map(member => element("option", {selected: isCurrent(member)}, nameOf(member))));
  byId("copies").onchange = ({target: {selectedIndex}}) => inTurn(() => openSheet(copies[selectedIndex]));
}

function showTabs(sheets) {
  byId("tabs").replaceChildren(...sheets.map(sheet => element("button", {
    ariaPressed: sheet === current.sheet,
    onclick: () => (grid.box.focus(), inTurn(() => openSheet({...current, sheet}))),
  }, sheet)));
}

function showQuestions(questions) {
  const button = ({label, title, edit}) => element("button", {title: title ?? "", onclick: () => (grid.box.focus(), change(edit))}, label);
  byId("questions").replaceChildren(...questions.map(({message, buttons}) => element(
    "div", {className: "question"},
    element("p", {}, message[0].toUpperCase() + message.slice(1)),
    element("div", {className: "answers"}, ...buttons.map(button)),
  )));
}

function showSamples({count, columns, rows, finding_count, findings}, rowsTried) {
  const status = columns.indexOf("Status");
  const cell = (text, place) => element("td", {className: place === status ? text : "", title: text}, text);
  byId("count").textContent = plural(count, "sample");
  byId("tried").textContent = [
    rowsTried && `From the rows down to ${counted(rowsTried)}. A run reads them all.`,
    rows.length < count && `The first ${rows.length} are shown.`,
  ].filter(Boolean).join(" ");
  byId("samples").firstChild.replaceChildren(
    element("thead", {}, element("tr", {}, ...columns.map(title => element("th", {}, title)))),
    element("tbody", {}, ...rows.map(row => element("tr", {}, ...row.map(cell)))),
  );
  byId("finding-count").textContent = plural(finding_count, "finding");
  byId("findings").replaceChildren(...findings.map(({severity, sample_id, source_row, source_column, message, others}) => {
    const parts = new Set([severity, sample_id, source_row && `row ${source_row}`, source_column].filter(Boolean));
    const place = [...parts].join(", ") + (others ? `, and ${counted(others)} more` : "");
    return element("li", {}, element("b", {className: severity}, `${place}: `), message);
  }));
}

function showSaved({files, fits, misfits, has_own_rows, command}) {
  const misfit = one => element("li", {}, element("button", {onclick: () => inTurn(() => openSheet(one))}, nameOf(one)), ` ${one.why}`);
  const ownRows = "The skipped rows and the table's end hold for this file alone. The others are read to their ends.";
  byId("saved").replaceChildren(
    element("p", {}, element("b", {}, "Saved"), ` in ${files.join(" and ")}. The plan fits ${plural(fits, "sheet")}.`),
    ...has_own_rows ? [element("p", {}, ownRows)] : [],
    ...misfits.length ? [element("p", {className: "error"}, `It does not fit ${plural(misfits.length, "sheet")}:`)] : [],
    element("ul", {}, ...misfits.map(misfit)),
    element("code", {}, command),
  );
  byId("saved").hidden = false;
}

async function save() {
  const saved = !byId("save").disabled && await ask("save");
  if (!saved) return;
  restart();
  await Promise.all([read(), listLayouts()]);
  showSaved(saved);
}

async function undo() {
  if (ownDrafts().length < 2) return;
  ownDrafts().pop();
  await read();
}

async function listLayouts() {
  const list = await call("layouts");
  if (!list) return null;
  layouts = list.layouts;
  byId("path").textContent = list.path;
  const isDone = list.done === list.total;
  byId("progress").textContent = isDone
    ? `${plural(list.total, "file")}, ${plural(layouts.length, "layout")}`
    : `Looking at file ${counted(list.done + 1)} of ${counted(list.total)}…`;
  showLayouts();
  return isDone;
}

// The first sheet opens as soon as one is known to need an answer, or else when all have been looked at.
async function start() {
  for (let isDone = false, pause = 50; isDone === false; pause = Math.min(2 * pause, LIST_AGAIN_MS)) {
    await new Promise(resume => setTimeout(resume, pause));
    isDone = await listLayouts();
    const first = layouts[0]?.[0];
    if (!current && first && (isDone || first.state === "needs an answer")) {
      inTurn(() => openSheet(first).then(() => grid.box.focus()));
      await queue;
    }
  }
}

const whenOpen = task => () => current && inTurn(task);
byId("undo").onclick = whenOpen(undo);
byId("save").onclick = whenOpen(save);
byId("restart").onclick = whenOpen(() => (restart(), openSheet(current)));
byId("clear").onclick = whenOpen(() => read({action: "clear"}));
byId("ignore").onclick = whenOpen(() => read({action: "ignore"}));
byId("options").onchange = ({target}) => current && change({action: "answer", options: {[target.name]: target.value.trim()}});
document.addEventListener("keydown", event => {
  const task = (event.ctrlKey || event.metaKey) && {s: save, z: event.target.tagName !== "INPUT" && undo}[event.key];
  if (!task) return;
  event.preventDefault();
  whenOpen(task)();
});
start();
