// The page as a whole. state.js has what it shows, and dom.js how views are drawn.

import { benchView } from "./bench.js";
import { dialogView } from "./dialogs.js";
import { h, patch } from "./dom.js";
import { currentProblems, editorView } from "./editor.js";
import { receive } from "./files.js";
import { callJobs, isDownloading, jobProgress, runAndDownload } from "./jobs.js";
import { runIfFilesChanged } from "./live.js";
import { followAddress, go } from "./navigation.js";
import { loadPlotly } from "./plot.js";
import { resultView } from "./result.js";
import { call, Refusal, refreshListing } from "./server.js";
import { startView } from "./start.js";
import { notify, renderWith, state, update } from "./state.js";
import { isUnsaved, keepView, undo } from "./study.js";
import { revert, save, saveAs, showCommand } from "./takeaway.js";
import { button } from "./widgets.js";

const PAGES = {
  start: startView,
  study: () => h("main.study", editorView(), benchView()),
  result: resultView,
};

function headerView() {
  const { page, study, result, server } = state;
  return h(
    "header",
    h("span.brand", { title: `skyhop ${server.version}` }, "skyhop"),
    page !== "start" && button("‹ All studies", () => go("start"), { key: "start" }),
    h("span.subject", { id: "subject" }, { study: study?.name, result: result?.name }[page]),
    page === "study" && studyActions(study),
  );
}

function studyActions(study) {
  const isBlocked = currentProblems().length > 0;
  const making = state.jobs.find(isDownloading);
  return [
    h("span.unsaved", { id: "unsaved" }, isUnsaved(study) ? "● Not saved" : ""),
    h(
      "div.actions",
      button("Undo", undo, { disabled: !study.history.length, title: "Take back the last change" }),
      button("Revert", revert, {
        disabled: study.saved === null || !isUnsaved(study),
        title: "Go back to the saved file",
      }),
      button("Save", save, { title: "Ctrl+S" }),
      button("Save as…", saveAs),
      button("Copy command", () => showCommand(), { disabled: isBlocked }),
      making
        ? h("div.status", jobProgress(making))
        : button("Download result", runAndDownload, {
            class: "primary",
            disabled: isBlocked,
            title: "Write the result folder, with its report, and download it as a zip",
          }),
    ),
  ];
}

function noticeView({ text, isFault }) {
  return h(
    "div.notice",
    { class: isFault ? "fault" : undefined },
    h("span", text),
    button("×", () => update({ notice: null }), {
      class: "icon",
      "aria-label": "Close this message",
    }),
  );
}

function render() {
  const offline =
    "The workbench has stopped. Your edits are kept in this browser: give `skyhop serve` again, and open the address that it prints.";
  document.title = state.page === "study" ? `${state.study.name} · skyhop` : "skyhop";
  patch(document.getElementById("app"), [
    headerView(),
    state.offline && h("p.offline", { role: "alert" }, offline),
    PAGES[state.page](),
    h("div.notices", { id: "notices", role: "status" }, state.notice && noticeView(state.notice)),
    state.dragging && h("div.drop", { key: "drop" }, "Drop it here"),
    dialogView(),
  ]);
}

function listenForDrops() {
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    if (!state.dragging) update({ dragging: true });
  });
  addEventListener("dragleave", (event) => event.relatedTarget || update({ dragging: false }));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    update({ dragging: false });
    receive([...event.dataTransfer.files]);
  });
}

function listenForKeys() {
  addEventListener("keydown", (event) => {
    if (
      !(event.ctrlKey || event.metaKey) ||
      event.shiftKey ||
      state.page !== "study" ||
      state.dialog
    )
      return;
    const isTyping = event.target.matches("textarea, [type=text]");
    const action = { s: save, z: isTyping ? null : undo }[event.key];
    if (!action) return;
    event.preventDefault();
    // An emptied box counts only once it is left.
    if (isTyping && !event.target.value) event.target.dispatchEvent(new Event("change"));
    action();
  });
}

// Any action may be refused. This is the one place that tells the user so.
addEventListener("unhandledrejection", (event) => {
  const isRefusal = event.reason instanceof Refusal;
  if (isRefusal) event.preventDefault();
  if (!state.offline)
    notify(isRefusal ? event.reason.message : `The page met a fault of its own: ${event.reason}`, {
      isFault: true,
    });
});

function dropOldFault({ target }) {
  if (state.notice?.isFault && target.closest("button")) update({ notice: null });
}

state.server = await call("start");
addEventListener("click", dropOldFault, { capture: true });
addEventListener("pagehide", keepView);
listenForDrops();
listenForKeys();
addEventListener("popstate", followAddress);
addEventListener("focus", () => {
  if (state.offline) return;
  refreshListing();
  if (state.page === "study") runIfFilesChanged();
});
followAddress().finally(() => {
  renderWith(render);
  update();
  callJobs();
  loadPlotly();
  call("coast").then((coast) => update({ coast }));
});
