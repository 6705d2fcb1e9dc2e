// A result folder, perhaps the other party's: what it states, and whether that stands.

import { answerView } from "./answer.js";
import { h } from "./dom.js";
import { callJobs, isActive, jobProgress } from "./jobs.js";
import { go } from "./navigation.js";
import { call } from "./server.js";
import { state } from "./state.js";
import { studyView } from "./tables.js";
import { folderLinks } from "./takeaway.js";
import { button, remarks, table } from "./widgets.js";

export function resultView() {
  const { result } = state;
  const { name, answer, places, zones } = result;
  const edit = async () => go("study", (await call("copy_inputs", { name })).name);
  return h(
    "main.page.result",
    { key: name },
    h(
      "div.card-head",
      h("h1", answer?.title ?? name),
      h(
        "div.actions",
        result.inputs && button("Edit a copy of its scenario", edit),
        folderLinks(name, result.report),
      ),
    ),
    verificationView(result),
    h("h2.rule", "What the folder states"),
    result.problem && h("p.problem", result.problem),
    answer
      ? h("div.live", answerView(answer, { places, zones, subject: name }))
      : studyView(result),
  );
}

/** Only a check made since this page read the folder speaks for what is shown. */
function verificationView(result) {
  const job = state.jobs.find(
    (each) =>
      !each.question && each.output === result.name && (isActive(each) || each.id === result.job),
  );
  if (job) result.job = job.id;
  const verify = async () => {
    Object.assign(result, await call("result", { name: result.name }));
    await callJobs("verify", { name: result.name });
  };
  const found = job?.state === "done" && job.outcome;
  const heading = found
    ? found.conclusion
    : job && isActive(job)
      ? "Running its study again…"
      : "Not verified yet";
  return h(
    "section.card.verification",
    { id: "verification", class: found ? (found.stands ? "pass" : "fail") : undefined },
    h(
      "div.card-head",
      h(
        "div",
        h("h2", { role: "status" }, heading),
        !found &&
          h(
            "div.muted",
            "Verifying runs the folder's own inputs again, and compares every number, table and figure.",
          ),
      ),
      h(
        "div.status",
        job && isActive(job)
          ? jobProgress(job)
          : button(found ? "Verify again" : "Verify", verify, {
              class: found ? undefined : "primary",
            }),
      ),
    ),
    job?.error && h("p.problem", job.error),
    found && [
      remarks("faults", found.findings),
      remarks("warnings", [
        ...found.unchecked.map((each) => `Not checked: ${each}`),
        ...found.corrections.map((each) => `Corrected: ${each}`),
      ]),
      found.question && h("p", `The question: ${found.question}`),
      found.answer && h("p", `The new run: ${found.answer}`),
      found.verdicts.length > 0 &&
        h(
          "details",
          { open: !found.stands },
          h("summary", "The new run's verdicts, beside those stated"),
          table(found.verdicts),
        ),
    ],
  );
}
