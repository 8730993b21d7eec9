// The form: reads a question from it, asks, and shows what is wrong with it.

import { MOST_LISTED, showDepths, showNeighbourhood, showPath, showSubgraph } from "./answer.js";
import { call, onlyLatest } from "./api.js";
import { byId, update } from "./dom.js";
import { downloadSet } from "./download.js";
import { exact, joinPath, splitPath, stepBetween, visible } from "./notation.js";

const read = (id) => (byId(id).value === "" ? undefined : exact(byId(id).value));

export const pathSteps = () => splitPath(read("path") ?? "").steps;

// Adds the step to a list of steps, or takes it out. In any other path it goes where the cursor is.
export function toggleStep(step) {
  const field = byId("path");
  const { steps, repeat, simple } = splitPath(read("path") ?? "");
  if (simple) {
    const path = joinPath({ steps: steps.includes(step) ? steps.filter((other) => other !== step) : [...steps, step], repeat });
    field.value = path && visible(path);
  } else {
    const { value, selectionStart: start, selectionEnd: end } = field;
    field.setRangeText(stepBetween(value.slice(0, start), visible(step), value.slice(end)), start, end, "end");
  }
  field.dispatchEvent(new Event("input"));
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

// Returns the graph's own name of a node as a list, which is empty if there is no such node.
async function namesOf(node, path, signal) {
  return node === undefined ? [] : (await call("neighbourhood", { body: { path, from: node, max_hops: 0 }, signal })).starts;
}

// Edges keep their direction in the graph, so the first edge may point at the walk's start.
async function startOf(question, edges, signal) {
  if (!edges?.length || !question.path.includes("^")) {
    return edges?.[0]?.[0] ?? question.from;
  }
  return (await namesOf(question.from, question.path, signal))[0];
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

const hasBothEnds = ({ from, to }) => from !== undefined && to !== undefined;

async function askEdges(question, signal) {
  const reply = await call("subgraph", { body: { ...question, limit: MOST_LISTED }, signal });
  const [from, to] = [await namesOf(question.from, question.path, signal), await namesOf(question.to, question.path, signal)];
  showSubgraph(reply, question, { starts: from.length ? from : to, ends: to, mostDrawn: Number(byId("limit").value) }, walkOn(question));
  offerDownload(null);
}

// There is one for each choice under "Show".
const ASKERS = {
  async nodes(question, signal) {
    if (hasBothEnds(question)) {
      const reply = await call("path", { body: question, signal });
      showPath(reply, question, await startOf(question, reply.edges, signal), walkOn(question));
      offerDownload(null);
    } else {
      const reply = await call("neighbourhood", { body: { ...question, limit: Number(byId("limit").value) }, signal });
      showNeighbourhood(reply, question, walkOn(question));
      offerDownload(question);
    }
  },
  async depths(question, signal) {
    if (hasBothEnds(question)) {
      throw mistake("to", "Depths are counted from one end: leave From or To empty.");
    }
    showDepths(await call("tree", { body: { ...question, limit: MOST_LISTED }, signal }), question);
    offerDownload(question);
  },
  edges: askEdges,
  shortest: (question, signal) => askEdges({ ...question, shortest: true }, signal),
};

const nextQuestion = onlyLatest();

async function ask() {
  const signal = nextQuestion();
  byId("hint").hidden = true;
  byId("answer").ariaBusy = true;
  update(byId("error"));
  byId("question").querySelectorAll("input").forEach((field) => field.removeAttribute("aria-invalid"));
  try {
    await ASKERS[byId("show").value](readQuestion(), signal);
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

byId("show").addEventListener("change", () => byId("hint").hidden && ask());

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.ctrlKey && !event.metaKey && !event.target.matches("input, select")) {
    event.preventDefault();
    byId("path").focus();
  }
});
