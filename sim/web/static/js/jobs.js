// Jobs: their progress, stopping and resuming them, and what they found.

import { h } from "./dom.js";
import { inPageWords } from "./messages.js";
import { go } from "./navigation.js";
import { keysOf } from "./schema.js";
import { call, refreshListing } from "./server.js";
import { notify, state, update } from "./state.js";
import { change, settled } from "./study.js";
import { studyView } from "./tables.js";
import { commandDialog, download, folderLinks } from "./takeaway.js";
import { button, progress, remarks } from "./widgets.js";
import { counted } from "./words.js";

const POLL_MS = 400;
const STATES = {
  waiting: "Waiting",
  running: "Running",
  stopped: "Stopped",
  failed: "Failed",
  done: "Done",
};

const downloads = new Set(); // jobs whose folder is to be downloaded once it is there
const stored = new Map(); // by job, what its folder holds
let timer;
let latest = 0;

export const isActive = (job) => job.state === "waiting" || job.state === "running";
export const isDownloading = (job) => downloads.has(job.id) && isActive(job);

/** Every call about jobs answers with all of them. */
export async function callJobs(method = "jobs", fields = {}) {
  const turn = ++latest;
  clearTimeout(timer);
  let answer;
  try {
    answer = await call(method, fields);
    if (turn === latest) take(answer.jobs);
  } finally {
    if (turn === latest && !state.offline && state.jobs.some(isActive))
      timer = setTimeout(callJobs, POLL_MS);
  }
  return answer.job;
}

function take(jobs) {
  const ended = jobs.filter(
    (job) =>
      !isActive(job) &&
      (downloads.has(job.id) || state.jobs.some((old) => old.id === job.id && isActive(old))),
  );
  update({ jobs });
  for (const job of ended) {
    stored.delete(job.id);
    if (!downloads.delete(job.id)) continue;
    if (job.state === "done") download(job.output);
    if (job.state === "failed") notify(job.error, { isFault: true });
  }
  if (ended.length) refreshListing();
}

export async function ask(question) {
  await settled();
  const { name, text } = state.study;
  const job = await callJobs("ask", { name, text, question });
  update({ openJob: job });
  return job;
}

export async function runAndDownload() {
  downloads.add(await ask({ kind: "run" }));
  await callJobs();
}

function titleOf({ kind, vary, key, file, names, grid }) {
  const area = ({ file, names }) => (names.length ? `${names.join(", ")} in ${file}` : file);
  if (kind === "map") return `Map over ${area({ file, names })}`;
  if (kind === "sweep")
    return `Sweep of ${Object.entries(vary)
      .map((pair) => pair.join(" = "))
      .join(" and ")}`;
  return {
    run: "Run",
    solve: `Solve for ${key}${grid ? ` over ${area(grid)}` : ""}`,
    azimuth: "Worst bearing",
    screen: `Screening of ${file}`,
  }[kind];
}

export function jobProgress(job) {
  const words =
    job.share === null
      ? "Starting"
      : job.share >= 1
        ? "Writing the report"
        : `${Math.floor(100 * job.share)} %`;
  return [
    job.state === "running"
      ? [progress(job.share < 1 ? job.share : null, "The job"), h("span.muted", words)]
      : h("span.muted", "Waiting for another job"),
    button("Stop", () => callJobs("stop", { job: job.id }), { class: "small", key: "stop" }),
  ];
}

export function jobsView() {
  const jobs = state.jobs.filter((job) => job.question);
  return jobs.length > 0 && h("ul.jobs", { "aria-label": "Jobs" }, jobs.map(jobView));
}

function jobView(job) {
  const isOpen = state.page === "study" && state.openJob === job.id && job.state === "done";
  const act = (label, method, title) =>
    button(label, () => callJobs(method, { job: job.id }), { class: "small", key: method, title });
  const when = new Date(job.started * 1000).toLocaleString("en-GB", {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const showCommand = async () =>
    commandDialog((await call("job_command", { job: job.id })).command);
  const asked = { constellation: job.constellations.map((name) => ({ name })) };
  const said = (text) => inPageWords(text, { document: asked });
  const canUnfold = state.page === "study" && job.question.kind !== "run";
  const show = () =>
    canUnfold ? update({ openJob: isOpen ? null : job.id }) : go("result", job.output);
  return h(
    "li.card.job",
    { key: job.id, "data-state": job.state },
    h(
      "div.card-head",
      h(
        "div",
        h("h2", said(titleOf(job.question))),
        h("div.muted", `${job.name} → ${job.output} · ${when}`),
      ),
      h(
        "div.status",
        isActive(job)
          ? jobProgress(job)
          : h("span.grade", { "data-grade": job.state }, STATES[job.state]),
        ["stopped", "failed"].includes(job.state) &&
          act("Resume", "resume", "Carry on from the work that is kept"),
        !isActive(job) && act("Clear", "forget", "Take it off this list. Its folder stays."),
      ),
    ),
    job.error && h("p.problem", said(job.error)),
    job.state === "done" && [
      h("p.finding", said(job.outcome.conclusion)),
      h(
        "div.actions",
        button(isOpen && canUnfold ? "Hide" : "Show", show, { class: "small" }),
        job.outcome.value !== null &&
          job.name === state.study?.name &&
          state.page === "study" &&
          useButton(job),
        folderLinks(job.output, true, "small"),
        button("Command", showCommand, { class: "small" }),
        job.outcome.warnings.length > 0 &&
          button(`⚠ ${counted(job.outcome.warnings.length, "warning")}`, show, {
            class: "small warns",
            key: "warnings",
          }),
      ),
      isOpen &&
        canUnfold && [
          remarks("warnings", job.outcome.warnings, said),
          storedView(job),
          remarks("notes", job.outcome.notes, said),
        ],
    ],
  );
}

function useButton({ outcome: { key, value }, constellations }) {
  // Its constellation may have been removed since, and another have moved into its place.
  const [table, at] = keysOf(key);
  const { document } = state.study;
  const isThere = table !== "constellation" || document?.[table]?.[at]?.name === constellations[at];
  const use = () => {
    change(keysOf(key), value);
    update({ tab: "answer" });
  };
  return button("Use this value", use, {
    class: "small primary",
    key: "use",
    disabled: !document || !isThere,
  });
}

function storedView(job) {
  if (!stored.has(job.id)) {
    stored.set(job.id, null);
    call("result", { name: job.output }).then((result) => stored.set(job.id, result) && update());
  }
  const result = stored.get(job.id);
  return result && (result.problem ? h("p.problem", result.problem) : studyView(result));
}
