// Saving the scenario, its command, and result folders as zips.

import { askText, choose } from "./dialogs.js";
import { h } from "./dom.js";
import { keep } from "./drafts.js";
import { renamed } from "./navigation.js";
import { addressOf, call, Refusal, refreshListing } from "./server.js";
import { notify, state } from "./state.js";
import { keepDraft, retype, settled } from "./study.js";
import { baseName, folderOf } from "./words.js";

/** Resolves to whether it was saved. A new study is asked for its name. */
export async function save() {
  return state.study.saved === null ? saveAs() : saveTo(state.study.name);
}

/** It stays beside its files, since it names them by their paths from there. */
export async function saveAs() {
  const { name } = state.study;
  const typed = await askText("Save the scenario", "File name", baseName(name), "Save");
  if (!typed) return false;
  if (/[/\\]/.test(typed))
    throw new Refusal("Give a name without a folder: the scenario stays beside its files.");
  return saveTo(folderOf(name) + typed.replace(/(\.toml)?$/i, ".toml"));
}

async function saveTo(name) {
  await settled();
  const { study } = state;
  const fields = { name, text: study.text, stamp: name === study.name ? study.stamp : "" };
  let answer = await call("save", fields);
  if (answer.exists) {
    const why = fields.stamp ? "has changed on the disk since you opened it" : "is already there";
    const body = () => h("p", `${name} ${why}.`);
    const action = await choose("Replace the file?", body, ["Choose another name", "Replace it"]);
    if (action !== "Replace it") return Boolean(action) && saveAs();
    answer = await call("save", { ...fields, overwrite: true });
  }
  keep("draft", study.name, null);
  Object.assign(study, { name, saved: fields.text, stamp: answer.stamp });
  for (const [kind, value] of [
    ["sliders", study.sliders],
    ["pin", study.pin],
  ])
    keep(kind, name, value);
  keepDraft();
  renamed();
  notify(`Saved ${name}.`);
  await refreshListing();
  return true;
}

/** Back to the file as it is now. Undo brings the edits back. */
export async function revert() {
  const { text, stamp } = await call("open", { name: state.study.name });
  Object.assign(state.study, { saved: text, stamp });
  retype(text);
}

export async function showCommand(question = { kind: "run" }) {
  await settled();
  const { name, text, saved } = state.study;
  const { command } = await call("command", { name, text, question });
  if (command || text === saved) return commandDialog(command);
  const body = () =>
    h("p", "A command reads the scenario from its file, and this one has to be saved first.");
  if ((await choose("Save first", body, ["Save"])) && (await save())) await showCommand(question);
}

export async function commandDialog(command) {
  if (!command)
    throw new Refusal(
      "No command line can say this. Save the scenario, under a name with only letters and digits.",
    );
  const body = () => [
    h("p", "Give it in ", h("code", state.server.folder), "."),
    h("textarea.command", {
      id: "command",
      readonly: "",
      rows: 4,
      value: command,
      "aria-label": "The command",
      onfocus: (event) => event.target.select(),
    }),
  ];
  if (!(await choose("The command for the same numbers", body, ["Copy"]))) return;
  await navigator.clipboard.writeText(command).catch(() => {
    throw new Refusal(
      "The browser keeps the clipboard to itself. Select the command, and press Ctrl+C.",
    );
  });
  notify("The command is copied.");
}

export function download(folder) {
  Object.assign(document.createElement("a"), {
    href: addressOf("zip", folder),
    download: "",
  }).click();
  notify(`The result is in ${folder}, and its zip is in your downloads.`);
}

export function folderLinks(folder, hasReport, size) {
  return [
    hasReport &&
      h(
        "a.button",
        {
          class: size,
          href: addressOf("report", folder),
          target: "_blank",
          rel: "noopener noreferrer",
        },
        "Open the report",
      ),
    h("a.button", { class: size, href: addressOf("zip", folder), download: "" }, "Download zip"),
  ];
}
