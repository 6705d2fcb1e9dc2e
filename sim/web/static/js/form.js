// The form, made from the schema: its tables and lists. field.js has the single values.

import { h } from "./dom.js";
import { idOf, problemsView, valueField } from "./field.js";
import { formOf, formsOf, skeleton, valueAt } from "./schema.js";
import { state, update } from "./state.js";
import { change } from "./study.js";
import { button, select, textBox } from "./widgets.js";
import { baseName, labelOf } from "./words.js";

// Only a hint on what to show first: keys that the schema cannot require, since a file or another
// key may give them, but that most studies need. A key that is missing here is one fold away.
const USUAL = new Set([
  "title",
  "mode",
  "duration",
  "step",
  "pattern",
  "feeder_loss_db",
  "noise_figure_db",
  "bandwidth_mhz",
  "carrier_dbw",
  "transmit_dbw",
  "p0_percent",
  "dn1",
  "roughness_m",
  "beamwidth_deg",
  "elevation_deg",
  "dbw_m2_mhz",
  "offset_db",
]);
const FEW_KEYS = 4;

/** Each problem goes to the deepest part of the form that it is about. */
class Problems {
  constructor(problems) {
    this.left = [...problems];
  }

  has(keys) {
    return this.left.some(({ key }) => `${key}.`.startsWith(`${keys.join(".")}.`));
  }

  /** A problem inside a file has no key, but starts with the file's name. */
  take(keys, value) {
    const file = typeof value === "string" && /\.\w/.test(value) && baseName(value);
    const isOurs = ({ key, message }) =>
      !keys.length ||
      `${key}.`.startsWith(`${keys.join(".")}.`) ||
      (!key && file && message.startsWith(file));
    const taken = this.left.filter(isOurs);
    this.left = this.left.filter((each) => !isOurs(each));
    return taken;
  }
}

export function formView(problems) {
  const left = new Problems(problems);
  const { schema } = state.server;
  const { document } = state.study;
  const parts = Object.entries(schema.properties).map(([key, node]) =>
    part(
      { keys: [key], node, value: document[key], isRequired: schema.required.includes(key) },
      left,
    ),
  );
  const strangers = unknownKeys(schema, [], document, left);
  return h(
    "div.form",
    { key: state.study.name },
    problemsView(left.take([]), []),
    strangers,
    parts,
  );
}

/** `field` is { keys, node, value, isRequired }, and optionally a `label`. */
function part(field, problems) {
  const { forms, form } = formOf(field.node, field.keys, field.value);
  const chooser = forms.length > 1 && formChooser(field, forms, form);
  if (form.kind === "value") {
    const own = valueField({ ...field, form }, problems.take(field.keys, field.value));
    return chooser ? group(field, [chooser, own]) : own;
  }
  const hasProblem = problems.has(field.keys);
  const body = { table: tableBody, list: listBody, map: mapBody }[form.kind](field, form, problems);
  const about = form.kind === "table" ? form.description : field.node.description;
  const content = [
    chooser,
    about && h("p.about", plainWords(about)),
    problemsView(problems.take(field.keys), field.keys),
    body,
  ];
  return field.keys.length > 1 ? group(field, content) : section(field, content, hasProblem);
}

const plainWords = (text) => text.split("\n\n")[0].replaceAll("`", "");

function section({ keys, isRequired }, content, hasProblem) {
  const isUsed = isRequired || state.study.unfolded?.[keys[0]] !== undefined;
  const props = { id: idOf(keys), open: isUsed || stayOpen(keys, hasProblem) };
  return h("details.section", props, h("summary", labelOf(keys[0])), content);
}

/** A fold that a problem opened must not shut under the user's hands once that is mended. */
function stayOpen(keys, hasProblem) {
  const opened = (state.study.opened ??= new Set());
  if (hasProblem) opened.add(String(keys));
  return opened.has(String(keys));
}

function group({ keys, label = labelOf(keys.at(-1)), value, isRequired }, content) {
  const remove = !isRequired && value !== undefined && removeButton(keys, label);
  const props = { id: `${idOf(keys)}:group`, role: "group", "aria-label": label };
  return h("div.group", props, h("div.group-head", h("h3", label), remove), content);
}

const removeButton = (keys, label) =>
  button("Remove", () => change(keys, null), {
    class: "quiet small",
    "aria-label": `Remove ${label}`,
  });

