// skyhop's sentences name keys and flags. Here those become the page's own labels.

import { reveal } from "./field.js";
import { keysOf, lastName, trailOf } from "./schema.js";
import { state } from "./state.js";
import { button } from "./widgets.js";
import { unitOf } from "./words.js";

const FLAGS = {
  "--area": "Area",
  "--name": "Features",
  "--spacing-km": "Spacing",
  "--between LOW HIGH": "From and To",
  "--criterion": "Criteria",
  "add --edge": "tick “Add points along the edge”",
  "--column OURS=THEIRS": "Input files › Columns",
  "skyhop inspect": "“Input files”",
};
const COLUMN = /--column (\w+)=("(?:\\.|[^"\\])*"|\d+)/g;

function pattern() {
  const tables = Object.keys(state.server.schema.properties).join("|");
  const parts = [
    // A user's own words stand in quotes, and stay as they are.
    /(?<!\w)'[^']*'(?!\w)|"[^"]*"/.source,
    `(?<columns>${COLUMN.source}(?: ${COLUMN.source})*)`,
    `(?<flag>${Object.keys(FLAGS).join("|")})(?![\\w-])`,
    `(?<![\\w./-])(?<key>(?:${tables})(?:\\.\\w+)+)`,
  ];
  return new RegExp(parts.join("|"), "g");
}

/** Such as route.kml, which is a file. */
function isKey([table, next]) {
  const { properties, $defs } = state.server.schema;
  const name = JSON.stringify(properties[table]).match(/\$defs\/(\w+)/)?.[1];
  return typeof next === "number" || Object.hasOwn($defs[name]?.properties ?? {}, next);
}

/**
 * A sentence as text and buttons. A key leads to its field, unless the sentence is about another
 * `document` than the open one. `chooser(pairs)` may give an action that takes up the meanings of
 * columns that the sentence suggests, each [ours, theirs].
 */
export function inPageWords(text, { document, chooser } = {}) {
  const link = (words, action) => (action ? button(words, action, { class: "link" }) : words);
  const said = ({ 0: whole, index, groups: { columns, flag, key } }) => {
    if (flag) return FLAGS[flag];
    if (key && isKey(keysOf(key))) {
      // The key's name told the unit of a number that follows it.
      const hasNumber = /^ (=|from) -?\d/.test(text.slice(index + key.length));
      const unit = hasNumber && unitOf(lastName(keysOf(key)));
      const label = trailOf(keysOf(key), document) + (unit ? ` (${unit})` : "");
      return link(label, !document && (() => reveal(key)));
    }
    if (!columns) return whole;
    const pairs = [...columns.matchAll(COLUMN)].map(([, ours, pick]) => [ours, JSON.parse(pick)]);
    const named = (pick) => (typeof pick === "number" ? `column ${pick}` : `“${pick}”`);
    const words = pairs.map(([ours, pick]) => `${named(pick)} → ${ours}`).join(", ");
    return link(words, chooser?.(pairs));
  };
  const parts = [];
  let done = 0;
  for (const found of text.matchAll(pattern())) {
    parts.push(text.slice(done, found.index), said(found));
    done = found.index + found[0].length;
  }
  return [...parts, text.slice(done)];
}
