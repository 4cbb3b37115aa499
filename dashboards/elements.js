// Making elements. A user's text reaches the page only as text nodes.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const byId = id => document.getElementById(id);
const counted = number => number.toLocaleString("en-US");
const chip = (label, onclick) => element("button", {className: "chip", title: "Clear", onclick}, label);

// BH2 comes before BH10.
const inNaturalOrder = new Intl.Collator("en", {numeric: true}).compare;
