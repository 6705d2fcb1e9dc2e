// What a study of many runs found: its margins as a plot or a map, and its table.

import { grouped, h } from "./dom.js";
import { mapView } from "./map.js";
import { axis, COLOURS, escaped, INK, plot } from "./plot.js";
import { table } from "./widgets.js";
import { counted, rounded, withUnit } from "./words.js";

const MOST_ROWS = 200;
const MOST_LINES = 12;
const JUDGED = ["margin_db", "verdict"];

/** A sweep's own keys come before the first column of a criterion. */
const variedIn = ([row]) => Object.keys(row).slice(0, Object.keys(row).indexOf("name"));

const KINDS = {
  sweep: (rows) => {
    const varied = variedIn(rows);
    const x = varied.find((key) => typeof rows[0][key] === "number") ?? varied[0];
    const others = varied.filter((key) => key !== x);
    return {
      columns: [...varied, "name", ...JUDGED, "long_run_margin_db"],
      x,
      lineOf: (row) => [row.name, ...others.map((key) => row[key])].join(", "),
    };
  },
  solve: () => ({ columns: ["value", "name", ...JUDGED, "latitude", "longitude"], x: "value" }),
  azimuth: () => ({
    columns: ["bearing_deg", "azimuth_deg", "name", ...JUDGED, "fdp_percent"],
    x: "bearing_deg",
  }),
  screen: () => ({
    columns: ["rank", "name", "frequency_mhz", ...JUDGED, "criterion", "assumed"],
    point: (row) => ({ ...row, latitude: row.rx_latitude, longitude: row.rx_longitude }),
  }),
  map: () => ({
    columns: ["latitude", "longitude", ...JUDGED, "criterion", "azimuth_deg", "distance_km"],
    point: (row) => ({
      ...row,
      name: `${rounded(row.latitude, 5)}°, ${rounded(row.longitude, 5)}°`,
    }),
    order: (a, b) => (a.margin_db ?? Infinity) - (b.margin_db ?? Infinity) || 0,
  }),
};

export function studyView(result) {
  const { kind, table: rows, count } = result;
  if (!rows?.length) return null;
  const { columns, x, lineOf, point, order } = KINDS[kind]?.(rows) ?? {};
  if (point) result.points ??= rows.filter((row) => row.verdict).map(point);
  const shown = (order ? [...rows].sort(order) : rows).slice(0, MOST_ROWS);
  return h(
    "div.side-by-side",
    { key: "study" },
    x &&
      h(
        "div.card.figure",
        plot("margins", "The margin at each value, as in the table", [result], () =>
          margins(rows, x, lineOf),
        ),
      ),
    point && mapView("study-map", result.places, { judged: result.points, zones: result.zones }),
    h(
      "div.card",
      table(shown, columns),
      count > shown.length &&
        h("p.muted", `${shown.length} of ${counted(count, "row")}. The folder has them all.`),
    ),
  );
}

function margins(rows, x, lineOf = () => "The least margin") {
  const lines = [...grouped(rows, lineOf)].slice(0, MOST_LINES);
  const isNumber = typeof rows[0][x] === "number";
  const traces = lines.map(([name, own], at) => {
    const points = isNumber ? [...own].sort((a, b) => a[x] - b[x]) : own;
    return {
      type: "scatter",
      mode: points.length > 60 ? "lines" : isNumber ? "lines+markers" : "markers",
      name: escaped(name),
      x: points.map((row) => (isNumber ? row[x] : escaped(row[x]))),
      y: points.map((row) => row.margin_db),
      text: points.map((row) => `${escaped(row.name)}: ${escaped(row.verdict)}`),
      line: { color: COLOURS[at % COLOURS.length], dash: at < COLOURS.length ? "solid" : "dash" },
      hovertemplate: "%{text}<br>%{y:+.2f} dB at %{x}<extra></extra>",
    };
  });
  const yaxis = axis("Margin, dB", {
    zeroline: true,
    zerolinecolor: INK,
    zerolinewidth: 1.5,
    rangemode: "tozero",
  });
  return {
    traces,
    layout: {
      xaxis: axis(escaped(withUnit(x)), { type: isNumber ? "linear" : "category" }),
      yaxis,
    },
  };
}
