// One question at a time, in the browser's own modal dialog.

import { h } from "./dom.js";
import { state, update } from "./state.js";
import { button, select, textBox } from "./widgets.js";

/** Resolves to the action that was chosen, or null. `body` is a view. Enter takes the first action. */
export function choose(title, body, actions) {
  state.dialog?.resolve(null);
  return new Promise((resolve) => update({ dialog: { title, body, actions, resolve } }));
}

export async function askText(title, label, suggestion, action) {
  let text = suggestion;
  const body = () =>
    h(
      "label.stacked",
      label,
      textBox(text, (typed) => (text = typed)),
    );
  return (await choose(title, body, [action])) && text.trim();
}

export async function askOption(title, label, options, action) {
  let [[chosen]] = options;
  const body = () =>
    h(
      "label.stacked",
      label,
      select(options, chosen, (value) => (chosen = value)),
    );
  return (await choose(title, body, [action])) && chosen;
}

export function dialogView() {
  const { dialog } = state;
  const element = () => document.querySelector("dialog");
  const finish = (action) => {
    element().close();
    update({ dialog: null });
    dialog.resolve(action);
  };
  if (!dialog) return null;
  queueMicrotask(() => element()?.open === false && element().showModal());
  const onsubmit = (event) => {
    event.preventDefault();
    finish(event.submitter?.textContent ?? dialog.actions[0]);
  };
  return h(
    "dialog",
    { key: dialog.title, "aria-labelledby": "dialog-title", oncancel: () => finish(null) },
    h(
      "form",
      { onsubmit },
      h("h2", { id: "dialog-title" }, dialog.title),
      dialog.body(),
      h(
        "div.actions",
        dialog.actions.map((action, at) =>
          h("button", { class: at ? undefined : "primary" }, action),
        ),
        button(dialog.actions.length ? "Cancel" : "Close", () => finish(null)),
      ),
    ),
  );
}
