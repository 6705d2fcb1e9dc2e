// What all plots share: plotly, which is loaded once, and skyhop's look.

import { h } from "./dom.js";

// Okabe and Ito's colours, as in the report.
export const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
export const VERDICT_COLOURS = {
  pass: "#00795a",
  fail: "#c23b00",
  inconclusive: "#9a6700",
  rough: "#566370",
};
export const INK = "#17232f";

const CONFIG = {
  displaylogo: false,
  showTips: false,
  showSendToCloud: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
  toImageButtonOptions: { filename: "skyhop", scale: 2 },
};

let loading;

export function loadPlotly() {
  loading ??= new Promise((onload) =>
    document.head.append(
      Object.assign(document.createElement("script"), { src: "plotly.js", onload }),
    ),
  );
  return loading;
}

/** plotly reads tags and templates in its text, and a user's names have neither. */
export const escaped = (text) =>
  String(text).replace(/[&<>%]/g, (mark) => `&#${mark.charCodeAt(0)};`);

export const axis = (title, more = {}) => ({
  title: { text: title, standoff: 6, font: { size: 12 } },
  gridcolor: "#e6eaee",
  linecolor: "#b9c2cb",
  zeroline: false,
  showline: true,
  ...more,
});

const resizing = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (!target.isConnected) resizing.unobserve(target);
    else if (target.size !== sizeOf(target)) target.view.props.draw(target);
  }
});
const sizeOf = (element) => `${element.clientWidth} ${element.clientHeight}`;

/** `figure(element)` gives { traces, layout }, and is asked again when one of `depends` changes. */
export function plot(id, label, depends, figure) {
  const draw = async (element) => {
    await loadPlotly();
    if (!element.isConnected || !element.clientWidth) return;
    element.size = sizeOf(element);
    resizing.observe(element);
    const { traces, layout } = figure(element);
    const look = {
      width: element.clientWidth,
      height: element.clientHeight,
      font: { family: getComputedStyle(element).fontFamily, size: 12, color: INK },
      margin: { l: 48, r: 14, t: 8, b: 40 },
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      hovermode: "closest",
      hoverlabel: { bgcolor: "#fff", font: { color: INK } },
    };
    await window.Plotly.react(element, traces, { ...look, ...layout }, CONFIG);
    element.dispatchEvent(new CustomEvent("drawn", { bubbles: true }));
  };
  return h("div.plot", { id, role: "img", "aria-label": label, draw, depends });
}
