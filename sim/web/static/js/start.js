// The first page: an example, a scenario of the folder, or a result folder.

import { h } from "./dom.js";
import { keep, unsavedNames } from "./drafts.js";
import { choose } from "./dialogs.js";
import { pickFiles } from "./files.js";
import { jobsView } from "./jobs.js";
import { go, newStudy } from "./navigation.js";
import { call, refreshListing } from "./server.js";
import { notify, state, update } from "./state.js";
import { button } from "./widgets.js";

const entry = (name, about, onclick, more) =>
  h(
    "li",
    { key: name },
    button([h("b", name), about && h("span", about)], onclick, { class: "entry" }),
    more,
  );

async function openExample(example) {
  const { name } = await call("example", { name: example });
  if (name.endsWith(".toml")) return go("study", name);
  notify(`${name} is now in your folder. Open a study, and find it under "Input files".`);
  await refreshListing();
}

async function discard(name) {
  const body = () => h("p", `The unsaved edits to ${name} will be lost.`);
  if (await choose("Discard the edits?", body, ["Discard"])) keep("draft", name, null);
  update();
}

export function startView() {
  const { server, listing } = state;
  const unsaved = unsavedNames();
  const scenarios = [...new Set([...unsaved, ...listing.scenarios])].map((name) => {
    const isUnsaved = unsaved.includes(name);
    const more =
      isUnsaved &&
      button("Discard", () => discard(name), {
        class: "small quiet",
        "aria-label": `Discard the edits to ${name}`,
      });
    return entry(name, isUnsaved && "Has unsaved edits", () => go("study", name), more);
  });
  // The static checks have examples too, but no place here.
  const examples = Object.entries(server.examples)
    .filter(([name]) => !name.startsWith("check-"))
    .map(([name, title]) => entry(name.replace(/\.toml$/, ""), title, () => openExample(name)));
  const results = listing.results.map((name) =>
    entry(name === "." ? "This folder" : name, "", () => go("result", name)),
  );
  const column = (title, about, entries, action) =>
    h("section.card", h("h2", title), h("p.muted", about), action, h("ul.entries", entries));
  return h(
    "main.page.start",
    h("h1", "How much do those satellites degrade this route?"),
    h(
      "p.muted",
      "Everything is read from and written to ",
      h("code", server.folder),
      ". Nothing leaves this computer.",
    ),
    h(
      "div.columns",
      column("Start from an example", "It is copied into your folder, and runs at once.", examples),
      column(
        "Your scenarios",
        scenarios.length ? "Those in the folder." : "The folder has none yet.",
        scenarios,
        h(
          "div.actions",
          button("New study", newStudy, { class: "primary" }),
          button("Add a scenario…", () => pickFiles()),
        ),
      ),
      column(
        "Results, yours or theirs",
        "Look at a result folder, and verify it. Drop the other party's zip on this page.",
        results,
        h(
          "div.actions",
          button("Add a result zip…", () => pickFiles()),
        ),
      ),
    ),
    jobsView(),
  );
}
