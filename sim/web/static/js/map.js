// Places in latitude and longitude, on a coastline that comes from the server.

import { grouped, h } from "./dom.js";
import { axis, COLOURS, escaped, INK, plot, VERDICT_COLOURS } from "./plot.js";
import { state } from "./state.js";
import { rounded, signed } from "./words.js";

const LEAST_SPAN_DEG = 0.6;
const MOST_NAMES = 8;
const MOST_POINTS = 10000;

/**
 * `places` are GeoJSON features. `judged` are points: { name, latitude, longitude, margin_db,
 * verdict }. `zones` are margins, back-off and exclusion: { name, colour, filled, rings }.
 */
export function mapView(id, places, { judged, zones } = {}) {
  const label = "A map of the stations, and of any cells and areas";
  return h(
    "div.card.figure",
    { key: id },
    h(
      "div.card-head",
      h("h2", "Map"),
      h("span.muted", { title: state.coast?.credit }, "Coast: Natural Earth"),
    ),
    plot(id, label, [places, judged, zones, state.coast], (element) =>
      figure(element, places ?? [], judged ?? [], zones ?? []),
    ),
  );
}

/** Any geometry as a list of lines, each a list of [longitude, latitude]. */
function linesOf(coordinates) {
  if (typeof coordinates[0] === "number") return [[coordinates]];
  return typeof coordinates[0]?.[0] === "number" ? [coordinates] : coordinates.flatMap(linesOf);
}

function figure(element, places, judged, zones) {
  const points = [
    ...places.flatMap((each) => linesOf(each.geometry.coordinates).flat()),
    ...judged.map((each) => [each.longitude, each.latitude]),
  ];
  // Longitudes run on through the antimeridian, about the mean direction of all the points.
  const mean = (part) =>
    points.reduce((sum, [longitude]) => sum + part((longitude * Math.PI) / 180), 0);
  const centre = (Math.atan2(mean(Math.sin), mean(Math.cos)) * 180) / Math.PI;
  const east = (longitude) => longitude - 360 * Math.round((longitude - centre) / 360);
  const view = viewOf(
    points.map(([longitude, latitude]) => [east(longitude), latitude]),
    element,
  );
  const path = (lines) => pathOf(lines, east);
  const roles = grouped(places, (each) => each.properties.role);
  const of = (role) => roles.get(role) ?? [];
  const linesIn = (features) => features.flatMap((each) => linesOf(each.geometry.coordinates));
  const quiet = { type: "scatter", mode: "lines", hoverinfo: "skip" };
  const traces = [
    ...zones.map((zone) => ({ ...quiet, ...zoneTrace(zone, east) })),
    { ...quiet, ...path(coastNear(view, east)), line: { color: "#9fb4c6", width: 1 } },
    ...of("area")
      .slice(0, 300)
      .map((area) => ({
        ...quiet,
        ...path(linesIn([area])),
        fill: "toself",
        fillcolor: "#e69f0018",
        line: { color: COLOURS[4], width: 1.2 },
        hoveron: "fills",
        hoverinfo: "text",
        text: escaped(area.properties.name),
      })),
    ...of("cells").map((cells) => ({
      ...quiet,
      ...path([thinned(cells.geometry.coordinates)]),
      mode: "markers",
      marker: {
        size: cells.geometry.coordinates.length > 1000 ? 2 : 4,
        color: zones.length ? INK : COLOURS[4],
        opacity: 0.6,
      },
      hoverinfo: "text",
      text: `A cell of ${escaped(cells.properties.name)}`,
    })),
    { ...quiet, ...path(linesIn(of("hop"))), line: { color: COLOURS[0], width: 2 } },
    stationsTrace(thinned(of("station")), east, of("station").length === of("hop").length + 1),
    judgedTrace(thinned(judged), east),
  ];
  const degrees = { ticksuffix: "°", nticks: 6, tickfont: { size: 11 } };
  const layout = {
    showlegend: zones.length > 0,
    legend: { x: 0, y: 0, bgcolor: "#fffc", font: { size: 11 }, traceorder: "normal" },
    dragmode: "pan",
    margin: { l: 44, r: 10, t: 8, b: 26 },
    xaxis: axis("", { range: view.x, ...degrees, ...longitudeTicks(view.x) }),
    yaxis: axis("", { range: view.y, scaleanchor: "x", scaleratio: view.stretch, ...degrees }),
  };
  return { traces: traces.map((each) => ({ showlegend: false, ...each })), layout };
}

/** plotly would fill a hole that stood apart, so a filled zone's rings are joined into one. */
function zoneTrace({ name, colour, filled, rings }, east) {
  const look = filled
    ? { mode: "none", fill: "toself", fillcolor: colour }
    : { line: { color: colour, width: 1.5, dash: "dash" } };
  const lines = filled ? [rings.flatMap((ring) => [...ring, rings[0][0]])] : rings;
  return { ...pathOf(lines, east), ...look, name: escaped(name), showlegend: true };
}

