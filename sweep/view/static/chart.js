// The chart: its plots, its key, and pointing at it.

import { $, CONFIG, children, el, rich, say, tip } from "./dom.js";
import { ask, queue } from "./requests.js";

const FLAT = { visible: false, range: [0, 1] };
const SWATCH = { width: 34, height: 16, margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false };
const FOOTER = 170; // pixels, for the title and the notes
const pointing = queue();

/** `page` has `change(key, value)`, `choose(design)` and `drawn`, the request that stands for what is on screen. */
export function chartTab(page) {
  let shownKey = "";

  function size() {
    return [$("#panels").clientWidth, Math.max(innerHeight - $("main").offsetTop - FOOTER, 340)];
  }

  function panel(number) {
    const plot = el("div", { className: "plot" });
    const [ring, pin] = ["ring", "ring pin"].map((className) => el("div", { className, hidden: true }));
    const stage = el("div", { className: "stage" }, plot, ring, pin);
    let over = false;
    let pressed = null;
    const at = (event) => {
      const { left, top } = plot.getBoundingClientRect();
      return ask("point", { ...page.drawn, pointer: [number, event.clientX - left, event.clientY - top] });
    };
    const mark = (node, found) => {
      node.hidden = !found;
      if (found) [node.style.left, node.style.top] = found.spot.map((pixels) => `${pixels}px`);
    };
    stage.onpointermove = (event) => {
      over = !event.buttons;
      pointing("move", async () => {
        const found = over ? await at(event) : null;
        mark(ring, over && found);
        tip(over && found?.values, event);
      });
    };
    stage.onpointerleave = () => {
      over = false;
      mark(ring, null);
      tip(null);
    };
    // Plotly covers the page while a button is down, so no click reaches the plot.
    stage.addEventListener("pointerdown", (event) => (pressed = event.button ? null : event), true);
    addEventListener("pointerup", (event) => {
      const still = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < 5;
      pressed = null;
      if (!still) return;
      pointing("click", async () => {
        const found = await at(event);
        if (found) page.choose({ group: found.group, point: found.point });
      });
    }, true);
    const node = el("figure", {}, el("figcaption"), el("div", { className: "above" }), stage, el("div", { className: "scroll" }));
    return Object.assign(node, { plot, pin: (found) => mark(pin, found), leave: stage.onpointerleave });
  }

  /** The ends of these axes, in display units. */
  function ranges(plot, roles) {
    const ends = ({ type, range }) => range.map((end) => (type === "log" ? 10 ** end : end));
    const free = roles.filter((role) => !plot.layout[`${role}axis`].fixedrange);
    return Object.fromEntries(free.map((role) => [role, ends(plot.layout[`${role}axis`])]));
  }

  function zoom(plot, moved) {
    const roles = [..."xy"].filter((role) => Object.keys(moved).some((key) => key.startsWith(`${role}axis.range`)));
    if (roles.length) page.change("zoom", ranges(plot, roles));
  }

  async function showPanel(node, { heading, plot, above, table }) {
    const [caption, strips, , rows] = node.children;
    const isNew = !node.plot.on;
    node.style.width = `${plot.layout.width}px`;
    node.leave();
    say(caption, heading);
    const still = { ...CONFIG, staticPlot: true };
    children(strips, above.length, () => el("div")).forEach((strip, k) => Plotly.react(strip, above[k].data, above[k].layout, still));
    await Plotly.react(node.plot, plot.data, plot.layout, CONFIG);
    if (isNew) node.plot.on("plotly_relayout", (moved) => zoom(node.plot, moved));
    const row = (cells, k) => el("tr", {}, cells.map((cell, n) => el(k && n ? "td" : "th", {}, rich(cell))));
    rows.replaceChildren(table.length ? el("table", { className: "crossings" }, table.map(row)) : "");
  }

  function showKey(key) {
    if (shownKey === (shownKey = JSON.stringify(key))) return;
    children($("#key"), key.length, () => el("li", {}, el("div"), el("span"))).forEach((item, k) => {
      say(item.lastChild, key[k][0]);
      Plotly.react(item.firstChild, key[k][1], { ...SWATCH, xaxis: { ...FLAT }, yaxis: { ...FLAT } }, { staticPlot: true });
    });
  }

  async function show({ drawing, zoomed, still }) {
    for (const name of ["omitted", "conditions", "caption"]) say($(`#${name}`), drawing[name]);
    $("#chart-title").textContent = drawing.title;
    $("#scales").hidden = still && !zoomed;
    $("#scales").textContent = zoomed ? "Whole range" : "Hold scales";
    $("#scales").onclick = () => page.change("zoom:hold", zoomed ? null : ranges($("#panels .plot"), [..."xy"]));
    const nodes = children($("#panels"), drawing.panels.length, panel);
    await Promise.all(nodes.map((node, k) => showPanel(node, drawing.panels[k])));
    showKey(drawing.key);
  }

  /** Rings the chosen design, where it is on the chart. */
  async function mark(design) {
    const spots = design && page.drawn ? await ask("locate", { ...page.drawn, ...design }) : [];
    [...$("#panels").children].forEach((node, k) => node.pin(spots[k] && { spot: spots[k] }));
  }

  const request = (asked, key, value) => ({ ...asked, size: size(), change: key && [key, value] });
  return { request, show, mark };
}
