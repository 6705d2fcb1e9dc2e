// The open scenario. Its text is the truth: the form's changes go to the server, which writes
// them into that text and sends back what it then says.

import { keep, kept } from "./drafts.js";
import { resetLive, runLive } from "./live.js";
import { call, Refusal } from "./server.js";
import { notify, state, update } from "./state.js";
import { labelOf } from "./words.js";

export const TYPING_MS = 350;
const MOST_UNDOS = 200;

let timer;
let syncing = null;

/** Unsaved edits come before the file, which a new study does not have yet. */
export async function openStudy(name) {
  const draft = kept("draft", name);
  const file = await call("open", { name }).catch((error) => {
    if (!draft) throw error;
    return { text: null, stamp: "" };
  });
  const { text, document, problems } = draft ? await call("describe", { text: draft.text }) : file;
  state.study = {
    name,
    text,
    document,
    syntax: problems ?? [], // why the text is not TOML
    saved: file.text,
    stamp: draft?.stamp ?? file.stamp, // tells the file that the edits began from
    described: text, // the text that `document` is of
    pending: draft?.pending ?? [], // changes that the text does not have yet
    history: [],
    lastTouched: null,
    unfolded: structuredClone(document), // its keys are shown with the essentials
    forms: {}, // which form the user chose for a key that has several
    sliders: kept("sliders", name),
    pin: kept("pin", name),
  };
  const { tab = "answer", question = state.question, openJob, typed } = kept("view", name) ?? {};
  keep("view", name, null);
  state.study.typed = typed;
  resetLive();
  update({ editorTab: document ? "form" : "toml", tab, question, openJob, file: null });
  await settled();
  runLive();
}

/** So that a reload comes back to the same tab, with the questions as they were typed. */
export function keepView() {
  const { page, study, tab, question, openJob } = state;
  if (page !== "study") return;
  keep("view", study.name, { tab, question, openJob, typed: study.typed });
  keep("sliders", study.name, study.sliders);
}

export const isUnsaved = ({ text, saved, pending }) => text !== saved || pending.length > 0;

export function keepDraft(study = state.study) {
  const { name, text, stamp, pending } = study;
  keep("draft", name, isUnsaved(study) ? { text, stamp, pending } : null);
}

/** Set a key, or remove it with null. */
export function change(keys, value, waitMs = 0) {
  const { study } = state;
  const unsent = study.pending.at(-1);
  if (unsent && !unsent.isSent && value !== null && String(unsent.keys) === String(keys))
    study.pending.pop();
  study.pending.push({ keys, value });
  applyTo(study.document, keys, structuredClone(value));
  touched(waitMs);
}

/** So that the form shows a change before the server has answered. */
function applyTo(document, keys, value) {
  let holder = document;
  for (const [at, key] of keys.slice(0, -1).entries()) {
    if (typeof holder[key] !== "object") holder[key] = typeof keys[at + 1] === "number" ? [] : {};
    holder = holder[key];
  }
  if (value !== null) holder[keys.at(-1)] = value;
  else if (Array.isArray(holder)) holder.splice(keys.at(-1), 1);
  else delete holder[keys.at(-1)];
}

export function retype(text, waitMs = 0) {
  remember(state.study, waitMs ? "the text" : null);
  Object.assign(state.study, { text, pending: [] });
  touched(waitMs);
}

export async function undo() {
  await settled();
  const { study } = state;
  if (!study.history.length) return;
  Object.assign(study, { text: study.history.pop(), lastTouched: null });
  touched(0);
}

/** One undo takes back a whole drag of a slider, or a whole spell of typing. */
function remember(study, what) {
  if (what === null || what !== study.lastTouched) study.history.push(study.text);
  study.history.splice(0, study.history.length - MOST_UNDOS);
  study.lastTouched = what;
}

function touched(waitMs) {
  keepDraft();
  clearTimeout(timer);
  timer = setTimeout(settled, waitMs);
  update();
}

export const isSettled = (study) => !study.pending.length && study.described === study.text;

/** Resolves once the text and the form say the same. */
export async function settled() {
  const { study } = state;
  while (study && !isSettled(study)) {
    syncing ??= sync(study).finally(() => (syncing = null));
    await syncing;
  }
}

async function sync(study) {
  const { text } = study;
  const sent = study.pending.map((each) => Object.assign(each, { isSent: true }));
  const changes = sent.map(({ keys, value }) => [keys, value]);
  const answer = await call("edit", { text, changes }).catch((error) => {
    if (!(error instanceof Refusal) || state.offline || !sent.length) throw error;
    notify(error.message, { isFault: true });
    return call("describe", { text });
  });
  if (study.text !== text) return; // it was retyped meanwhile
  const isTyping = sent.every(({ value }) => value !== null && value.constructor !== Object);
  if (answer.text !== text) remember(study, isTyping ? String(sent.at(-1).keys) : null);
  if (!sent.length) study.unfolded = structuredClone(answer.document);
  study.pending.splice(0, sent.length);
  // Leaving a box sends its value once more, which must not start the run again.
  const isNew = answer.text !== study.described;
  Object.assign(study, { text: answer.text, described: answer.text, document: answer.document });
  study.syntax = answer.problems ?? [];
  for (const { keys, value } of study.pending)
    applyTo(study.document, keys, structuredClone(value));
  if (answer.displaced?.length) {
    notify(
      `That takes the place of: ${answer.displaced.map(labelOf).join(", ")}. Undo brings it back.`,
    );
  }
  keepDraft(study);
  if (study === state.study && isNew) runLive();
  update();
}
