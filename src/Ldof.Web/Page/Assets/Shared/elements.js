// Users' text enters the document only as text nodes: nothing here or elsewhere parses markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity));
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Leaves an element alone if nothing changed, so that selected text survives and screen readers stay quiet. */
function show(id, ...children) {
  const target = byId(id);
  const next = filled(target.cloneNode(false), {}, children);
  if (!next.isEqualNode(target)) target.replaceChildren(...next.childNodes);
}

function bar(fraction) {
  const fill = html("span");
  fill.style.width = fraction > 0 ? `max(3px, ${100 * Math.min(fraction, 1)}%)` : "0";
  return html("span", { class: "bar" }, fill);
}

/** Lets a long name break after a dot, a slash or an underscore before it breaks anywhere. */
const breakable = (name) => html("bdi", {}, visible(name).split(/(?<=[_./,])/).map((part) => [part, html("wbr")]));

const isPressed = (id) => byId(id).getAttribute("aria-pressed") === "true";
const setPressed = (id, pressed) => byId(id).setAttribute("aria-pressed", pressed);
