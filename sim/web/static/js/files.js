// Input files: taking them in, showing how each is read, and putting one into the study.

import { choose } from "./dialogs.js";
import { h } from "./dom.js";
import { featuresOf, featuresView } from "./features.js";
import { runLive } from "./live.js";
import { mapView } from "./map.js";
import { inPageWords } from "./messages.js";
import { go, newStudy } from "./navigation.js";
import { prepare } from "./questions.js";
import { fields, trailOf, valueAt } from "./schema.js";
import { call, Refusal, refreshListing, upload } from "./server.js";
import { notify, state, update } from "./state.js";
import { change } from "./study.js";
import { button, remarks, select, table } from "./widgets.js";
import { baseName, counted, folderOf, relativeTo } from "./words.js";

// Each kind of file, and the keys that take one.
const KINDS = {
  stations: ["Stations of a route", /^route\.stations$/],
  register: ["A register of links"],
  elements: ["Element sets", /\.orbits$/],
  pattern: ["An antenna pattern", /\.pattern$/],
  area: ["An area", /\.cells$/],
  cells: ["Cells", /\.cells$/],
  horizon: ["A horizon", /\.horizon_deg$/],
  "b-factor": ["A B factor", /\.b_factor$/],
};
const SIDECARS = /\.(dbf|shx|prj|cpg|sbn|sbx|qix)$/i;

/** A field that asks for a file gives its `keys`. A question gives `take(name)`. */
export function pickFiles(asker) {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () => receive([...input.files], asker);
  input.click();
}

export async function receive(files, { keys, take } = {}) {
  const taken = [];
  for (const file of files) taken.push(await send(file));
  await refreshListing();
  const names = taken.map((each) => each?.file).filter(Boolean);
  const scenario = names.find((name) => /\.toml$/i.test(name));
  const result = taken.find((each) => each?.result)?.result;
  if (result || scenario) return result ? go("result", result) : go("study", scenario);
  if (!names.length) return;
  if (state.page !== "study") await newStudy();
  runLive(); // a file that the study names may have been replaced
  const name = names.find((each) => !SIDECARS.test(each)) ?? names[0];
  if (take) return take(name);
  const kind =
    keys &&
    Object.keys(KINDS).find((each) => each !== "area" && KINDS[each][1]?.test(keys.join(".")));
  const file = await look(name, { kind: kind === "cells" ? null : kind });
  // Of several features, the user has yet to choose.
  const isWhole = file.found.kind !== "area" || featuresOf(file).length < 2;
  // The fields for these two lie inside the table that takes the file.
  const place = ["area", "elements"].includes(keys?.at(-1)) ? keys.slice(0, -1) : keys;
  if (place && isWhole && KINDS[file.found.kind]?.[1]?.test(place.join("."))) put(place, file);
}

async function send(file) {
  const most = state.server.most_bytes;
  if (file.size > most)
    throw new Refusal(`${file.name} is past the limit of ${most / 1e6} MB; cut it down.`);
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new Refusal(`${file.name} cannot be read. If it is a folder, drop it as a zip.`);
    });
  const name = (state.page === "study" ? folderOf(state.study.name) : "") + file.name;
  const answer = await upload(name, file, "ask");
  if (!answer.exists) return answer;
  const body = () => h("p", `The folder already has a different ${name}.`);
  const action = await choose("That name is taken", body, ["Keep both", "Replace it"]);
  return action && upload(name, file, action === "Keep both" ? "rename" : "replace");
}

const isTheRoute = (name) =>
  state.study.document?.route?.stations === relativeTo(state.study.name, name);

/** `columns` maps our name for a column to the file's headers or positions. */
async function look(name, { kind = null, columns } = {}) {
  const isInUse = (kind ?? "stations") === "stations" && isTheRoute(name);
  const own = isInUse && (state.study.document.route.columns ?? {});
  columns ??= Object.fromEntries(
    Object.entries(own || {}).map(([ours, theirs]) => [ours, [theirs].flat()]),
  );
  const file = {
    name,
    kind: kind ?? (own ? "stations" : null),
    columns,
    features: [], // those that are ticked, of an area
    found: state.file?.name === name ? state.file.found : null,
  };
  update({ file, tab: "files" });
  file.found = await call("inspect", { name, kind: file.kind, columns });
  update();
  return file;
}