const thinned = (list) => list.filter((_, at) => at % Math.ceil(list.length / MOST_POINTS) === 0);

/** Ranges that hold every point, with a kilometre as long to the east as to the north. */
function viewOf(points, { clientWidth, clientHeight }) {
  const extent = (at) =>
    points.reduce(
      ([low, high], point) => [Math.min(low, point[at]), Math.max(high, point[at])],
      [Infinity, -Infinity],
    );
  const [[west, eastmost], [south, north]] = points.length
    ? [extent(0), extent(1)]
    : [
        [-180, 180],
        [-60, 60],
      ];
  const stretch = 1 / Math.max(Math.cos(((south + north) * Math.PI) / 360), 0.05);
  const shape = ((clientWidth - 54) / (clientHeight - 34)) * stretch;
  const tall = 1.3 * Math.max(north - south, (eastmost - west) / shape, LEAST_SPAN_DEG);
  const about = (a, b, span) => [(a + b - span) / 2, (a + b + span) / 2];
  return { x: about(west, eastmost, tall * shape), y: about(south, north, tall), stretch };
}

/** Past the antimeridian, 190° is written −170°. */
function longitudeTicks([west, east]) {
  if (west >= -180 && east <= 180) return {};
  const step =
    [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 90].find((each) => (east - west) / each <= 6) ?? 180;
  const tickvals = Array.from(
    { length: 41 },
    (_, at) => (Math.round((west + east) / 2 / step) + at - 20) * step,
  );
  return {
    tickvals,
    ticktext: tickvals.map((x) => `${rounded(x - 360 * Math.round(x / 360 - 1e-9), 6)}°`),
  };
}

/** With a gap after each line, and where one leaves the map at one side for the other. */
function pathOf(lines, east) {
  const [x, y] = [[], []];
  for (const line of lines) {
    for (const [longitude, latitude] of line) {
      if (x.at(-1) != null && Math.abs(east(longitude) - x.at(-1)) > 180)
        [x, y].forEach((list) => list.push(null));
      x.push(east(longitude));
      y.push(latitude);
    }
    [x, y].forEach((list) => list.push(null));
  }
  return { x, y };
}

/** Enough of it to pan over, without the cost of the whole world. */
function coastNear({ x, y }, east) {
  const isNear = (value, [low, high]) => Math.abs(value - (low + high) / 2) < 2 * (high - low) + 10;
  return (state.coast?.lines ?? []).flatMap((line) => {
    const runs = [[]];
    for (const point of line) {
      if (isNear(east(point[0]), x) && isNear(point[1], y)) runs.at(-1).push(point);
      else if (runs.at(-1).length) runs.push([]);
    }
    return runs.filter((run) => run.length > 1);
  });
}

function stationsTrace(stations, east, isRoute) {
  const isNamed = (at) => {
    if (isRoute) return stations.length <= MOST_NAMES || at === 0 || at === stations.length - 1;
    return stations.length <= 2 * MOST_NAMES && stations[at].properties.azimuth_deg !== undefined;
  };
  // On the side that its neighbour leaves free.
  const northOf = (at) => (stations[at] ?? stations[0]).geometry.coordinates[1];
  const side = (_, at) => (northOf(at) < northOf(at ? at - 1 : 1) ? "bottom center" : "top center");
  const told = ({
    properties: { name, azimuth_deg },
    geometry: {
      coordinates: [x, y],
    },
  }) =>
    `<b>${escaped(name)}</b><br>${rounded(y, 7)}°, ${rounded(x, 7)}°${azimuth_deg === undefined ? "" : `<br>Receives from ${rounded(azimuth_deg)}°`}`;
  return {
    type: "scatter",
    mode: "markers+text",
    x: stations.map((each) => east(each.geometry.coordinates[0])),
    y: stations.map((each) => each.geometry.coordinates[1]),
    marker: {
      size: stations.length > 100 ? 4 : 7,
      color: "#fff",
      line: { color: COLOURS[0], width: 2 },
    },
    text: stations.map((each, at) =>
      isNamed(at) ? escaped(each.properties.name.slice(0, 24)) : "",
    ),
    textposition: stations.map(side),
    textfont: { size: 11, color: INK },
    hovertext: stations.map(told),
    hoverinfo: "text",
  };
}

function judgedTrace(points, east) {
  const symbols = { pass: "circle", fail: "x" };
  return {
    type: "scatter",
    mode: "markers",
    x: points.map((each) => east(each.longitude)),
    y: points.map((each) => each.latitude),
    marker: {
      size: points.length > 300 ? 6 : 9,
      symbol: points.map((each) => symbols[each.verdict] ?? "diamond"),
      color: points.map((each) => VERDICT_COLOURS[each.verdict] ?? INK),
    },
    hovertext: points.map(
      (each) =>
        `<b>${escaped(each.name)}</b><br>${escaped(each.verdict)}, margin ${signed(each.margin_db)} dB`,
    ),
    hoverinfo: "text",
  };
}
