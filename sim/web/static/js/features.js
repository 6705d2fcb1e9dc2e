// Choosing among the features of an area's file.

import { h } from "./dom.js";
import { update } from "./state.js";

const MOST_FEATURES = 2000;

export const featuresOf = ({ found }) =>
  found.kind === "area" ? [...new Set(found.places.map((each) => each.properties.name))] : [];

export function featuresView(file) {
  const names = featuresOf(file).sort((a, b) => a.localeCompare(b));
  const tick = (name) => {
    const onchange = ({ target }) => {
      file.features = names.filter((x) => (x === name ? target.checked : file.features.includes(x)));
      const ticked = file.found.places.filter((x) => file.features.includes(x.properties.name));
      file.ticked = ticked.length ? ticked : null;
      update();
    };
    const box = h("input", { type: "checkbox", checked: file.features.includes(name), onchange });
    return h("li", h("label", box, ` ${name}`));
  };
  return (
    names.length > 1 &&
    h(
      "div.card",
      { key: "features" },
      h("h2", "Features"),
      h("p.muted", "Tick those that you mean. With no tick, all count."),
      h("ul.scrolls.features", names.slice(0, MOST_FEATURES).map(tick)),
      names.length > MOST_FEATURES && h("p.muted", "Type any further names in the form."),
    )
  );
}