/** The study reads its own stations as they are shown here. */
async function setColumns({ name, kind }, columns) {
  const file = await look(name, { kind, columns });
  if (file === state.file && file.kind === "stations" && isTheRoute(name)) putColumns(columns);
}

/** For meanings that a message suggests, unless it has no column of this file in mind. */
function chooserFor(file) {
  const headers = file.found.columns?.map((each) => each.header) ?? file.found.rows?.[0] ?? [];
  return (pairs) => {
    if (pairs.some(([, pick]) => pick === "THEIRS" && !headers.includes(pick))) return null;
    const picked = pairs.map(([, pick]) => pick);
    const columns = {};
    for (const [ours, picks] of Object.entries(file.columns)) {
      const isReplaced = ours !== "ignore" && pairs.some(([name]) => name === ours);
      const left = picks.filter((pick) => !picked.includes(pick));
      if (left.length && !isReplaced) columns[ours] = left;
    }
    for (const [ours, pick] of pairs) (columns[ours] ??= []).push(pick);
    return () => setColumns(file, columns);
  };
}

export function filesView() {
  const { file, listing } = state;
  const options = [
    ["", listing.files.length ? "Choose…" : "None yet"],
    ...listing.files.map((name) => [name]),
  ];
  return [
    h(
      "div.dropzone",
      h(
        "div",
        h("b", "Drop a file anywhere on this page"),
        h("div.muted", "Stations, a register, element sets, an antenna pattern or an area"),
      ),
      button("Add a file…", () => pickFiles()),
      h(
        "label",
        "or look at ",
        select(options, file?.name ?? "", (name) => name && look(name), { id: "file" }),
      ),
    ),
    file && (file.found ? fileView(file) : h("p.muted", `Reading ${file.name}…`)),
  ];
}

function fileView(file) {
  const { name, found } = file;
  const kinds = [
    ["", "Tell from the content"],
    ...Object.entries(KINDS).map(([kind, [label]]) => [kind, label]),
  ];
  const kind = file.kind ?? found.kind ?? "";
  const said = (text) => inPageWords(text, { chooser: chooserFor(file) });
  const first =
    found.values?.length < found.count ? `, of which the first ${found.values.length}` : "";
  return h(
    "div.inspection",
    { id: "inspection" },
    h(
      "div.card",
      h(
        "div.card-head",
        h("h2", baseName(name)),
        h(
          "label",
          "Read as ",
          select(kinds, kind, (chosen) => look(name, { kind: chosen || null })),
        ),
      ),
      found.form && h("p.muted", found.form),
      found.problems?.map(({ message }) => h("p.problem", { role: "alert" }, said(message))),
      found.rows?.length > 0 &&
        ["", "stations", "register"].includes(kind) &&
        h(
          "p.muted",
          "If a column was misunderstood, choose what it means below. Else mend the file, and drop it again.",
        ),
      remarks("warnings", found.warnings, said),
      !found.problems && h("div.actions", uses(file, found.kind)),
    ),
    h(
      "div.side-by-side",
      { key: "columns" },
      columnsView(file, kind),
      featuresView(file),
      found.places?.length > 0 && mapView("file-map", file.ticked ?? found.places),
    ),
    found.values?.length > 0 &&
      h(
        "div.card",
        { key: "values" },
        h("h2", `As skyhop reads it: ${counted(found.count, "row")}${first}`),
        table(found.values),
      ),
  );
}

