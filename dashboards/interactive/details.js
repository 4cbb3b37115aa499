// The dialog that shows the values of one sample.

// Quotes a word for a shell.
const quoted = word => (/^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function detailsSection(heading, labels, row) {
  const known = Object.keys(labels).filter(name => name !== "description" && row.text(name) && row[name] !== false);
  const pair = name => element("div", {}, element("dt", {}, labels[name]), element("dd", {}, row.text(name)));
  return known.length ? [element("h2", {}, heading), element("dl", {}, ...known.map(pair))] : [];
}

function findingsSection(heading, messages) {
  const items = messages?.split("\n").map(message => element("li", {}, message));
  return items ? [element("h2", {}, heading), element("ul", {}, ...items)] : [];
}

// The recorded, the computed and the final class side by side, for each system that has a record or a decision.
function reviewSection(row) {
  const lines = Object.entries(content.allSystems).flatMap(([system, name]) => {
    const [verdict, cause, decision, reviewer, note, final] = ["verdict", "cause", "decision", "reviewer", "note", "final"]
      .map(part => row[`${system}_${part}`]);
    const decided = decision && [decision, reviewer && `by ${reviewer}`].filter(Boolean).join(", ");
    const cells = [
      name, row[`recorded_${system}`], row[content.classColumns[system]], final ?? "open",
      [verdict, cause].filter(Boolean).join(": "), [decided, note].filter(Boolean).join(": "),
    ];
    return verdict || decision ? [element("tr", {}, ...cells.map(cell => element("td", {}, cell ?? "")))] : [];
  });
  const titles = ["System", "Recorded", "Computed", "Final", "Verdict and cause", "Decision"];
  const table = element("table", {}, element("tr", {}, ...titles.map(title => element("th", {}, title))), ...lines);
  return lines.length ? [element("h2", {}, content.review), table] : [];
}

function showDetails(row, page) {
  const dialog = byId("details");
  const showLog = () => {
    dialog.close();
    page.logs.choose(row.borehole);
    page.logs.figure.scrollIntoView({block: "center"});
  };
  const buttons = element("span", {className: "buttons"});
  if (page.logs.has(row.borehole)) buttons.append(element("button", {onclick: showLog}, "Show its log"), " ");
  buttons.append(element("button", {onclick: () => dialog.close()}, "Close"));
  const command = `soilbatch explain ${quoted(row.sample_id)}${row.project ? ` --project ${quoted(row.project)}` : ""}`;
  dialog.replaceChildren(element(
    "div",
    {},
    element("div", {className: "controls"}, element("h3", {}, row.shown_name), buttons),
    ...(row.description ? [element("p", {}, row.description)] : []),
    ...reviewSection(row),
    ...findingsSection("Not yet classified in every system", row.gap && `${row.gap}.`),
    ...findingsSection("Warnings and errors", row.doubts),
    ...Object.entries(content.details).filter(([heading]) => heading !== content.review)
      .flatMap(([heading, labels]) => detailsSection(heading, labels, row)),
    ...findingsSection("Notes", row.notes),
    element("p", {className: "note"}, "For every value and each decision: ", element("code", {}, command)),
  ));
  dialog.onclick = ({target}) => target === dialog && dialog.close();
  dialog.showModal();
}
