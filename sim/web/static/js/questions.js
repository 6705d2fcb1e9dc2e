// Asking the long questions. jobs.js follows them from there.

import { h } from "./dom.js";
import { currentProblems } from "./editor.js";
import { pickFiles } from "./files.js";
import { ask, jobsView } from "./jobs.js";
import { fields, numbers, trailOf } from "./schema.js";
import { Refusal } from "./server.js";
import { mainNumber } from "./sliders.js";
import { state, update } from "./state.js";
import { showCommand } from "./takeaway.js";
import { numberIn } from "./values.js";
import { button, select, tabs, textBox } from "./widgets.js";
import { unitOf } from "./words.js";

// Each has what is typed `at first`, a `view` of that, and the `question` that it comes to.
const QUESTIONS = {
  sweep: {
    title: "Sweep",
    about: "How does the margin change with one key, or with several? Every combination is run.",
    atFirst() {
      const main = mainNumber();
      const around = (shift) => Number((main.value + shift).toFixed(6));
      const own = Object.entries(state.study.document?.sweep ?? {}).filter(
        ([, values]) => values.constructor !== Object,
      );
      const rows = own.map(([key, values]) => ({ key, values: String(values) }));
      return {
        rows: rows.length
          ? rows
          : [
              {
                key: main?.keys.join(".") ?? "",
                values: main ? `${around(-6)}:${around(6)}:2` : "",
              },
            ],
      };
    },
    view: ({ rows }) => [
      rows.map((row, at) =>
        h(
          "div.row",
          choice(
            row,
            "key",
            "Key",
            keyOptions(
              [...fields()].filter(({ form }) => form.kind === "value" && !form.items?.items),
              row.key,
            ),
          ),
          box(row, "values", "Values: a, b, c or from:to:step"),
          at > 0 &&
            button("×", () => rows.splice(at, 1) && update(), {
              class: "icon quiet",
              "aria-label": "Remove this key",
            }),
        ),
      ),
      h(
        "div.row",
        button("+ Another key", () => rows.push({ key: "", values: "" }) && update(), {
          class: "small",
        }),
      ),
    ],
    question({ rows }) {
      const vary = Object.fromEntries(
        rows.map(({ key, values }) => [needed(key, "a key"), needed(values, "the values")]),
      );
      if (Object.keys(vary).length < rows.length)
        throw new Refusal("A key stands twice. List all its values in one row.");
      return { vary };
    },
  },
  solve: {
    title: "Solve",
    about: "At what value of one key are the criteria just met?",
    atFirst: () => ({
      key: mainNumber()?.keys.join(".") ?? "",
      low: "",
      high: "",
      criterion: "",
      overMap: false,
    }),
    view: (typed) => [
      h(
        "div.row",
        choice(
          typed,
          "key",
          "Key",
          keyOptions(
            [...numbers()].filter((each) => !each.inList),
            typed.key,
          ),
        ),
        box(typed, "low", "From", "automatic"),
        box(typed, "high", "To", "automatic"),
        criterionChoice(typed, "All that bind"),
      ),
      h("div.row", tick(typed, "overMap", "At every point of a map")),
      typed.overMap && QUESTIONS.map.view(typedFor("map")),
    ],
    question: ({ key, low, high, criterion, overMap }) => ({
      grid: overMap ? QUESTIONS.map.question(typedFor("map")) : null,
      key: needed(key, "a key"),
      between: low || high ? [number(low, "From"), number(high, "To")] : null,
      criteria: criterion ? [criterion] : [],
    }),
  },
  azimuth: {
    title: "Worst bearing",
    about: "Which way would the route suffer most? It is turned about its midpoint.",
    atFirst: () => ({ step: "", criterion: "" }),
    view: (typed) =>
      h(
        "div.row",
        box(typed, "step", "Step, °", "half the beamwidth"),
        criterionChoice(typed, "Those on interference alone"),
      ),
    question: ({ step, criterion }) => ({
      step_deg: step ? number(step, "Step") : null,
      criteria: criterion ? [criterion] : [],
    }),
  },
  screen: {
    title: "Screen a register",
    about:
      "Which links of a register are harmed? Each is judged alone against this study's constellations.",
    atFirst: () => ({ file: "", columns: {} }),
    view: (typed) => [
      h(
        "div.row",
        fileChoice(typed, "Register", () => (typed.columns = {})),
      ),
      Object.keys(typed.columns).length > 0 &&
        h("p.muted", `With your meanings for: ${Object.keys(typed.columns).join(", ")}.`),
    ],
    question: ({ file, columns }) => ({ file: needed(file, "a register"), columns }),
  },
  map: {
    title: "Map",
    about:
      "Where in a country would this receiver fail? It is put at every point of a grid. For the value that clears a map, use Solve.",
    atFirst: () => ({ file: "", names: "", spacing: "50", edge: false, worst: false }),
    view: (typed) => [
      h(
        "div.row",
        fileChoice(typed, "Area"),
        box(typed, "names", "Features", "all, or a; b"),
        box(typed, "spacing", "Spacing, km"),
      ),
      h(
        "div.row",
        tick(typed, "worst", "Turn it the worst way at each point"),
        tick(typed, "edge", "Add points along the edge"),
      ),
    ],
    question: ({ file, names, spacing, edge, worst }) => ({
      file: needed(file, "an area"),
      names: names
        .split(";")
        .map((name) => name.trim())
        .filter(Boolean),
      spacing_km: number(spacing, "Spacing"),
      edge,
      worst_bearing: worst,
    }),
  },
};

