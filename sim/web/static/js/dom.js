// Views describe the page with h(), and patch() brings the real page in line with that.
// Text only ever becomes a text node, so nothing that a user wrote can become markup.

const PROPERTIES = new Set(["checked", "disabled", "hidden", "open"]);
const OURS = new Set(["key", "value", "draw", "depends"]);

/**
 * h("button.primary", { onclick }, "Save"). Beside attributes and handlers, `props` may have:
 * `key`, which tells siblings apart; and `draw(element)`, which fills the element itself and is
 * called again whenever an entry of the list `depends` changes.
 */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const props = rest[0]?.constructor === Object ? rest.shift() : {};
  const names = [...classes, props.class].filter(Boolean).join(" ");
  return new View(tag, { ...props, class: names || undefined }, flat(rest));
}

class View {
  constructor(tag, props, children) {
    Object.assign(this, { tag, props, children });
    this.identity = `${tag} ${props.key ?? props.id ?? ""}`;
  }
}

const isShown = (child) => child !== false && child !== null && child !== undefined && child !== "";
const flat = (children) => children.flat(Infinity).filter(isShown);

/** Elements that stay are kept, and with them the focus, the caret and the scroll. */
export function patch(parent, views) {
  const spare = grouped(parent.childNodes, (node) => node.view?.identity ?? "text");
  const pairs = flat([views]).map((view) => {
    const isText = !(view instanceof View);
    const old = spare.get(isText ? "text" : view.identity)?.shift();
    return [old ?? (isText ? new Text() : document.createElement(view.tag)), view];
  });
  for (const nodes of spare.values()) nodes.forEach(discard);
  pairs.forEach(([node, view], at) => {
    if (parent.childNodes[at] !== node) parent.insertBefore(node, parent.childNodes[at] ?? null);
    if (view instanceof View) update(node, view);
    else if (node.data !== String(view)) node.data = view;
  });
}

function discard(node) {
  for (const plot of node.querySelectorAll?.(".js-plotly-plot") ?? []) window.Plotly.purge(plot);
  node.remove();
}

function update(element, view) {
  const [before, { props }] = [element.view?.props ?? {}, view];
  element.view = view;
  for (const name of new Set([...Object.keys(before), ...Object.keys(props)])) {
    const value = props[name];
    if (name.startsWith("on")) element[name] = value ?? null;
    else if (name === "checked") element.checked = Boolean(value);
    else if (OURS.has(name) || value === before[name]) continue;
    else if (PROPERTIES.has(name)) element[name] = Boolean(value);
    else if (value === undefined || value === null) element.removeAttribute(name);
    else element.setAttribute(name, value);
  }
  if (!props.draw) patch(element, view.children);
  else if (!before.depends || props.depends.some((each, at) => each !== before.depends[at])) {
    queueMicrotask(() => props.draw(element));
  }
  const isBeingTyped =
    element === document.activeElement && element.matches("textarea, [type=text]");
  if ("value" in props && !isBeingTyped) {
    if (element.tagName === "OPTION") element.setAttribute("value", props.value);
    else if (element.value !== String(props.value ?? "")) element.value = props.value ?? "";
  }
}

export function grouped(items, nameOf) {
  const groups = new Map();
  for (const item of items) {
    const name = nameOf(item);
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(item);
  }
  return groups;
}
