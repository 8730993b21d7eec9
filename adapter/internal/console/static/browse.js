// The lists of labels and nodes, from which a question is put together.

import { call, onlyLatest } from "./api.js";
import { byId, html, rovingList, update } from "./dom.js";
import { number } from "./figures.js";
import { brief, labelText, learn, nodeText, searchText, visible } from "./notation.js";
import { pathSteps, setEnd, toggleStep } from "./question.js";

const MOST_LABELS = 200;
const FILTER_FROM = 10;
const MOST_NODES = 30;
const TYPING_MILLIS = 150;

let labels = [];
const replaceLabels = rovingList(byId("labels"));
const replaceNodes = rovingList(byId("nodes"));

function showLabels() {
  const wanted = byId("label-filter").value.toLowerCase();
  const matches = labels.filter(({ label, text }) => `${text} ${label}`.toLowerCase().includes(wanted));
  const steps = new Set(pathSteps());
  const item = ({ label, text, edges }) =>
    html("li", {},
      html("button", { "data-key": label, "aria-pressed": steps.has(text), title: visible(label), onclick: () => toggleStep(text) },
        html("span", { class: "name" }, brief(text, 24)),
        html("span", { class: "quiet" }, number(edges))));
  replaceLabels(...matches.slice(0, MOST_LABELS).map(item));
  const note = matches.length > MOST_LABELS ? `The first ${MOST_LABELS} of ${number(matches.length)}.` : "";
  update(byId("labels-note"), matches.length ? note : "No labels.");
}

export async function loadLabels() {
  const reply = await call("labels");
  learn(reply);
  labels = reply.labels.map((entry) => ({ ...entry, text: labelText(entry.label) }));
  byId("label-filter").hidden = labels.length < FILTER_FROM && !byId("label-filter").value;
  showLabels();
}

function nodeItem(name) {
  const text = nodeText(name);
  const button = (end) =>
    html("button", { "data-key": `${end} ${name}`, "aria-label": `${end} ${visible(text)}`, onclick: () => setEnd(end, text) }, end);
  return html("li", {}, html("span", { class: "name", title: visible(name) }, brief(text, 21)), button("from"), button("to"));
}

const nextSearch = onlyLatest();

export async function searchNodes() {
  const signal = nextSearch();
  const query = new URLSearchParams({ q: searchText(byId("search").value), limit: MOST_NODES });
  try {
    const { nodes, truncated } = await call(`nodes?${query}`, { signal });
    replaceNodes(...nodes.map(nodeItem));
    update(byId("nodes-note"), truncated ? `The first ${MOST_NODES} that match.` : nodes.length ? "" : "No node matches.");
  } catch (error) {
    if (!signal.aborted) {
      replaceNodes();
      update(byId("nodes-note"), visible(error.message));
    }
  }
}

let typing;
byId("search").addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(searchNodes, TYPING_MILLIS);
});
byId("label-filter").addEventListener("input", showLabels);
byId("path").addEventListener("input", showLabels);
