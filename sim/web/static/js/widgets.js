// Small parts that several views use.

import { h } from "./dom.js";
import { fixed, rounded, withUnit } from "./words.js";

const MARKS = { pass: "✓", fail: "✗", inconclusive: "?" };

export const button = (label, onclick, props = {}) =>
  h("button", { type: "button", onclick, ...props }, label);

export const verdict = (word) =>
  word && h("span.verdict", { class: MARKS[word] && word }, `${MARKS[word] ?? ""} ${word}`);

/** `options` are [value, label]. */
export function select(options, value, choose, props = {}) {
  const entries = options.map(([own, label]) => h("option", { value: own }, label ?? own));
  return h("select", { value, onchange: (event) => choose(event.target.value), ...props }, entries);
}

export function textBox(value, type, props = {}) {
  const oninput = (event) => type(event.target.value);
  return h("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: "false",
    value,
    oninput,
    ...props,
  });
}

/** `entries` are [name, label]. The arrow keys move between them. */
export function tabs(group, entries, chosen, choose) {
  const move = (event, at) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const [name] = entries.at((at + step) % entries.length);
    choose(name);
    document.getElementById(`${group}-${name}`).focus();
  };
  const tab = ([name, label], at) =>
    button(label, () => choose(name), {
      id: `${group}-${name}`,
      role: "tab",
      "aria-selected": String(name === chosen),
      tabindex: name === chosen ? 0 : -1,
      onkeydown: (event) => move(event, at),
    });
  return h("div.tabs", { role: "tablist", key: group }, entries.map(tab));
}

export function progress(share, label) {
  const props = { max: 1, "aria-label": label, key: share === null ? "unknown" : "known" };
  return h("progress", share === null ? props : { ...props, value: share });
}

export function remarks(kind, lines, said = (line) => line) {
  return (
    lines?.length > 0 &&
    h(
      "ul.remarks",
      { class: kind, key: kind },
      lines.map((line) => h("li", said(line))),
    )
  );
}

/** Records as a table, without the columns that are empty. */
export function table(rows, columns = [...new Set(rows.flatMap(Object.keys))]) {
  const shown = columns.filter((name) => rows.some((row) => (row[name] ?? "") !== ""));
  const align = (name) =>
    rows.some((row) => typeof row[name] === "number") ? "number" : undefined;
  const head = (name) => h("th", { class: align(name), scope: "col", title: name }, withUnit(name));
  const line = (row) =>
    h(
      "tr",
      shown.map((name) => h("td", { class: align(name) }, cell(name, row[name]))),
    );
  return h(
    "div.scrolls",
    { tabindex: 0 },
    h("table", h("thead", h("tr", shown.map(head))), h("tbody", rows.map(line))),
  );
}

function cell(name, value) {
  if (value === null || value === undefined) return "–";
  if (name.endsWith("verdict")) return verdict(String(value));
  if (typeof value !== "number")
    return typeof value === "object" ? JSON.stringify(value) : String(value);
  const isWorkedOut = /^\w*(_db|_dbw|azimuth_deg|elevation_deg|length_km|distance_km)$/.test(name);
  return isWorkedOut ? fixed(value) : rounded(value, name.endsWith("percent") ? 4 : 8);
}
