// The form: reads a question from it, asks, and shows what is wrong with it.

import { showNeighbourhood, showPath } from "./answer.js";
import { call, onlyLatest } from "./api.js";
import { byId, update } from "./dom.js";
import { downloadSet } from "./download.js";
import { exact, joinPath, splitPath, visible } from "./notation.js";

const read = (id) => (byId(id).value === "" ? undefined : exact(byId(id).value));

export const pathSteps = () => splitPath(read("path") ?? "").steps;

export function toggleStep(step) {
  const { steps, repeat } = splitPath(read("path") ?? "");
  const path = joinPath({ steps: steps.includes(step) ? steps.filter((other) => other !== step) : [...steps, step], repeat });
  byId("path").value = path && visible(path);
  byId("path").dispatchEvent(new Event("input"));
}

export function setEnd(id, text) {
  byId(id).value = visible(text);
}

const mistake = (field, message) => Object.assign(new Error(message), { field });

function readQuestion() {
  const [path, from, to, hops] = [read("path"), read("from"), read("to"), byId("hops").value.trim()];
  if (!path?.trim()) {
    throw mistake("path", "Give a path, or pick labels from the list.");
  }
  if (from === undefined && to === undefined) {
    throw mistake("from", "Give a node in From, in To, or in both.");
  }
  if (!/^\d{0,9}$/.test(hops)) {
    throw mistake("hops", "Max hops must be a whole number.");
  }
  return { path, from, to, max_hops: hops ? Number(hops) : undefined };
}

// Edges keep their direction in the graph, so the first edge may point at the walk's start.
async function startOf(question, edges, signal) {
  if (!edges?.length || !question.path.includes("^")) {
    return edges?.[0]?.[0] ?? question.from;
  }
  const body = { path: question.path, from: question.from, max_hops: 0 };
  return (await call("neighbourhood", { body, signal })).starts[0];
}

function showError(error) {
  byId("answer").hidden = true;
  update(byId("error"), visible(error.message));
  const field = byId(error.field ?? (error.message.startsWith("invalid path") ? "path" : ""));
  field?.setAttribute("aria-invalid", true);
  field?.focus();
  const column = /column (\d+)/.exec(error.message)?.[1];
  if (field && column) {
    field.setSelectionRange(column - 1, column);
  }
}

// Asks what a drawn node reaches, or what reaches it if that was the last question.
function walkOn(question) {
  const [end, other] = question.from === undefined ? ["to", "from"] : ["from", "to"];
  return (text) => {
    setEnd(end, text);
    byId(other).value = "";
    byId("headline").focus();
    ask();
  };
}

// The download is of the set that is shown, whatever the fields hold by then.
function offerDownload(question) {
  byId("download").hidden = !question;
  byId("download").onclick = () => {
    update(byId("error"));
    downloadSet(question).catch((error) => update(byId("error"), visible(error.message)));
  };
}

const nextQuestion = onlyLatest();

async function ask() {
  const signal = nextQuestion();
  byId("hint").hidden = true;
  byId("answer").ariaBusy = true;
  update(byId("error"));
  byId("question").querySelectorAll("input").forEach((field) => field.removeAttribute("aria-invalid"));
  try {
    const question = readQuestion();
    if (question.from !== undefined && question.to !== undefined) {
      const reply = await call("path", { body: question, signal });
      showPath(reply, await startOf(question, reply.edges, signal), walkOn(question));
      offerDownload(null);
    } else {
      const reply = await call("neighbourhood", { body: { ...question, limit: Number(byId("limit").value) }, signal });
      showNeighbourhood(reply, question.from === undefined, walkOn(question));
      offerDownload(question);
    }
  } catch (error) {
    if (signal.aborted) {
      return;
    }
    showError(error);
  }
  byId("answer").ariaBusy = false;
}

byId("question").addEventListener("submit", (event) => {
  event.preventDefault();
  ask();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input, select")) {
    event.preventDefault();
    byId("path").focus();
  }
});
