// Any number of the study as a slider, above the answer that it moves.

import { askOption } from "./dialogs.js";
import { h } from "./dom.js";
import { keep } from "./drafts.js";
import { lastName, numbers, trailOf } from "./schema.js";
import { state, update } from "./state.js";
import { change } from "./study.js";
import { numberIn } from "./values.js";
import { button } from "./widgets.js";
import { rounded, unitOf } from "./words.js";

const DECIBELS_EACH_WAY = 10;
const POSITIONS = 200;

const nameOf = (keys) => keys.join(".");
const isUnder = (keys, head) => `${nameOf(keys)}.`.startsWith(`${nameOf(head)}.`);

/** What a coordination most often turns on: the interferer's power. */
export function mainNumber() {
  return [...numbers()].find(
    ({ keys }) => keys[0] === "constellation" && /^(eirp_dbw|offset_db)$/.test(keys.at(-1)),
  );
}

/** Until the user has chosen, there is one, for the main number. */
function sliders() {
  const main = !state.study.sliders && state.live.answer && mainNumber();
  if (main) state.study.sliders = [about(main)];
  return state.study.sliders ?? [];
}

function setSliders(list) {
  state.study.sliders = list;
  keep("sliders", state.study.name, list);
  update();
}

export const hasSlider = (keys) => sliders().some((each) => isUnder(each.keys, keys));

export async function toggleSlider(keys) {
  if (hasSlider(keys)) setSliders(sliders().filter((each) => !isUnder(each.keys, keys)));
  else await addSlider([...numbers()].filter((each) => isUnder(each.keys, keys)));
}

async function addSlider(candidates) {
  const options = candidates.map(({ keys, value }, at) => [
    String(at),
    `${trailOf(keys)}: ${value} ${unitOf(lastName(keys))}`,
  ]);
  const at =
    candidates.length > 1
      ? await askOption("Add a slider", "For which number?", options, "Add")
      : "0";
  if (!candidates[at]) return;
  setSliders([...sliders(), about(candidates[at])]);
  update({ tab: "answer" });
}

/** A first range about the present value, within what the schema allows. */
function about({ keys, value, range }) {
  const unit = unitOf(lastName(keys));
  const whole =
    (range.maximum ?? Infinity) - (range.minimum ?? range.exclusiveMinimum ?? -Infinity);
  let reach = Math.abs(value) || Math.min(whole / 10, unit === "km" ? 500 : 10);
  if (unit.startsWith("dB")) reach = DECIBELS_EACH_WAY;
  else if (/(latitude|longitude)$/.test(lastName(keys))) reach = 10;
  else if (unit === "°" && whole >= 360) reach = 180;
  else if (unit === "MHz" && value > 500) reach = 50;
  const step = stepOf(2 * reach, range);
  const least = range.minimum ?? (range.exclusiveMinimum ?? -Infinity) + step;
  const most = range.maximum ?? (range.exclusiveMaximum ?? Infinity) - step;
  const [low, high] = [Math.max(value - reach, least), Math.min(value + reach, most)];
  return { keys, low: Number(low.toPrecision(10)), high: Number(high.toPrecision(10)) };
}

function stepOf(width, range) {
  const step = Number(`1e${Math.floor(Math.log10(width / POSITIONS) + 1e-9)}`);
  return range.type === "integer" ? Math.max(step, 1) : step;
}

export function slidersView() {
  const known = new Map([...numbers()].map((each) => [nameOf(each.keys), each]));
  const shown = sliders().filter(({ keys }) => known.has(nameOf(keys)));
  const others = () => [...known.values()].filter(({ keys }) => !hasSlider(keys));
  return h(
    "div.sliders",
    h(
      "div.rows",
      shown.map((slider) => sliderView(slider, known.get(nameOf(slider.keys)))),
    ),
    button("+ Slider", () => addSlider(others()), { class: "small", disabled: !known.size }),
  );
}

function sliderView(slider, { keys, value, range }) {
  const [id, label] = [`slider:${nameOf(keys)}`, trailOf(keys)];
  const [min, max] = [Math.min(slider.low, value), Math.max(slider.high, value)];
  const oninput = (event) => {
    Object.assign(slider, { low: min, high: max });
    change(keys, Number(event.target.value));
  };
  const end = (which, shown, words) => {
    const onchange = (event) => {
      const next = { ...slider, [which]: numberIn(event.target.value) };
      if (next.low < next.high) Object.assign(slider, next);
      setSliders(sliders());
    };
    return h("input.end", {
      type: "text",
      value: shown,
      onchange,
      title: words,
      "aria-label": `${words} for ${label}`,
    });
  };
  return h(
    "div.slider",
    { key: id },
    h("label", { for: id, title: nameOf(keys) }, label),
    h("output", { for: id }, `${rounded(value, 8)} ${unitOf(lastName(keys))}`),
    end("low", min, "Lowest value"),
    h("input", { id, type: "range", min, max, step: stepOf(max - min, range), value, oninput }),
    end("high", max, "Highest value"),
    button("×", () => toggleSlider(keys), {
      class: "icon quiet",
      "aria-label": `Remove the slider for ${label}`,
    }),
  );
}
