// Shows an answer three ways: in a line, as a drawing, and as a table of its edges.

import { byId, html, rovingList, update } from "./dom.js";
import { draw, fit } from "./drawing.js";
import { counted, duration, number } from "./figures.js";
import { placeChain, placeTree } from "./layout.js";
import { labelText, nodeText, visible } from "./notation.js";

const MOST_DRAWN = 100;
const MOST_LISTED = 1000;

const replaceDrawing = rovingList(byId("drawing"));
let redraw = () => {};

function warningsOf(reply) {
  return [
    ...(reply.unknown_nodes ?? []).map((name) => `The graph has no node ${visible(nodeText(name))}.`),
    ...(reply.unknown_labels ?? []).map((label) => `No edge has the label ${visible(labelText(label))}.`),
  ];
}

// A node is { name, given }, and unless it is a root also { parent, edge }.
function show(reply, { verdict, notes, nodes, further, place, onPick }) {
  const cell = (text) => html("td", { class: "name" }, visible(text));
  const rows = (reply.edges ?? []).slice(0, MOST_LISTED).map(([from, label, to]) =>
    html("tr", {}, cell(nodeText(from)), cell(labelText(label)), cell(nodeText(to))));
  byId("answer").hidden = false;
  update(byId("verdict"), verdict);
  update(byId("receipt"), `${duration(reply.seconds)} · tier: ${reply.tier}`);
  byId("receipt").title = `Version ${reply.version}`;
  update(byId("notes"), ...[...warningsOf(reply), ...notes].map((note) => html("p", { class: "note" }, note)));
  byId("edges").replaceChildren(...rows);
  byId("text").hidden = rows.length === 0;
  byId("drawing").hidden = nodes.length === 0;
  redraw = () => {
    if (byId("drawing").offsetWidth > 0) {
      place(nodes, byId("drawing").offsetWidth);
      const drawing = draw(nodes, further, onPick);
      replaceDrawing(drawing);
      fit(drawing);
    }
  };
  redraw();
}

const otherEnd = ([from, , to], name) => (from === name ? to : from);

export function showPath(reply, start, onPick) {
  const edges = reply.edges ?? [];
  const nodes = reply.edges ? [{ name: start, given: true }] : [];
  for (const edge of edges.slice(0, MOST_DRAWN)) {
    const parent = nodes.at(-1);
    nodes.push({ name: otherEnd(edge, parent.name), parent, edge, given: nodes.length === edges.length });
  }
  const listed = edges.length > MOST_LISTED ? `, and the first ${number(MOST_LISTED)} listed` : "";
  const notes = edges.length > MOST_DRAWN ? [`Only the first ${MOST_DRAWN} hops are drawn${listed}.`] : [];
  const verdict = reply.edges ? `Reachable in ${counted(edges.length, "hop")}` : "Not reachable";
  show(reply, { verdict, notes, nodes, further: [], place: placeChain, onPick });
}

export function showNeighbourhood(reply, backward, onPick) {
  const roots = reply.starts.length;
  const nodes = new Map();
  reply.nodes.forEach((name, i) => {
    const edge = reply.edges[i - roots];
    nodes.set(name, { name, given: !edge, edge, parent: edge && nodes.get(otherEnd(edge, name)) });
  });
  const further = reply.edges.slice(nodes.size - roots).map((edge) => ({ edge, from: nodes.get(edge[0]), to: nodes.get(edge[2]) }));
  const notes = reply.truncated ? [`Only the nearest ${nodes.size} are drawn.`] : [];
  const verdict = `${backward ? "Reached from" : "Reaches"} ${counted(reply.count, "node")}`;
  show(reply, { verdict, notes, nodes: [...nodes.values()], further, place: placeTree, onPick });
}

addEventListener("resize", () => redraw());
