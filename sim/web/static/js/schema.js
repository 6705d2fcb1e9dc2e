// Reading the scenario's JSON Schema. Nothing here knows any key.

import { state } from "./state.js";
import { labelOf } from "./words.js";

export const isTable = (value) => value?.constructor === Object;
export const valueAt = (value, keys) => keys.reduce((holder, key) => holder?.[key], value);

/** The plain alternatives of a node, with references followed and null left out. */
function alternatives(node) {
  if (node.$ref) return alternatives(state.server.schema.$defs[node.$ref.split("/").at(-1)]);
  const inner = node.anyOf ?? node.oneOf ?? node.allOf;
  if (inner) return inner.flatMap(alternatives);
  return node.type === "null" ? [] : [node];
}

/**
 * The forms that a key can take: each a "table", a "list" of tables, a "map" of free names, or
 * one "value" that stands for all the rest, since a single box can take any of those.
 */
export function formsOf(node) {
  const forms = [];
  const plain = [];
  for (const each of alternatives(node)) {
    const holdsTables = each.items && alternatives(each.items).some((item) => item.properties);
    if (each.properties) forms.push({ ...each, kind: "table" });
    else if (holdsTables) forms.push({ ...each, kind: "list" });
    else if (each.type === "object") forms.push({ ...each, kind: "map" });
    else plain.push(each);
  }
  return plain.length ? [valueForm(plain), ...forms] : forms;
}

function valueForm(options) {
  const anything = options.some((each) => !each.type && !each.enum && !("const" in each));
  const choices = options.flatMap((each) => each.enum ?? ("const" in each ? [each.const] : []));
  const free = options.filter((each) => !each.enum && !("const" in each));
  const of = (...types) => free.find((each) => types.includes(each.type));
  return {
    kind: "value",
    anything,
    choices,
    isClosed: !free.length,
    isFlag: options.length === 1 && Boolean(of("boolean")),
    number: of("number", "integer"),
    text: of("string"),
    isPair: of("array")?.maxItems === 2,
    items: of("array") && valueForm(alternatives(of("array").items ?? {})),
  };
}

/** The form that a value has. Where it could be several, the one that the user chose. */
export function formOf(node, keys, value) {
  const forms = formsOf(node);
  const chosen = forms[state.study.forms[keys.join(".")]];
  const fit = (form) => {
    if (value === undefined) return 0;
    if (form.kind === "table" && isTable(value)) {
      return 1 + Object.keys(value).filter((key) => Object.hasOwn(form.properties, key)).length;
    }
    if (form.kind === "list") return Array.isArray(value) && value.every(isTable) ? 1 : -1;
    if (form.kind === "value") return isTable(value) ? -1 : 0.5;
    return form.kind === "map" && isTable(value) ? 1 : -1;
  };
  const best = forms.reduce((a, b) => (fit(b) > fit(a) ? b : a), chosen ?? forms[0]);
  // A value of the wrong shape gets a plain box, so that it can be seen and mended.
  return { forms, form: fit(best) < 0 ? valueForm([{}]) : best };
}

/** What a new table or list holds: the tables that it cannot do without, all empty. */
export function skeleton(form) {
  if (form.kind === "list") return [skeleton(formsOf(form.items)[0])];
  const needed = (form.required ?? []).map((key) => [key, formsOf(form.properties[key])[0]]);
  const tables = needed.filter(([, inner]) => inner.kind !== "value");
  return Object.fromEntries(tables.map(([key, inner]) => [key, skeleton(inner)]));
}

/** Every key of the open study's tables, set or not: { keys, node, form, value }. */
export function* fields(node = state.server.schema, keys = [], value = state.study.document ?? {}) {
  const { form } = formOf(node, keys, value);
  if (keys.length) yield { keys, node, form, value };
  if (form.kind === "list") {
    for (const [at, each] of (value ?? []).entries())
      yield* fields(form.items, [...keys, at], each);
  } else if (form.kind === "table") {
    for (const [key, inner] of Object.entries(form.properties)) {
      const own = value[key] ?? (isTable(inner.default) ? {} : undefined);
      if (own !== undefined) yield* fields(inner, [...keys, key], own);
      else yield { keys: [...keys, key], node: inner, form: formOf(inner, [...keys, key]).form };
    }
  }
}

/** Every number that the study has, with those in lists: { keys, value, range, inList }. */
export function* numbers() {
  function* within(keys, form, value, inList) {
    if (typeof value === "number" && form.number) yield { keys, value, range: form.number, inList };
    if (!Array.isArray(value) || !form.items) return;
    for (const [at, each] of value.entries()) yield* within([...keys, at], form.items, each, true);
  }
  for (const { keys, node, form, value } of fields()) {
    if (form.kind === "value") yield* within(keys, form, value ?? node.default, false);
  }
}

/** Such as "LEO-F › Carriers › EIRP". */
export function trailOf(keys, document = state.study.document) {
  const names = keys.map((key, at) => {
    if (typeof key === "string") return labelOf(key);
    return valueAt(document, keys.slice(0, at + 1))?.name ?? `no. ${key + 1}`;
  });
  const isNamed = (at) => typeof keys[at] === "number" && !String(names[at]).startsWith("no. ");
  return names.filter((_, at) => !isNamed(at + 1)).join(" › ");
}

export const keysOf = (dotted) => dotted.split(".").map((x) => (/^\d+$/.test(x) ? Number(x) : x));
export const lastName = (keys) => keys.findLast((key) => typeof key === "string");
