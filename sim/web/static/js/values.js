// Between what stands in a box and a scenario's value. Text that fits no form is passed on as it
// is, so that the scenario's own check says what is wrong with it.

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A number, or NaN. A pasted minus sign counts; a decimal comma does not. */
export function numberIn(text) {
  const plain = text.trim().replaceAll("−", "-");
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : NaN;
}

export function parse(typed, form) {
  const text = typed.trim();
  if (!text) return null;
  if (form.choices.includes(text)) return text;
  const takesNumber = form.number || form.anything || form.choices.includes(numberIn(text));
  if (takesNumber && !Number.isNaN(numberIn(text))) return numberIn(text);
  if (form.anything) return structured(text);
  if (!form.items) return text;
  if (form.items.items) {
    const rows = text.split(/\n|\]\s*,\s*\[/).filter((row) => /\w/.test(row));
    return rows.map((row) => parse(row, form.items));
  }
  // "2487,5" may be one number or two, so it is neither.
  if (form.items.number && !form.items.text && /^[^,\s;]*\d,\d[^,]*$/.test(text) && form.number)
    return text;
  const parts = partsOf(text, form);
  const items = parts.map((part) => parse(part, form.items));
  const isOne =
    form.text && (form.items.text ? items.length < 2 : items.some((x) => typeof x === "string"));
  return isOne || !items.length ? text : items;
}

function partsOf(text, form) {
  const bare = text.replace(/^\[+|[\],]+$/g, "");
  const parts = bare.split(form.items.text ? /[,;\n]/ : /,\s|[;\s]/);
  return parts.map((part) => part.trim().replace(/^"(.*)"$/, "$1")).filter(Boolean);
}

function structured(text) {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

export function format(value, form) {
  if (value === undefined || value === null) return "";
  if (typeof value !== "object") return String(value);
  if (!Array.isArray(value) || !form?.items) return JSON.stringify(value);
  return value.map((each) => format(each, form.items)).join(form.items.items ? "\n" : ", ");
}
