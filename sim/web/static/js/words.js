// Keys and numbers as an engineer reads them. A key's unit is the end of its name.

const UNITS = Object.entries({
  dbw_m2_mhz: "dBW/m²/MHz",
  dbw_mhz: "dBW/MHz",
  g_m3: "g/m³",
  mm_h: "mm/h",
  rev_day: "rev/day",
  db: "dB",
  dbi: "dBi",
  dbw: "dBW",
  deg: "°",
  khz: "kHz",
  mhz: "MHz",
  km: "km",
  km2: "km²",
  m: "m",
  s: "s",
  percent: "%",
  wavelengths: "λ",
});
const SPELLINGS = {
  atpc: "ATPC",
  eirp: "EIRP",
  fdp: "FDP",
  gso: "GSO",
  dn1: "dN1",
  dn75: "dN75",
  p0: "p0",
  pfd: "pfd",
  tx: "Tx",
  rx: "Rx",
  backoff: "Back-off",
};

const suffixOf = (key) => UNITS.find(([end]) => key === end || key.endsWith(`_${end}`));

export function unitOf(key) {
  return /(latitude|longitude)$/.test(key) ? "°" : (suffixOf(key)?.[1] ?? "");
}

export function labelOf(key) {
  const stem = key.slice(0, key.length - (suffixOf(key)?.[0].length ?? 0)).replace(/_$/, "");
  if (!stem) return key === "percent" ? "Time" : "Level";
  const words = stem.replace(/(^|_)i_n(?=_|$)/, "$1I/N").split("_");
  const spelt = (word) => (Object.hasOwn(SPELLINGS, word) ? SPELLINGS[word] : null);
  const capital = (word) => word.charAt(0).toUpperCase() + word.slice(1);
  return words.map((word, at) => spelt(word) ?? (at ? word : capital(word))).join(" ");
}

export function withUnit(key) {
  const last = key.split(".").at(-1);
  return [labelOf(last), unitOf(last)].filter(Boolean).join(", ");
}

const minus = (text) => text.replace("-", "−");
export const fixed = (value, places = 2) => (value == null ? "–" : minus(value.toFixed(places)));
export const signed = (value) => (value >= 0 && value !== null ? "+" : "") + fixed(value);
export const rounded = (value, digits = 4) => minus(String(Number(value.toPrecision(digits))));
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const baseName = (path) => path.split(/[/\\]/).at(-1);
export const folderOf = (path) => path.slice(0, path.lastIndexOf("/") + 1);

/** How a scenario names a file. Both paths are from the workbench's folder. */
export function relativeTo(scenario, file) {
  const [from, to] = [scenario.split("/").slice(0, -1), file.split("/")];
  while (from.length && from[0] === to[0]) [from, to].forEach((parts) => parts.shift());
  return [...from.map(() => ".."), ...to].join("/");
}
