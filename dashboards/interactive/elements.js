// Helpers that make elements. A user's text reaches the page only as text nodes.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const byId = id => document.getElementById(id);
const counted = number => number.toLocaleString("en-US");
const chip = (label, onclick) => element("button", {className: "chip", title: "Clear", onclick}, label);

// Runs a job that replaces elements. Focus then returns to the element with the same `data-focus` or id.
async function keepingFocus(job) {
  const keyOf = ({dataset, id}) => dataset?.focus ?? id;
  const [before, key] = [document.activeElement, keyOf(document.activeElement)];
  await job();
  if (!key || before.isConnected || document.activeElement !== document.body) return;
  [...document.querySelectorAll("[data-focus], [id]")].find(one => keyOf(one) === key)?.focus({preventScroll: true});
}

// BH2 comes before BH10.
const inNaturalOrder = new Intl.Collator("en", {numeric: true}).compare;
