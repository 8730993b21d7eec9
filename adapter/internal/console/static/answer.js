// Shows an answer three ways: in a line, as a drawing, and as a table.

import { byId, html, rovingList, update } from "./dom.js";
import { draw, fit } from "./drawing.js";
import { counted, duration, number } from "./figures.js";
import { forest, otherEnd } from "./forest.js";
import { placeChain, placeTree } from "./layout.js";
import { labelText, nodeText, visible } from "./notation.js";

const MOST_DRAWN = 100;
export const MOST_LISTED = 1000;

const replaceDrawing = rovingList(byId("drawing"));
let redraw = () => {};

// The sidecar lists unknown classes among the labels.
function warningsOf(reply, { path }) {
  const lacking = path.includes("[") ? "No edge or node has the label or class" : "No edge has the label";
  return [
    ...(reply.unknown_nodes ?? []).map((name) => `The graph has no node ${visible(nodeText(name))}.`),
    ...(reply.unknown_labels ?? []).map((label) => `${lacking} ${visible(labelText(label))}.`),
  ];
}

const edgeTable = (edges) => ({
  titles: ["From", "Label", "To"],
  rows: edges.slice(0, MOST_LISTED).map(([from, label, to]) => [nodeText(from), labelText(label), nodeText(to)]),
});

// A node is { name, given, via }, and unless it is a root also { parent, edge }.
function show(reply, question, { verdict, notes, legend = "", table = edgeTable(reply.edges ?? []), nodes = [], further = [], place, onPick }) {
  const cell = (text) => html("td", { class: "name" }, text === null ? "" : visible(text));
  const rows = table.rows.map((row) => html("tr", {}, ...row.map(cell)));
  byId("answer").hidden = false;
  update(byId("verdict"), verdict);
  update(byId("receipt"), `${duration(reply.seconds)} · tier: ${reply.tier}`);
  byId("receipt").title = `Version ${reply.version}`;
  update(byId("notes"), ...[...warningsOf(reply, question), ...notes].map((note) => html("p", { class: "note" }, note)));
  update(byId("legend"), legend);
  byId("legend").hidden = !legend;
  byId("titles").replaceChildren(...table.titles.map((title) => html("th", {}, title)));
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

export function showPath(reply, question, start, onPick) {
  const edges = reply.edges ?? [];
  const nodes = reply.edges ? [{ name: start, given: true }] : [];
  for (const edge of edges.slice(0, MOST_DRAWN)) {
    const parent = nodes.at(-1);
    nodes.push({ name: otherEnd(edge, parent.name), parent, edge, given: nodes.length === edges.length });
  }
  const listed = edges.length > MOST_LISTED ? `, and the first ${number(MOST_LISTED)} listed` : "";
  const notes = edges.length > MOST_DRAWN ? [`Only the first ${MOST_DRAWN} hops are drawn${listed}.`] : [];
  const verdict = reply.edges ? `Reachable in ${counted(edges.length, "hop")}` : "Not reachable";
  show(reply, question, { verdict, notes, nodes, place: placeChain, onPick });
}

const isBackward = (question) => question.from === undefined;

const reaches = (question, count) => `${isBackward(question) ? "Reached from" : "Reaches"} ${count}`;

export function showNeighbourhood(reply, question, onPick) {
  const { nodes, further } = forest(reply.starts, reply.edges);
  const via = new Set(reply.via);
  nodes.forEach((node) => (node.via = via.has(node.name)));
  const notes = reply.truncated ? [`Only the nearest ${nodes.length - via.size} are drawn.`] : [];
  // In a set that is cut, such a node may be one of those further away.
  const legend = reply.truncated ? "Dashed boxes are drawn only because they lie on the way." : "Dashed boxes lie on the way, and are not in the set.";
  const verdict = reaches(question, counted(reply.count, "node"));
  show(reply, question, { verdict, notes, legend: via.size ? legend : "", nodes, further, place: placeTree, onPick });
}

const atLeast = (reply, count) => (reply.truncated ? `more than ${count}` : count);

// A tree is only listed: its rows say neither which way an edge points, nor how the path gets to a previous node.
export function showDepths(reply, question) {
  const rows = reply.nodes.map(([node, depth, previous, label]) =>
    [nodeText(node), number(depth), ...(depth ? [nodeText(previous), labelText(label)] : [null, null])]);
  const notes = reply.truncated ? [`Only the nearest ${number(rows.length)} are listed.`] : [];
  const verdict = reaches(question, atLeast(reply, counted(rows.length, "node")));
  show(reply, question, { verdict, notes, table: { titles: ["Node", "Depth", "Previous", "Label"], rows } });
  byId("text").open = true;
}

// The starts are where the drawing begins, and the ends are marked like them.
export function showSubgraph(reply, question, { starts, ends, mostDrawn }, onPick) {
  const drawn = reply.edges.slice(0, mostDrawn);
  // Edges that point away from the start come first, so that most arrows agree.
  const cost = ({ edge, parent }) => parent.depth + (edge[isBackward(question) ? 2 : 0] === parent.name ? 0 : drawn.length);
  const { nodes, further } = forest(drawn.length ? starts : [], drawn, cost);
  nodes.forEach((node) => (node.given ||= ends.includes(node.name)));
  const listed = reply.truncated ? `, and ${number(reply.edges.length)} listed` : "";
  const notes = drawn.length < reply.edges.length ? [`Only ${drawn.length} of the edges are drawn${listed}.`] : [];
  const verdict = `The ${question.shortest ? "shortest " : ""}paths have ${atLeast(reply, counted(reply.edges.length, "edge"))}`;
  show(reply, question, { verdict, notes, nodes, further, place: placeTree, onPick });
}

addEventListener("resize", () => redraw());
