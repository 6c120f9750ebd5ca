// The table of designs, with its filters and its linked plots.

import { showControls } from "./controls.js";
import { $, CONFIG, children, el, say, tip } from "./dom.js";
import { ask, queue } from "./requests.js";

const RING = { symbol: "circle-open", size: 15, color: "#D00020", line: { width: 2.5 } };
const pointing = queue();

function withFilter(filters, name, ends) {
  const others = filters.filter((each) => each.name !== name);
  return [...others, { name, ...ends }];
}

/** What the page asks for after one control has changed. */
function changed(asked, key, value) {
  const [control, ...parts] = key.split(":");
  const next = { ...structuredClone(asked), page: 0 };
  if (control === "group") return { group: value };
  if (control === "at") next.held[parts.join(":")] = value;
  else if (control === "plot") next.plots[parts[0]][parts[1]] = value;
  else if (control === "sort") [next.sort, next.falling] = [value, asked.sort === value && !asked.falling];
  else if (control === "brush") for (const [name, ends] of value) next.filters = withFilter(next.filters, name, ends);
  else if (control !== "filter") next[control] = value;
  else if (!parts.length) next.filters.push({ name: value });
  else if (value === null) next.filters.splice(parts[0], 1);
  else Object.assign(next.filters[parts[0]], value);
  return next;
}

/** `page` has `change(key, value)`, `choose(design)` and `drawn`, the request that stands for what is on screen. */
export function designsTab(page) {
  let shown = null;

  function designOf(row) {
    const point = { ...shown.asked.held };
    for (const [axis, length] of shown.free.toReversed()) [point[axis], row] = [row % length, Math.floor(row / length)];
    return { group: shown.asked.group, point };
  }

  function rowOf(design) {
    const { group, held } = shown.asked;
    if (design?.group !== group || Object.keys(held).some((axis) => held[axis] !== design.point[axis])) return -1;
    return shown.free.reduce((row, [axis, length]) => row * length + design.point[axis], 0);
  }

  function listen(plot, number) {
    let over = false;
    plot.on("plotly_click", ({ points }) => page.choose(designOf(points[0].customdata)));
    plot.on("plotly_unhover", () => tip((over = null)));
    plot.on("plotly_hover", ({ points, event }) => {
      const only = [...shown.asked.plots[number], shown.asked.colour].filter(Boolean);
      over = true;
      pointing("move", async () => {
        const { values } = await ask("design", { ...page.drawn, ...designOf(points[0].customdata), only });
        tip(over && values, event);
      });
    });
    plot.on("plotly_selected", (selected) => {
      if (!selected?.range) return;
      const ends = (range) => {
        const [low, high] = range.toSorted((a, b) => a - b);
        const digits = Math.min(3 + Math.max(Math.ceil(Math.log10(Math.max(-low, high) / (high - low))), 0), 15);
        return { from: String(+low.toPrecision(digits)), to: String(+high.toPrecision(digits)) };
      };
      const ranges = [..."xy"].map((role, k) => [shown.asked.plots[number][k], ends(selected.range[role])]);
      page.change("brush", ranges.filter((_, k) => shown.plots[number].numeric[k]));
    });
  }

  async function showPlot(node, { data, layout, menus }, number) {
    const [controls, plot] = node.children;
    const isNew = !plot.on;
    showControls(controls, menus, page.change);
    const ring = { type: "scatter", x: [], y: [], mode: "markers", marker: RING, hoverinfo: "skip", showlegend: false };
    await Plotly.react(plot, [...data, ring], { ...layout, width: node.clientWidth }, CONFIG);
    if (isNew) listen(plot, number);
  }

  function showRows({ columns, cells, rows, asked, pages }) {
    const head = ([name, title, unit, hint]) => {
      const order = asked.sort === name && (asked.falling ? "descending" : "ascending");
      const button = el("button", { title: hint, onclick: () => page.change("sort", name) }, title, el("small", {}, unit || "\u00a0"));
      return el("th", order ? { ariaSort: order } : {}, button);
    };
    const line = (row, k) => {
      const choose = () => page.choose(designOf(row));
      const onkeydown = (event) => event.key === "Enter" && choose();
      return el("tr", { row, tabIndex: 0, onclick: choose, onkeydown }, cells[k].map((cell) => el("td", {}, cell)));
    };
    $("#rows").replaceChildren(el("table", {}, el("thead", {}, el("tr", {}, columns.map(head))), el("tbody", {}, rows.map(line))));
    $("#pages").hidden = pages < 2;
    $("#page").textContent = `page ${asked.page + 1} of ${pages}`;
    $("#earlier").disabled = asked.page === 0;
    $("#later").disabled = asked.page + 1 >= pages;
  }

  async function show(answer) {
    shown = answer;
    tip(null);
    $("#summary").textContent = answer.summary;
    const hint = `${answer.thinned} Drag over a plot to filter. Click a dot or a row for the whole design.`;
    say($("#linked-hint"), answer.plots.length ? hint : "");
    showRows(answer);
    const nodes = children($("#linked"), answer.plots.length, () => el("figure", {}, el("div", { className: "menus" }), el("div")));
    await Promise.all(nodes.map((node, k) => showPlot(node, answer.plots[k], k)));
  }

  /** Marks the chosen design in the table and in both plots. */
  async function mark(design) {
    if (!shown) return;
    const row = rowOf(design);
    for (const line of document.querySelectorAll("#rows tbody tr")) line.ariaSelected = String(line.row === row);
    for (const [k, node] of [...$("#linked").children].entries()) {
      const only = shown.asked.plots[k];
      const { numbers } = row >= 0 ? await ask("design", { ...page.drawn, ...design, only }) : { numbers: {} };
      await Plotly.restyle(node.lastChild, { x: [[numbers[only[0]]]], y: [[numbers[only[1]]]] }, node.lastChild.data.length - 1);
    }
  }

  $("#earlier").onclick = () => page.change("page", shown.asked.page - 1);
  $("#later").onclick = () => page.change("page", shown.asked.page + 1);
  const request = (asked, key, value) => ({ listing: key ? changed(asked, key, value) : asked });
  return { request, show, mark };
}