function formChooser({ keys, node, value }, forms, form) {
  const nameOf = (each) => {
    if (each.kind === "table")
      return labelOf(each.title.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase());
    if (each.kind !== "value") return "A list";
    return /file/.test(node.description ?? "") ? "A file" : "A value";
  };
  const choose = (at) => {
    const next = forms[at];
    state.study.forms[keys.join(".")] = Number(at);
    const shared = Object.entries(value ?? {}).filter(([key]) =>
      Object.hasOwn(next.properties ?? {}, key),
    );
    if (next.kind === "value") change(keys, null);
    else
      change(
        keys,
        next.kind === "list"
          ? skeleton(next)
          : { ...skeleton(next), ...Object.fromEntries(shared) },
      );
  };
  const id = `${idOf(keys)}:form`;
  const options = forms.map((each, at) => [at, nameOf(each)]);
  return h(
    "div.field",
    h("label", { for: id }, "Given as"),
    select(options, forms.indexOf(form), choose, { id }),
  );
}

function tableBody({ keys, value = {} }, form, problems) {
  const [first, tables, absent, rest] = [[], [], [], []];
  const entries = Object.entries(form.properties);
  let hasFoldedProblem = false;
  for (const [key, node] of entries) {
    const field = {
      keys: [...keys, key],
      node,
      value: value[key],
      isRequired: form.required?.includes(key),
    };
    const [inner] = formsOf(node);
    if (inner.kind !== "value") {
      if (field.value === undefined && !field.isRequired) absent.push([field, inner]);
      else tables.push(part(field, problems));
    } else if (field.isRequired) {
      first.splice(first.findLastIndex((each) => each.isRequired) + 1, 0, field);
    } else if (
      USUAL.has(key) ||
      entries.length <= FEW_KEYS ||
      valueAt(state.study.unfolded, field.keys) !== undefined
    ) {
      first.push(field);
    } else {
      hasFoldedProblem ||= problems.has(field.keys);
      rest.push(field);
    }
  }
  if (!first.length && !tables.length) first.push(...rest.splice(0));
  const set = rest.filter((each) => each.value !== undefined).length;
  const names = rest.map((each) => labelOf(each.keys.at(-1))).join(", ");
  return [
    unknownKeys(form, keys, value, problems),
    first.map((field) => part(field, problems)),
    rest.length > 0 &&
      h(
        "details.more",
        { open: stayOpen([...keys, "more"], hasFoldedProblem) },
        h("summary", { title: names }, h("b", set ? `More (${set} set): ` : "More: "), names),
        rest.map((field) => part(field, problems)),
      ),
    tables,
    absent.length > 0 && h("div.additions", { key: "additions" }, absent.map(addButton)),
    absent.map(([field]) => problemsView(problems.take(field.keys), keys)),
  ];
}

function addButton([{ keys, node }, form]) {
  const title = plainWords(node.description ?? form.description ?? "");
  return button(`+ ${labelOf(keys.at(-1))}`, () => change(keys, skeleton(form)), {
    id: idOf(keys),
    class: "small",
    title,
  });
}

function unknownKeys(form, keys, value, problems) {
  const unknown = Object.keys(value).filter((key) => !Object.hasOwn(form.properties, key));
  return unknown.map((key) =>
    h(
      "div.stranger",
      { id: idOf([...keys, key]) },
      h("div.group-head", h("code", key), removeButton([...keys, key], key)),
      problemsView(problems.take([...keys, key]), [...keys, key]),
    ),
  );
}

function listBody({ keys, value = [] }, form, problems) {
  const name = labelOf(keys.at(-1));
  const item = (each, at) => {
    const label = typeof each.name === "string" && each.name ? each.name : `${name} ${at + 1}`;
    const isRequired = value.length <= (form.minItems ?? 0);
    return part(
      { keys: [...keys, at], node: form.items, value: each, label, isRequired },
      problems,
    );
  };
  const add = () => change([...keys, value.length], skeleton(form)[0]);
  return [
    value.map(item),
    h(
      "div.additions",
      button("+ Add another", add, { class: "small", "aria-label": `Add to ${name}` }),
    ),
  ];
}

function mapBody({ keys, value = {} }, form, problems) {
  const node = typeof form.additionalProperties === "object" ? form.additionalProperties : {};
  const names = ((state.study.newNames ??= {})[keys.join(".")] ??= { typed: "", added: [] });
  const add = (event) => {
    event.preventDefault();
    if (names.typed.trim()) names.added.push(names.typed.trim());
    names.typed = event.target.elements[0].value = "";
    update();
  };
  const entry = (name) =>
    part({ keys: [...keys, name], node, value: value[name], label: name }, problems);
  const props = {
    placeholder: "A further name",
    "aria-label": `A further name in ${labelOf(keys.at(-1))}`,
  };
  return [
    [...new Set([...Object.keys(value), ...names.added])].map(entry),
    h(
      "form.additions",
      { onsubmit: add },
      textBox(names.typed, (text) => (names.typed = text), props),
      h("button.small", "+ Add"),
    ),
  ];
}
