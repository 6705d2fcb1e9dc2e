// Which page is shown. The address says it, so that reloading and going back both work.

import { keep, unsavedNames } from "./drafts.js";
import { stopLive } from "./live.js";
import { call, refreshListing } from "./server.js";
import { state, update } from "./state.js";
import { openStudy, settled } from "./study.js";

const hashOf = (page, name) =>
  page === "start" ? "#start" : `#${new URLSearchParams({ [page]: name })}`;

export async function go(page, name) {
  await show(page, name);
  history.pushState(null, "", hashOf(page, name));
}

export function renamed() {
  history.replaceState(null, "", hashOf("study", state.study.name));
}

export async function followAddress() {
  const { first } = state.server;
  const [[page, name] = first ? ["study", first] : ["start"]] = new URLSearchParams(
    location.hash.slice(1),
  );
  try {
    await show(page, name);
  } catch (error) {
    await show("start");
    throw error;
  }
}

async function show(page, name) {
  await settled();
  if (page === "study") await openStudy(name);
  else if (page === "result") state.result = await call("result", { name });
  if (page !== "study" && state.live) stopLive();
  update({ page: ["study", "result"].includes(page) ? page : "start" });
  await refreshListing();
}

export async function newStudy() {
  await refreshListing();
  const taken = new Set([...unsavedNames(), ...state.listing.scenarios]);
  let name = state.listing.new;
  for (let count = 2; taken.has(name); count++) name = `study-${count}.toml`;
  const text = `[time]
start = ${new Date().getFullYear() + 1}-01-01
mode = "long-run"

[route]
antenna = {}

[fading]

[[constellation]]
orbits = {}
`;
  keep("draft", name, { text, stamp: "", pending: [] });
  for (const kind of ["sliders", "pin"]) keep(kind, name, null);
  await go("study", name);
}
