// The right half: the live answer, the input files and the long questions.

import { answerView } from "./answer.js";
import { h } from "./dom.js";
import { keep } from "./drafts.js";
import { currentProblems } from "./editor.js";
import { isMissing, reveal, wording } from "./field.js";
import { filesView, pickFiles } from "./files.js";
import { isActive } from "./jobs.js";
import { runLive, stopLive } from "./live.js";
import { mapView } from "./map.js";
import { inPageWords } from "./messages.js";
import { questionsView } from "./questions.js";
import { isTable, keysOf, lastName, trailOf } from "./schema.js";
import { slidersView } from "./sliders.js";
import { state, update } from "./state.js";
import { isSettled, retype } from "./study.js";
import { format } from "./values.js";
import { button, progress, tabs } from "./widgets.js";
import { counted, unitOf } from "./words.js";

const MOST_CHANGES = 4;

export function benchView() {
  const running = state.jobs.filter(isActive).length;
  const entries = [
    ["answer", "Answer"],
    ["files", "Input files"],
    ["questions", ["Long questions", running > 0 && h("span.badge", `${running} running`)]],
  ];
  const view = { answer: liveView, files: filesView, questions: questionsView }[state.tab];
  return h(
    "section.bench",
    { "aria-label": "The results" },
    h(
      "div.bar",
      tabs("bench", entries, state.tab, (tab) => update({ tab })),
      state.tab === "answer" && statusView(),
    ),
    h("div.pane.padded", { role: "tabpanel", key: state.tab, class: state.tab }, view()),
  );
}

function status() {
  const { answer, isRunning, isStale } = state.live;
  if (currentProblems().length) return ["invalid", "Not run"];
  if (!isSettled(state.study) || (isRunning && (isStale || !answer))) return ["running", "Running"];
  if (answer?.grade === "final" && !isStale) return ["final", "Final"];
  if (!isRunning) return ["stopped", "Stopped"];
  return answer.grade === "rough" ? ["rough", "Sharpening"] : ["unchecked", "Finishing"];
}

function statusView() {
  const { live, study } = state;
  const [grade, words] = status();
  const warnings = live.answer?.warnings.length;
  const showWarnings = () => document.getElementById("remarks").focus();
  const canPin = ["final", "unchecked"].includes(grade);
  return h(
    "div.status",
    live.isRunning &&
      live.progress !== null &&
      live.progress < 1 && [
        progress(live.progress, "The run"),
        button("Stop", stopLive, { class: "small", key: "stop" }),
      ],
    grade === "stopped" && button("Run", runLive, { class: "small", key: "run" }),
    h("span.grade", { id: "grade", role: "status", "data-grade": grade }, words),
    warnings > 0 &&
      button(`⚠ ${counted(warnings, "warning")}`, showWarnings, {
        class: "small warns",
        key: "warnings",
      }),
    button(study.pin ? "Pin this instead" : "Pin to compare", () => pin(live.answer), {
      class: "small",
      key: "pin",
      disabled: !canPin,
    }),
  );
}

function pin(answer) {
  state.study.pin = answer;
  keep("pin", state.study.name, answer);
  update();
}

function liveView() {
  const { live, study } = state;
  const problems = currentProblems();
  if (!live.answer) return problems.length ? problemsCard(problems) : waitingView();
  const underVerdicts = study.pin && pinView(study.pin);
  const parts = answerView(live.answer, {
    places: live.places,
    zones: live.zones,
    said: inPageWords,
    pin: study.pin,
    subject: study.name,
    underVerdicts,
  });
  // An answer to something else must not pass for this study's.
  const isOld = problems.length > 0 || (live.isStale && !live.isRunning);
  if (problems.length) parts[0] = problemsCard(problems, "The figures below are from before this.");
  return h(
    "div.live",
    { class: isOld ? "old" : live.isStale ? "stale" : undefined },
    slidersView(),
    parts,
  );
}

function waitingView() {
  const { isRunning, isSlow, places } = state.live;
  const slow =
    "The first study of each kind also compiles the engine, which can take a minute.";
  const card = h(
    "div.card.empty",
    h("h2", isRunning ? "Running the study…" : "The study has not been run."),
    isSlow && h("p", slow),
  );
  return h("div.side-by-side", card, isSlow && places.length > 0 && mapView("first-map", places));
}

function problemsCard(problems, more = "") {
  const isNew = problems.every(isMissing);
  const line = (problem) =>
    h(
      "li",
      problem.key && [
        button(trailOf(keysOf(problem.key)), () => reveal(problem.key), { class: "link" }),
        ": ",
      ],
      wording(problem),
    );
  const needsStations = problems.some(({ key }) => key === "route.stations");
  return h(
    "div.card.todo",
    { id: "todo", class: isNew ? undefined : "faulty" },
    h(
      "h2",
      isNew ? "The study still needs" : "The study cannot be run yet",
      more && h("span.muted", ` ${more}`),
    ),
    h("ul", problems.map(line)),
    needsStations &&
      h(
        "p",
        button("Add a stations file…", () => pickFiles({ keys: ["route", "stations"] })),
        " or drop one anywhere on this page.",
      ),
    !more && h("p.muted", "The answer appears here as soon as the form is complete."),
  );
}

function* differences(before, after, keys = []) {
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  const areLists = Array.isArray(before) && Array.isArray(after) && before.length === after.length;
  if (!areLists && !(isTable(before) && isTable(after))) return yield { keys, before, after };
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    yield* differences(before[key], after[key], [...keys, areLists ? Number(key) : key]);
  }
}

function pinView(pinned) {
  const changes = [...differences(pinned.document, state.live.answer.document)];
  const shown = (value) =>
    value === undefined ? "not set" : typeof value === "object" ? "…" : format(value);
  const told = ({ keys, before, after }) =>
    `${trailOf(keys)} ${shown(before)} → ${shown(after)} ${unitOf(lastName(keys) ?? "")}`.trim();
  const rest = changes.length > MOST_CHANGES ? `, and ${changes.length - MOST_CHANGES} more` : "";
  return h(
    "div.pinned",
    { id: "pinned" },
    h(
      "span",
      h("b", "Since pinned: "),
      changes.length
        ? changes.slice(0, MOST_CHANGES).map(told).join("; ") + rest
        : "no key has changed.",
    ),
    button("Go back to it", () => retype(pinned.text), {
      class: "small quiet",
      disabled: !changes.length,
    }),
    button("Unpin", () => pin(null), { class: "small quiet" }),
  );
}
