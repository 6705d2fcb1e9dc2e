// Everything that the page shows. Change it, and then call update().

export const state = {
  server: null, // the folder, the schema and the examples
  listing: { scenarios: [], results: [], files: [] },
  page: "start", // or "study", or "result"
  study: null, // see study.js
  live: null, // see live.js
  result: null, // a result folder that is being looked at
  file: null, // an input file that is being looked at
  jobs: [],
  openJob: null, // the one whose findings are unfolded
  coast: null,
  family: null, // of the curves: video, carrier or I/N
  question: "sweep",
  editorTab: "form",
  tab: "answer",
  dialog: null,
  notice: null,
  dragging: false,
  offline: false,
};

let render = () => {};
let isDue = false;

export function renderWith(draw) {
  render = draw;
}

/** Several changes in a row are drawn once. */
export function update(changes = {}) {
  Object.assign(state, changes);
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    render();
  });
}

/** Do something to the page once it has been brought up to date. */
export function afterUpdate(action) {
  update();
  queueMicrotask(action);
}

let noticeTimer;

/** A fault stays until it is closed, or the user presses another button. */
export function notify(text, { isFault = false } = {}) {
  clearTimeout(noticeTimer);
  if (!isFault) noticeTimer = setTimeout(() => update({ notice: null }), 6000);
  update({ notice: { text, isFault } });
}
