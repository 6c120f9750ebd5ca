// The page as a whole. All that is chosen lives in `state`, and in the address, so a view can be bookmarked.

import { chartTab } from "./chart.js";
import { showSections } from "./controls.js";
import { designsTab } from "./designs.js";
import { $, breakable, copy, el, say, valueTable } from "./dom.js";
import { ask, askForFile, download, queue } from "./requests.js";

const PAUSE = 1000;
const fresh = () => ({ tab: "chart", chart: {}, designs: {}, units: {}, design: null });
const state = { ...fresh(), ...fromAddress() };
const jobs = queue((busy) => (document.body.ariaBusy = String(busy)));
const page = { change, choose, drawn: null };
const tabs = { chart: chartTab(page), designs: designsTab(page) };
let [version, answered, width, remembering] = [];

function fromAddress() {
  try {
    return JSON.parse(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return {};
  }
}

function remember() {
  clearTimeout(remembering);
  remembering = setTimeout(() => history.replaceState(null, "", `#${encodeURIComponent(JSON.stringify(state))}`), 300);
}

const report = (words) => say($("#error"), words && words[0].toUpperCase() + words.slice(1));
const run = (key, job) => jobs(key, () => job().catch((error) => report(error.message)));

function showTab() {
  for (const button of $("#tabs").children) {
    button.ariaPressed = String(button.dataset.tab === state.tab);
    $(`#${button.dataset.tab}`).hidden = button.dataset.tab !== state.tab;
  }
}

/** Asks for the present tab again, after the change of one control if there is a key. */
async function draw(key, value) {
  const { tab } = state;
  const isUnit = key?.startsWith("unit:");
  const units = isUnit ? { ...state.units, [key.slice(5)]: value } : state.units;
  showTab();
  width = $("main").clientWidth;
  const request = { ...tabs[tab].request(state[tab], isUnit ? null : key, value), units };
  let answer;
  try {
    answer = await ask(tab, request);
  } catch (error) {
    if (key && answered) showSections($("#controls"), answered.controls, change); // they go back to what is drawn
    if (key || error.status !== 400 || !Object.keys({ ...state[tab], ...units }).length) throw error;
    Object.assign(state, { [tab]: {}, units: {} }); // an address or a cube has changed, and the view is not in it
    await draw();
    return report(`the earlier view cannot be shown: ${error.message}`);
  }
  if (answer.drawing === null) {
    $("#tabs").firstElementChild.disabled = true;
    state.tab = "designs";
    return draw();
  }
  [answered, state[tab], state.units] = [answer, answer.asked, units];
  page.drawn = tab === "chart" ? { table: answer.asked.table, size: request.size, units } : { listing: answer.asked, units };
  report(answer.warnings.join(" "));
  say($("#unmarked"), answer.unmarked.join("\n"));
  showSections($("#controls"), answer.controls, change);
  await tabs[tab].show(answer);
  if (isUnit) await showDesign();
  await tabs[tab].mark(state.design);
  remember();
}

function change(key, value) {
  run(key.startsWith("at:") ? key : Symbol(), () => draw(key, value));
}

function choose(design) {
  run("design", async () => {
    state.design = design;
    await showDesign();
    await ($("main").clientWidth === width ? tabs[state.tab].mark(design) : draw());
    if (design) $("#design").scrollIntoView({ block: "nearest", behavior: "smooth" });
    remember();
  });
}

async function showDesign() {
  const found = state.design && (await ask("design", { ...state.design, units: state.units }).catch((error) => {
    if (error.status !== 400) throw error;
    state.design = null;
  }));
  $("#design").hidden = !found;
  if (!found) return;
  const copier = el("button", { onclick: () => copy(found.line, copier) }, "Copy");
  const study = found.study && el("button", { onclick: () => save("study") }, "Save the study");
  const close = el("button", { ariaLabel: "Close", onclick: () => choose(null) }, "×");
  $("#design").replaceChildren(el("div", {},
    el("div", { className: "bar" }, el("h2", {}, found.title), close),
    found.failures.map((failure) => el("p", { className: "failed note" }, `Outside the theory: ${failure}`)),
    el("h3", {}, "Inputs"), valueTable(found.inputs),
    el("h3", {}, "Results"), valueTable(found.results),
    el("h3", {}, "To repeat it"),
    found.line && [el("pre", { id: "line" }, breakable(found.line, /(?<=,)/)), el("div", { className: "actions" }, copier, study)],
    found.notes.map((note) => el("p", { className: "note" }, note)),
  ));
}

function save(form) {
  run(Symbol(), async () => {
    const file = await askForFile({ ...page.drawn, form });
    report(file.note);
    if (form !== "toml") return download(file);
    const words = await file.blob.text();
    $("#toml pre").textContent = words;
    $("#toml-copy").onclick = (event) => copy(words, event.target);
    $("#toml-save").onclick = () => download(file);
    $("#toml").showModal();
  });
}

/** Draws again whenever the cube has changed. It rests as long as that took, so that a run keeps its cores. */
async function follow() {
  const started = performance.now();
  try {
    const status = await ask("status", {});
    document.title = $("#title").textContent = status.title;
    $("#about").textContent = status.about;
    say($("#notice"), status.notice);
    if (version !== (version = status.version)) {
      await new Promise((done) => run(Symbol(), () => showDesign().then(() => draw()).finally(done)));
    }
  } catch (error) {
    version = null;
    say($("#notice"), error.message);
  }
  setTimeout(follow, Math.max(PAUSE, 2 * (performance.now() - started)));
}

for (const button of $("#tabs").children) {
  button.onclick = () => run("tab", () => ((state.tab = button.dataset.tab), draw()));
}
for (const button of document.querySelectorAll("[data-save]")) button.onclick = () => save(button.dataset.save);
addEventListener("resize", () => page.drawn && $("main").clientWidth !== width && run("resize", draw));
follow();
