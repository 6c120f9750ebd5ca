// Requests to the server.

import { el } from "./dom.js";

async function post(route, request) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  const response = await fetch(route, options).catch(() => {
    throw new Error("The viewer has stopped. Start it again with sweep view.");
  });
  if (!response.ok) throw Object.assign(new Error(await response.text()), { status: response.status });
  return response;
}

export const ask = async (route, request) => (await post(route, request)).json();

export async function askForFile(request) {
  const response = await post("save", request);
  const header = (name) => decodeURIComponent(response.headers.get(name));
  return { name: header("File-Name"), note: header("File-Note"), blob: await response.blob() };
}

export function download({ name, blob }) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Runs jobs one after another. A job takes the place of the last one waiting if that has the same key, so a slider
 * that is dragged faster than the cube is read skips steps and does not lag.
 */
export function queue(onBusy = () => {}) {
  const waiting = [];
  let busy = false;
  return async (key, job) => {
    if (waiting.at(-1)?.key === key) waiting.pop();
    waiting.push({ key, job });
    if (busy) return;
    onBusy((busy = true));
    while (waiting.length) await waiting.shift().job().catch(() => {});
    onBusy((busy = false));
  };
}
