// What the browser keeps of each scenario: unsaved edits, sliders and the pinned answer.

import { notify, state } from "./state.js";

const prefix = (kind) => `skyhop ${kind} ${state.server.folder}\n`;

export function kept(kind, name) {
  try {
    return JSON.parse(localStorage.getItem(prefix(kind) + name));
  } catch {
    return null;
  }
}

/** null forgets it. */
export function keep(kind, name, value) {
  try {
    if (value === null) localStorage.removeItem(prefix(kind) + name);
    else localStorage.setItem(prefix(kind) + name, JSON.stringify(value));
  } catch {
    if (kind === "draft" && value) {
      notify("This browser cannot keep your edits, so save before you reload.", { isFault: true });
    }
  }
}

export function unsavedNames() {
  try {
    const ours = Object.keys(localStorage).filter((key) => key.startsWith(prefix("draft")));
    return ours.map((key) => key.slice(prefix("draft").length));
  } catch {
    return [];
  }
}
