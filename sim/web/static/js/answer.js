// An answer: its conclusion, verdicts, curves, map and warnings. Live, or from a folder.

import { curvesView } from "./curves.js";
import { h } from "./dom.js";
import { mapView } from "./map.js";
import { remarks, verdict } from "./widgets.js";
import { fixed, rounded, signed } from "./words.js";

/** `said` may reword its sentences. */
export function answerView(answer, { places, zones, pin, subject, underVerdicts, said = String }) {
  const isRough = answer.grade === "rough";
  const binding = answer.criteria.filter((each) => !each.advisory).map((each) => each.verdict);
  const worst = ["fail", "inconclusive", "pass"].find((each) => binding.includes(each));
  const conclusion = isRough
    ? "A rough first look, from fewer steps or draws. These are not verdicts yet."
    : said(answer.conclusion);
  return [
    h("p.conclusion", { id: "conclusion", class: isRough ? undefined : worst }, h("span", conclusion)),
    h(
      "ul.criteria",
      { "aria-label": "Verdicts" },
      answer.criteria.map((each, at) => criterionView(each, pinnedLike(pin, each, at), isRough)),
    ),
    underVerdicts,
    h(
      "div.figures",
      { key: "figures" },
      curvesView(answer, pin, subject),
      mapView("map", places, { zones }),
    ),
    h(
      "div.small-print",
      { id: "remarks", tabindex: -1 },
      remarks("warnings", answer.warnings, said),
      remarks("notes", [...answer.facts, ...answer.notes], said),
    ),
  ];
}

/** Two limits may have one name, and a limit may have been added since. */
function pinnedLike(pin, { name }, at) {
  return [pin?.criteria[at], ...(pin?.criteria ?? [])].find((each) => each?.name === name);
}

function criterionView(criterion, before, isRough) {
  const { name, label, percent, limit_db, level_db, margin_db, receiver } = criterion;
  const canCompare = before && before.margin_db !== null && margin_db !== null;
  const longRun = criterion.long_run_verdict;
  const margin =
    margin_db === null
      ? "none"
      : isRough
        ? `≈ ${signed(margin_db).slice(0, -1)}`
        : signed(margin_db);
  const bounds = `95 % bounds of the level: ${fixed(criterion.low_db)} to ${fixed(criterion.high_db)} dB.`;
  return h(
    "li.criterion",
    {
      class: isRough ? "rough" : criterion.verdict,
      title: isRough ? undefined : `${criterion.reason} ${bounds}`,
    },
    h(
      "div.name",
      name,
      criterion.advisory && h("span.muted", " advisory"),
      receiver && h("span.muted", ` at ${receiver}`),
    ),
    h(
      "div.margin",
      { title: "The margin. A positive one meets the limit." },
      h("b", margin),
      h("span.muted", margin_db === null ? " arrives" : " dB"),
      margin_db !== null && h("span.muted.if-room", "of margin"),
      !isRough && verdict(criterion.verdict),
    ),
    h("div.detail", `${label} ${fixed(level_db, isRough ? 1 : 2)}, limit ${fixed(limit_db)}`),
    h(
      "div.detail",
      percent ? `at ${rounded(percent, 3)} %` : "over all time",
      longRun &&
        h(
          "span",
          {
            class: longRun === criterion.verdict ? undefined : "differs",
            title: `In the long run: ${longRun}`,
          },
          ` · long run ${signed(criterion.long_run_margin_db)}`,
        ),
    ),
    canCompare && h("div.detail.shift", `${signed(margin_db - before.margin_db)} dB since pinned`),
  );
}