function columnsView(file, kind) {
  const { found, columns } = file;
  const [headers = [], ...rows] = found.rows ?? [];
  const listed =
    found.columns ??
    headers.map((header, at) => ({
      position: at + 1,
      header,
      sample: rows.map((row) => row[at]).join(" · "),
    }));
  const canChoose = ["", "stations", "register"].includes(kind);
  const row = (column) => {
    const isIt = (pick) => pick === column.position || pick === column.header;
    const chosen = Object.keys(columns).find((ours) => columns[ours].some(isIt)) ?? "";
    const choose = (ours) => {
      // Only a coordinate can be spread over several columns.
      const keeps = (name) => name !== ours || /ignore|itude$/.test(ours);
      const next = Object.entries(columns).map(([name, picks]) => [
        name,
        picks.filter((pick) => !isIt(pick) && keeps(name)),
      ]);
      const kept = Object.fromEntries(next.filter(([, picks]) => picks.length));
      // A header still fits when the file gains a column, but only if it is the one of its name.
      const isUnique =
        /\D/.test(column.header) &&
        found.columns?.filter((each) => each.header === column.header).length === 1;
      if (ours) kept[ours] = [...(kept[ours] ?? []), isUnique ? column.header : column.position];
      setColumns(file, kept);
    };
    const told = found.columns ? column.read_as || "not used" : "tell from its title";
    const meanings = [...new Set([...found.meanings, chosen])].filter(
      (each) => each && each !== "ignore",
    );
    const options = [
      ["", chosen ? "tell from its title" : told],
      ["ignore", "ignore it"],
      ...meanings.map((each) => [each]),
    ];
    const props = {
      "aria-label": `Meaning of column ${column.position}`,
      class: chosen ? "chosen" : undefined,
    };
    return h(
      "tr",
      h("td.number", column.position),
      h("td", column.header, column.sample && h("div.muted", column.sample)),
      h("td", canChoose ? select(options, chosen, choose, props) : told),
      h("td", column.unit),
    );
  };
  const head = h(
    "tr",
    ["", "In the file", "Means", "Unit"].map((title) => h("th", title)),
  );
  return (
    listed.length > 0 &&
    h(
      "div.card",
      h("h2", "Columns"),
      h("div.scrolls", h("table.columns", h("thead", head), h("tbody", listed.map(row)))),
    )
  );
}

/** A button for each place in the study where this file can go. */
function uses(file, kind) {
  const { name, columns, features } = file;
  if (kind === "scenario") return button("Open it", () => go("study", name), { class: "primary" });
  if (kind === "register")
    return button("Screen this register…", () => prepare("screen", { file: name, columns }), {
      class: "primary",
    });
  if (kind === "stations" && isTheRoute(name))
    return h("p", "✓ The study takes its stations from this file.");
  const use = (keys) => {
    put(keys, file);
    update({ tab: "answer" });
  };
  const targets = state.study.document
    ? [...fields()].filter(({ keys }) => KINDS[kind]?.[1]?.test(keys.join(".")))
    : [];
  const buttons = targets.map(({ keys }, at) =>
    button(`Use for ${trailOf(keys)}`, () => use(keys), { class: at ? undefined : "primary" }),
  );
  if (kind === "area")
    buttons.push(
      button("Map the margin over it…", () =>
        prepare("map", { file: name, names: features.join("; ") }),
      ),
    );
  return buttons.length
    ? buttons
    : h("p.muted", "The study has no place for such a file yet. Add that part in the form.");
}

function put(keys, { name, columns, features, found: { kind } }) {
  const written = relativeTo(state.study.name, name);
  notify(`${trailOf(keys)} now comes from ${baseName(name)}.`);
  const old = valueAt(state.study.document, keys);
  if (kind === "elements") return change([...keys, "elements"], written);
  if (kind === "area") {
    const spacing = old?.spacing_km && { spacing_km: old.spacing_km };
    const isAnother = old?.area !== written;
    if (old?.area) change([...keys, "area"], written);
    else change(keys, { ...spacing, area: written });
    // The names of another file's features mean nothing in this one.
    if (features.length || isAnother) change([...keys, "names"], features.length ? features : null);
    return;
  }
  change(keys, written);
  if (kind === "stations") putColumns(columns);
}

function putColumns(columns) {
  const picks = Object.entries(columns).map(([ours, theirs]) => [
    ours,
    theirs.length > 1 ? theirs : theirs[0],
  ]);
  change(["route", "columns"], picks.length ? Object.fromEntries(picks) : null);
}
