// The distributions against the percentage of time, with their bounds and the limits.

import { h } from "./dom.js";
import { axis, COLOURS, escaped, INK, plot, VERDICT_COLOURS } from "./plot.js";
import { state, update } from "./state.js";
import { tabs } from "./widgets.js";
import { fixed, rounded, signed } from "./words.js";

const FAMILIES = [
  ["s", "Video S/(N+I)"],
  ["i", "I/N"],
  ["c", "Carrier C/(N+I)"],
];
const STYLES = {
  n: { color: COLOURS[4], width: 4.5 },
  i: { color: COLOURS[0], width: 2.5 },
  ni: { color: INK, width: 2 },
  i_n: { color: COLOURS[0], width: 2.5 },
};
const DEEPEST_DB = 70;
const PINNED = "#7d8894";

const familyOf = ({ quantity }) => quantity[0];
const styleOf = ({ quantity }) => STYLES[quantity] ?? STYLES[quantity.slice(2)] ?? STYLES.i_n;

export function curvesView(answer, pin, subject) {
  const limited = answer.criteria.filter((each) => each.percent);
  const present = FAMILIES.filter(([family]) =>
    [...answer.curves, ...limited].some((each) => familyOf(each) === family),
  );
  const [family] = present.find(([each]) => each === state.family) ?? present[0] ?? ["i"];
  const label = "Levels against the percentage of time. The verdicts above give its main numbers.";
  return h(
    "div.card.figure",
    { key: "curves" },
    h(
      "div.card-head",
      h("h2", "Distribution"),
      tabs("family", present, family, (chosen) => update({ family: chosen })),
    ),
    plot("curves", label, [answer, pin, family], (element) =>
      figure(element, answer, pin, `${subject} ${family}`, family),
    ),
  );
}

function figure(element, answer, pin, subject, family) {
  const ours = (list) => (list ?? []).filter((each) => familyOf(each) === family);
  const least = answer.least_percent;
  const [curves, pinned] = [ours(answer.curves), ours(pin?.curves)];
  const judged = (each) => (answer.grade === "rough" ? { ...each, verdict: "rough" } : each);
  const limits = ours(answer.criteria)
    .filter((each) => each.percent)
    .map(judged);
  const receivers = family === "i" ? answer.receivers : [];
  const traces = [
    ...pinned.map((curve, at) => pinnedTrace(curve, at === 0)),
    ...curves.map((curve) => boundsTrace(curve, least)),
    ...curves.map((curve) => curveTrace(curve, receivers.length > 0)),
    ...receivers.map(receiverTrace),
    ...limits.map(marginTrace),
    limitsTrace(limits),
  ];
  const levels = [...curves, ...pinned].flatMap((curve) => curve.level_db);
  const decades = [];
  for (let power = Math.ceil(Math.log10(least)); power <= 2; power++)
    decades.push(Number(`1e${power}`));
  const layout = {
    uirevision: subject,
    showlegend: true,
    // In the corner that the curves leave free.
    legend: {
      orientation: "h",
      x: 0.01,
      bgcolor: "#ffffffc0",
      ...(family === "i" ? { y: 0.02, yanchor: "bottom" } : { y: 1, yanchor: "top" }),
    },
    xaxis: axis("Percentage of time that is worse", {
      type: "log",
      range: [Math.log10(least), 2],
      tickvals: decades,
      ticktext: decades.map(String),
    }),
    yaxis: axis(family === "i" ? "I/N, dB" : "dB", {
      range: steadyRange(element, subject, levels, limits, family),
    }),
  };
  return { traces, layout };
}

/** The axis holds still for as long as it can, so that it is the curve that is seen to move. */
function steadyRange(element, subject, levels, limits, family) {
  const marks = limits.flatMap((each) => [each.limit_db, each.level_db ?? each.limit_db]);
  if (!levels.length && !marks.length) return [-30, 10];
  const worst = family === "i" ? Math.max(...levels) : Math.min(...levels);
  const near = [
    ...levels.filter(
      (level) => Math.abs(level - worst) <= (family === "i" ? DEEPEST_DB / 2 : DEEPEST_DB),
    ),
    ...marks,
  ];
  const [low, high] = [Math.min(...near), Math.max(...near)];
  const [from, to] = element.held?.subject === subject ? element.held.range : [];
  const fits =
    low >= from - 5 &&
    high <= to + 5 &&
    Math.min(...marks, worst) >= from &&
    Math.max(...marks, worst) <= to;
  if (!fits || to - from > 2 * (high - low) + 20) {
    element.held = {
      subject,
      range: [5 * Math.floor(low / 5 - 0.5), 5 * Math.ceil(high / 5 + 0.5)],
    };
  }
  return [...element.held.range];
}

