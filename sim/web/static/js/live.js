// The answer to the study as it stands. A newer run cancels the one before.

import { call, Refusal, stream } from "./server.js";
import { state, update } from "./state.js";

// A run gets this long for its first answer, or a slider that keeps moving would never draw.
const GRACE_MS = 500;
const SLOW_MS = 5000;
const PAGE = crypto.randomUUID();

let current = null;
let waiting;

export function resetLive() {
  cancel();
  state.live = {
    answer: null, // with the `text` and `document` that it answers
    digest: null, // of the study and its files, as they were when it last ran
    places: [],
    zones: [],
    problems: [],
    isRunning: false,
    isStale: false, // the answer is to an earlier state of the study
    isSlow: false,
    progress: null,
  };
}

function cancel() {
  clearTimeout(waiting);
  waiting = null;
  current?.stop.abort();
  current = null;
}

export function stopLive() {
  cancel();
  Object.assign(state.live, { isRunning: false, progress: null });
  update();
}

export function runLive() {
  state.live.isStale = true;
  const graceMs = current?.isAwaited ? current.started + GRACE_MS - performance.now() : 0;
  if (graceMs <= 0) return void run();
  waiting ??= setTimeout(run, graceMs);
  update();
}

/** The user may have been away to edit the stations in a spreadsheet. */
export async function runIfFilesChanged() {
  const { live, study } = state;
  const { name, text } = study;
  const { digest } = await call("digest", { name, text });
  const isSame = digest === live.digest && !live.problems.length;
  if (!isSame && study === state.study && text === study.text) runLive();
}

async function run() {
  cancel();
  const { live, study } = state;
  const { name, text } = study;
  const asked = { text, document: structuredClone(study.document) };
  const own = (current = {
    stop: new AbortController(),
    started: performance.now(),
    isAwaited: true,
  });
  const slow = setTimeout(
    () => own === current && own.isAwaited && show({ isSlow: true }),
    SLOW_MS,
  );
  const show = (changes) => Object.assign(live, changes) && update();
  show({ isRunning: true, isSlow: false, progress: null });
  try {
    for await (const news of stream({ page: PAGE, name, text }, own.stop.signal)) {
      if (own !== current) break;
      if (news.places) {
        const moved = JSON.stringify(news.places) !== JSON.stringify(live.places);
        show({ places: moved ? news.places : live.places, digest: news.digest, problems: [] });
      }
      if (news.zones && JSON.stringify(news.zones) !== JSON.stringify(live.zones))
        show({ zones: news.zones });
      if (news.progress !== undefined) show({ progress: news.progress });
      if (news.problems) show({ problems: news.problems });
      if (news.answer) {
        const isStale = text !== study.text;
        show({ answer: { ...news.answer, ...asked }, isStale, isSlow: false, progress: null });
      }
      if (news.answer || news.problems) {
        own.isAwaited = false;
        if (waiting) return void run();
      }
    }
  } catch (error) {
    // A stream that is cut off is a TypeError.
    if (error instanceof Refusal) show({ problems: [{ key: "", message: error.message }] });
    else if (error instanceof TypeError) update({ offline: true });
    else if (!own.stop.signal.aborted) throw error;
  } finally {
    clearTimeout(slow);
    if (own === current) {
      current = null;
      show({ isRunning: false, progress: null });
    }
  }
}