function tick(typed, name, label) {
  const onchange = (event) => {
    typed[name] = event.target.checked;
    update();
  };
  return h("label", h("input", { type: "checkbox", checked: typed[name], onchange }), ` ${label}`);
}

function needed(text, what) {
  if (!text.trim()) throw new Refusal(`Give ${what} first.`);
  return text.trim();
}

function number(text, label) {
  if (Number.isNaN(numberIn(text)))
    throw new Refusal(`"${label}" must be a number, with a decimal point and no unit.`);
  return numberIn(text);
}

function box(typed, name, label, placeholder) {
  return h(
    "label.stacked",
    label,
    textBox(typed[name], (text) => (typed[name] = text), { placeholder }),
  );
}

function choice(typed, name, label, options, then = () => {}) {
  const choose = (value) => {
    typed[name] = value;
    then();
    update();
  };
  return h("label.stacked.grows", label, select(options, typed[name], choose));
}

function keyOptions(entries, present) {
  const named = ({ keys }) => [
    keys.join("."),
    [trailOf(keys), unitOf(keys.at(-1))].filter(Boolean).join(", "),
  ];
  const options = [["", "Choose…"], ...entries.map(named)];
  return options.some(([key]) => key === present) ? options : [...options, [present]];
}

function criterionChoice(typed, usual) {
  const names = state.live.answer?.criteria.map((each) => [each.name]) ?? [];
  return choice(typed, "criterion", "Criteria", [["", usual], ...names]);
}

function fileChoice(typed, label, then) {
  const options = [["", "Choose…"], ...state.listing.files.map((name) => [name])];
  const take = (name) => {
    typed.file = name;
    then?.();
    update();
  };
  return [
    choice(typed, "file", label, options, then),
    button("Add a file…", () => pickFiles({ take })),
  ];
}

const typedFor = (kind) => ((state.study.typed ??= {})[kind] ??= QUESTIONS[kind].atFirst());

/** Go to a question, with some of it filled in. */
export function prepare(kind, typed) {
  Object.assign(typedFor(kind), typed);
  update({ tab: "questions", question: kind });
}

export function questionsView() {
  const kind = state.question;
  const { about, view, question } = QUESTIONS[kind];
  const asked = () => ({ kind, ...question(typedFor(kind)) });
  const isBlocked = currentProblems().length > 0;
  const onsubmit = async (event) => {
    event.preventDefault();
    await ask(asked());
  };
  const entries = Object.entries(QUESTIONS).map(([name, { title }]) => [name, title]);
  return [
    h(
      "form.card.question",
      { onsubmit },
      tabs("question", entries, kind, (chosen) => update({ question: chosen })),
      h("p", about),
      h("div", { key: kind }, view(typedFor(kind))),
      h(
        "div.actions",
        h("button.primary", { disabled: isBlocked }, "Start"),
        button("Show its command", async () => showCommand(asked()), { disabled: isBlocked }),
        h(
          "span.muted",
          isBlocked
            ? "Complete the study first."
            : "It takes the study as it stands now, and goes on if you close this tab.",
        ),
      ),
    ),
    jobsView(),
  ];
}