const onAxis = (percents, least = 1e-7) =>
  percents.map((percent) => Math.max(percent, least / 100));
const line = (x, y, more) => ({ type: "scatter", mode: "lines", x, y, ...more });

function curveTrace(curve, isSum) {
  const name = escaped(curve.label) + (isSum ? ", whole route" : "");
  return line(onAxis(curve.percent), curve.level_db, {
    name,
    line: styleOf(curve),
    customdata: curve.percent_low.map((low, at) => [low, curve.percent_high[at]]),
    hovertemplate: `<b>${name}</b> is worse than %{y:.1f} dB<br>for %{x:.3~r} % of the time<br>95 % bounds: %{customdata[0]:.3~r} to %{customdata[1]:.3~r} %<extra></extra>`,
  });
}

function boundsTrace(curve, least) {
  const back = (list) => [...list].reverse();
  return line(
    onAxis([...curve.percent_low, ...back(curve.percent_high)], least),
    [...curve.level_db, ...back(curve.level_db)],
    {
      fill: "toself",
      fillcolor: `${styleOf(curve).color}30`,
      line: { width: 0 },
      hoverinfo: "skip",
      showlegend: false,
    },
  );
}

function pinnedTrace(curve, showlegend) {
  return line(onAxis(curve.percent), curve.level_db, {
    name: "Pinned",
    legendgroup: "pinned",
    legendrank: 2000,
    showlegend,
    line: { color: PINNED, width: 1.5, dash: "dash" },
    hovertemplate: `<b>Pinned ${escaped(curve.label)}</b> is worse than %{y:.1f} dB<br>for %{x:.3~r} % of the time<extra></extra>`,
  });
}

function receiverTrace({ name, levels }, at) {
  const points = [...levels].sort((a, b) => a.percent - b.percent);
  return line(
    points.map((each) => each.percent),
    points.map((each) => each.level_db),
    {
      name: `At ${escaped(name)}`,
      mode: "lines+markers",
      line: { color: COLOURS[3 + (at % 3)], width: 1, dash: "dot" },
      marker: { size: 5 },
      text: points.map(
        (each) =>
          `<b>I/N at ${escaped(name)}</b><br>${fixed(each.level_db)} dB at ${rounded(each.percent)} %<br>95 % bounds: ${fixed(each.low_db)} to ${fixed(each.high_db)} dB`,
      ),
      hoverinfo: "text",
    },
  );
}

/** From the limit to the level that is judged: its length is the margin. */
function marginTrace({ percent, limit_db, level_db, verdict }) {
  return line([percent, percent], [limit_db, level_db], {
    line: { color: VERDICT_COLOURS[verdict], width: 2 },
    hoverinfo: "skip",
    showlegend: false,
  });
}

/** Away from the curve. */
function labelSide({ quantity, limit_db, level_db }) {
  const isAbove = level_db === null || limit_db > level_db;
  if (quantity === "i_n") return isAbove ? "top right" : "bottom left";
  return isAbove ? "top left" : "bottom right";
}

function limitsTrace(limits) {
  const told = (each) =>
    `<b>${escaped(each.name)}</b>: ${escaped(each.verdict)}<br>Limit on ${escaped(each.label)}: ${fixed(each.limit_db)} dB at ${rounded(each.percent)} %<br>Margin: ${signed(each.margin_db)} dB`;
  return line(
    limits.map((each) => each.percent),
    limits.map((each) => each.limit_db),
    {
      mode: "markers+text",
      showlegend: false,
      cliponaxis: false,
      marker: {
        size: 11,
        symbol: limits.map((each) => (each.advisory ? "diamond-open" : "diamond")),
        color: limits.map((each) => VERDICT_COLOURS[each.verdict]),
      },
      text: limits.map((each) => escaped(each.name)),
      textposition: limits.map(labelSide),
      textfont: { size: 11, color: limits.map((each) => VERDICT_COLOURS[each.verdict]) },
      hovertext: limits.map(told),
      hoverinfo: "text",
    },
  );
}
