// Helpers for the page. A cube's words only ever become text nodes, never markup.

export const $ = (selector) => document.querySelector(selector);

/** Plotly's own toolbar stays off: it has a button that uploads the chart. */
export const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: false };

export function el(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

/** Nodes for a text whose subscripts stand between two private-use characters. */
export const rich = (words) => words.split(/[\ue000\ue001]/).map((part, k) => (k % 2 ? el("sub", {}, part) : part));

export const breakable = (words, where) => words.split(where).map((part) => [part, el("wbr")]);

export function say(node, words) {
  node.replaceChildren(...rich(words || ""));
  node.hidden = !words;
}

/** Makes a node have exactly so many children, and keeps those that it has. */
export function children(parent, count, make) {
  while (parent.children.length > count) {
    parent.lastChild.querySelectorAll(".js-plotly-plot").forEach(Plotly.purge);
    parent.lastChild.remove();
  }
  while (parent.children.length < count) parent.append(make(parent.children.length));
  return [...parent.children];
}

export function valueTable(rows) {
  const row = ({ name, value, unit, hint, failure }) =>
    el("tr", { title: hint || "", className: failure ? "failed" : "" },
      el("th", {}, breakable(name, /(?<=_)/)),
      el("td", {}, el("b", {}, value), unit === "°" ? unit : unit && `\u00a0${unit}`));
  return el("table", { className: "values" }, el("tbody", {}, rows.map(row)));
}

/** Shows values beside the pointer, or hides them. */
export function tip(rows, event) {
  const node = $("#tip");
  node.hidden = !rows;
  if (!rows) return;
  node.replaceChildren(valueTable(rows));
  const beside = (at, size, room) => Math.max(at + 18 + size > room ? at - 18 - size : at + 18, 0);
  node.style.left = `${beside(event.clientX, node.offsetWidth, innerWidth)}px`;
  node.style.top = `${beside(event.clientY, node.offsetHeight, innerHeight)}px`;
}

export async function copy(words, button) {
  await navigator.clipboard.writeText(words);
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy"), 1500);
}
