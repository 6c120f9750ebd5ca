// Builds the controls that the server describes. A control that is in use is updated in place, and keeps the focus.

import { el } from "./dom.js";

function menu(control, send) {
  const select = el("select", { onchange: () => send(control.options[select.selectedIndex][0]) });
  let parent = select;
  for (const [, words, heading] of control.options) {
    if (heading !== parent.label) parent = heading ? select.appendChild(el("optgroup", { label: heading })) : select;
    parent.append(el("option", {}, words));
  }
  select.ariaLabel = control.label;
  return [[select], (now) => (select.selectedIndex = now.options.findIndex(([value]) => value === now.value))];
}

function box(control, send) {
  const input = el("input", { type: "text", spellcheck: false, ariaLabel: control.label });
  input.oninput = () => (input.dataset.typing = "yes");
  input.onchange = () => {
    delete input.dataset.typing;
    send(input.value);
  };
  const unit = control.unit && el("span", { className: "unit" }, control.unit);
  return [[input, unit], (now) => input.dataset.typing || (input.value = now.value)];
}

function tick(control, send) {
  const input = el("input", { type: "checkbox", name: control.key, onchange: () => send(input.checked) });
  return [[el("label", { title: control.hint }, input, control.label)], (now) => (input.checked = now.value)];
}

function slider(control, send) {
  const [[input], show] = box({ label: `${control.label}, value` }, send);
  const range = el("input", { type: "range", min: 0, max: control.last, ariaLabel: control.label });
  let sent = null;
  range.oninput = () => send((sent = range.valueAsNumber));
  const update = (now) => {
    // The answer to an earlier step must not pull the handle back.
    if (sent === null || sent === now.value || !range.matches(":focus")) [range.value, sent] = [now.value, null];
    show({ value: now.text });
  };
  return [[input, el("span", { className: "unit" }, control.unit), range], update];
}

function filter(control, send) {
  const remove = el("button", { ariaLabel: `Remove the filter on ${control.label}`, onclick: () => send(null) }, "×");
  if (control.options) {
    const [nodes, update] = menu(control, (value) => send({ is: value }));
    return [[remove, nodes], update];
  }
  const ends = ["from", "to"].map((end) => box({ label: `${control.label} ${end}` }, (words) => send({ [end]: words })));
  const update = (now) =>
    ends.forEach(([[input], show], k) => {
      input.placeholder = now.ends[k];
      show({ value: now.value[k] });
    });
  return [[remove, el("span", { className: "ends" }, ends[0][0], "to", ends[1][0], control.unit)], update];
}

const TYPES = { menu, box, tick, slider, filter };

function build(control, change) {
  const made = (each) => TYPES[each.type](each, (value) => change(each.key, value));
  const [nodes, update] = made(control);
  const [beside, updateBeside] = control.beside ? made(control.beside) : [];
  const label = control.type !== "tick" && el("span", { className: "label" }, control.label);
  const row = el("div", { className: `control ${control.type}` }, label, nodes, beside);
  row.dataset.key = control.key;
  row.classList.toggle("wide", Boolean(control.wide));
  row.update = (now) => {
    row.title = (now.hint || "") + (now.idle ? " (this chart does not depend on it)" : "");
    row.classList.toggle("idle", Boolean(now.idle));
    update(now);
    updateBeside?.(now.beside);
  };
  return row;
}

/** Puts these nodes in a parent, without moving those that are there already. */
function arrange(parent, nodes) {
  for (const node of [...parent.children]) if (!nodes.includes(node)) node.remove();
  nodes.forEach((node, k) => parent.children[k] === node || parent.insertBefore(node, parent.children[k] || null));
}

export function showControls(parent, controls, change) {
  const focused = parent.contains(document.activeElement) && document.activeElement.closest(".control").dataset.key;
  const rows = controls.map((control) => {
    const { type, key, label, options, last, unit, beside } = control;
    const shape = JSON.stringify([type, key, label, options, last, unit, beside?.key]);
    const row = [...parent.children].find((old) => old.shape === shape) || build(control, change);
    Object.assign(row, { shape }).update(control);
    return row;
  });
  arrange(parent, rows);
  const refocused = rows.find((row) => row.dataset.key === focused && !row.contains(document.activeElement));
  refocused?.querySelector("select, input").focus();
}

export function showSections(parent, sections, change) {
  const nodes = Object.entries(sections).filter(([, controls]) => controls.length).map(([title, controls]) => {
    const section = [...parent.children].find((old) => old.firstChild.textContent === title)
      || el("details", { open: title !== "Units" }, el("summary", {}, title), el("div"));
    showControls(section.lastChild, controls, change);
    return section;
  });
  arrange(parent, nodes);
}
