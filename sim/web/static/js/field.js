// One value of the form, with its unit, its help and its problems.

import { h } from "./dom.js";
import { pickFiles } from "./files.js";
import { inPageWords } from "./messages.js";
import { keysOf, trailOf } from "./schema.js";
import { hasSlider, toggleSlider } from "./sliders.js";
import { afterUpdate, state, update } from "./state.js";
import { change, TYPING_MS } from "./study.js";
import { format, parse } from "./values.js";
import { button, select } from "./widgets.js";
import { labelOf, relativeTo, unitOf } from "./words.js";

export const idOf = (keys) => `key:${keys.join(".")}`;
export const isMissing = ({ message }) => message.startsWith("missing");
export const wording = ({ message }) =>
  inPageWords(
    message
      .replace(/^missing; add it$/, "needed")
      .replace(/^missing; give it( or \w+)? there,/, "missing; give it$1 here,")
      .replace(/^missing; /, "needed: ")
      .replace(/^(must be a number) without quotes or unit/, "$1 with a decimal point and no unit"),
  );

export function problemsView(problems, keys, id) {
  const line = (problem) => {
    const further = problem.key.split(".").slice(keys.length).join(".");
    const place = further && `${trailOf(keysOf(further))}: `;
    return h(
      "p.problem",
      { class: isMissing(problem) ? "missing" : undefined },
      place,
      wording(problem),
    );
  };
  return problems.length > 0 && h("div.problems", { id }, problems.map(line));
}

/** Go to a key in the form, or to the nearest part that holds it. */
export function reveal(key) {
  update({ editorTab: "form" });
  afterUpdate(() => {
    const keys = key.split(".");
    const ids = keys
      .map((_, at) => idOf(keys.slice(0, keys.length - at)))
      .flatMap((id) => [id, `${id}:group`]);
    const element = ids.map((id) => document.getElementById(id)).find(Boolean);
    for (let fold = element; fold; fold = fold.parentElement)
      if (fold.tagName === "DETAILS") fold.open = true;
    element?.scrollIntoView({ block: "center" });
    (element?.querySelector("input, select, button") ?? element)?.focus();
  });
}

export function valueField(field, problems) {
  const { keys, node, form, value, label = labelOf(keys.at(-1)) } = field;
  const id = idOf(keys);
  const help = node.description?.replaceAll("`", "");
  const props = {
    id,
    "aria-describedby": `${id}:help ${id}:problems`,
    "aria-invalid": String(problems.some((each) => !isMissing(each))),
    "aria-required": String(Boolean(field.isRequired)),
  };
  const unit = unitOf(keys.at(-1));
  const takesFile =
    Boolean(form.text) && /\b(file|shapefile|GeoJSON)\b/.test(help ?? "") && !form.items?.text;
  const hasNumbers = form.number || form.items?.number || form.items?.items?.number;
  const isWide = keys.length === 1 || (form.items && !form.number);
  return h(
    "div.field",
    { key: id, class: isWide ? "wide" : undefined },
    h("label", { for: id, title: keys.join(".") }, label, unit && h("span.unit", ` ${unit}`)),
    control(field, props, takesFile),
    takesFile &&
      button("…", () => pickFiles({ keys }), {
        class: "icon",
        title: "Add a file",
        "aria-label": `Add a file for ${label}`,
      }),
    hasNumbers &&
      !form.items?.text &&
      sliderButton(keys, label, (value ?? node.default ?? null) === null),
    problemsView(problems, keys, `${id}:problems`),
    help && h("p.help", { id: `${id}:help` }, help),
  );
}

function sliderButton(keys, label, isEmpty) {
  return button(h("span.slider-icon"), () => toggleSlider(keys), {
    class: "icon",
    disabled: isEmpty,
    title: isEmpty ? "Give it a value, and it can become a slider" : "Make it a slider",
    "aria-label": `Slider for ${label}`,
    "aria-pressed": String(hasSlider(keys)),
  });
}

function control({ keys, node, form, value }, props, takesFile) {
  const usual = format(node.default, form);
  if (form.isFlag && typeof (value ?? false) === "boolean") {
    const onchange = (event) => change(keys, event.target.checked);
    return h("input", { type: "checkbox", checked: value ?? node.default, onchange, ...props });
  }
  if (form.isClosed) {
    const choices = [
      ...new Set([...form.choices, ...(value === undefined ? [] : [value])].map(String)),
    ];
    const options = [["", usual ? `${usual} (default)` : "–"], ...choices.map((each) => [each])];
    return select(options, format(value), (text) => change(keys, parse(text, form)), props);
  }
  const set = (text, waitMs) => change(keys, form.isFlag ? null : parse(text, form), waitMs);
  const typed = {
    value: format(value, form),
    placeholder: usual || (form.items && !form.number ? listHint(form) : ""),
    spellcheck: "false",
    // A box is often emptied on the way to a new value, and the key's comment would go with it.
    oninput: (event) => event.target.value.trim() && set(event.target.value, TYPING_MS),
    onchange: (event) => set(event.target.value, 0),
    ...props,
  };
  if (form.items?.items)
    return h("textarea", { rows: Math.min(Math.max(value?.length ?? 0, 2), 8), ...typed });
  const offers = form.text || form.choices.length ? suggestions(node, form, takesFile) : [];
  return [
    h("input", {
      type: "text",
      autocomplete: "off",
      list: offers.length ? `${props.id}:list` : undefined,
      ...typed,
    }),
    offers.length > 0 &&
      h(
        "datalist",
        { id: `${props.id}:list` },
        offers.map((each) => h("option", { value: each })),
      ),
  ];
}

const listHint = (form) =>
  form.items.items ? "One row to a line" : form.isPair ? "a, b" : "a, b, c";

/** The names that the help quotes, and the folder's files. */
function suggestions(node, form, takesFile) {
  const quoted = [...(node.description ?? "").matchAll(/"([^"]+)"/g)].map((found) => found[1]);
  const files = takesFile ? state.listing.files.slice(0, 100) : [];
  return [
    ...new Set([
      ...form.choices,
      ...quoted,
      ...files.map((file) => relativeTo(state.study.name, file)),
    ]),
  ];
}
