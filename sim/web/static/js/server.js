// Speaking to the server. Addresses are relative, so each carries the page's token.

import { state, update } from "./state.js";

/** The server would not do it, and says why. */
export class Refusal extends Error {}

async function post(path, body, signal) {
  let response;
  try {
    response = await fetch(`api/${path}`, { method: "POST", body, signal });
  } catch (error) {
    if (signal?.aborted) throw error;
  }
  const offline = !response || response.status === 403;
  if (offline !== state.offline) update({ offline });
  if (offline) throw new Refusal("The workbench does not answer at this address.");
  if (!response.ok) throw new Refusal(await response.text());
  return response;
}

async function answerOf(response) {
  const answer = await response.json();
  const told = ({ key, message }) => (key ? `${key}: ${message}` : message);
  if (answer.refused) throw new Refusal(answer.refused.map(told).join(" "));
  return answer;
}

export async function call(method, fields = {}) {
  return answerOf(await post(method, JSON.stringify(fields)));
}

export async function upload(name, file, ifExists) {
  const query = new URLSearchParams({ name, if_exists: ifExists });
  return answerOf(await post(`upload?${query}`, file));
}

/** The news of a run, as it comes. */
export async function* stream(fields, signal) {
  const response = await post("run", JSON.stringify(fields), signal);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ; ) {
    const { value, done } = await reader.read();
    if (done) return;
    const lines = (rest + value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

export const addressOf = (what, name) => `${what}?${new URLSearchParams({ name })}`;

export async function refreshListing() {
  update({ listing: await call("listing") });
}
