// The left half: the study as a form, or as its TOML.

import { h } from "./dom.js";
import { isMissing, problemsView } from "./field.js";
import { formView } from "./form.js";
import { fields, keysOf, valueAt } from "./schema.js";
import { state, update } from "./state.js";
import { retype, settled, TYPING_MS } from "./study.js";
import { tabs } from "./widgets.js";

/** A table that is nearly empty could be of several forms, and the check may take it for another. */
export function currentProblems() {
  const { study, live } = state;
  if (!study.document) return study.syntax;
  if (!live.problems.some(isMissing)) return live.problems;
  // A study that has just been completed may take seconds to load.
  const isGiven = (each) =>
    isMissing(each) && valueAt(study.document, keysOf(each.key)) !== undefined;
  if (live.isRunning && live.problems.every(isGiven)) return [];
  const shown = new Map([...fields()].map((field) => [field.keys.join("."), field]));
  const fitting = live.problems.filter(
    (each) => !isMissing(each) || !each.key || shown.has(each.key),
  );
  return fitting.length ? fitting : live.problems;
}

export function editorView() {
  const choose = async (editorTab) => {
    update({ editorTab });
    await settled();
  };
  return h(
    "section.editor",
    { "aria-label": "The study" },
    h(
      "div.bar",
      tabs(
        "editor",
        [
          ["form", "Form"],
          ["toml", "TOML"],
        ],
        state.editorTab,
        choose,
      ),
    ),
    h(
      "div.pane",
      { role: "tabpanel", key: state.editorTab },
      state.editorTab === "form" ? formTab() : tomlTab(),
    ),
  );
}

function formTab() {
  if (state.study.document) return formView(currentProblems());
  return h(
    "div.padded",
    h("p", "The form comes back once the text is TOML again. Mend it in the TOML tab, or undo."),
    problemsView(state.study.syntax, []),
  );
}

function tomlTab() {
  const { text, pending } = state.study;
  const line = ({ key, message }) => h("p.problem", key && h("code", `${key}: `), message);
  const problems = currentProblems();
  return h(
    "div.toml",
    h("textarea", {
      id: "toml",
      "aria-label": "The scenario as TOML",
      "aria-describedby": "toml-problems",
      spellcheck: "false",
      // Typing now would overwrite a change that is still on its way into the text.
      disabled: pending.length > 0,
      value: text,
      oninput: (event) => retype(event.target.value, TYPING_MS),
    }),
    problems.length > 0 && h("div.problems", { id: "toml-problems" }, problems.map(line)),
  );
}
