// Gives each node a caption, a width and a centre, and the axis along which its edge arrives.

import { brief, labelText, nodeText } from "./notation.js";

export const HEIGHT = 28;
export const MARGIN = 18;
const LEVEL = 76;
const ROW = 38;
const GAP = 20;
const ARROW_ROOM = 40;
const MOST_LETTERS = 24;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.documentElement).getPropertyValue("--mono")}`;
const widthOf = (text) => Math.ceil(ruler.measureText(text).width);
const widest = (items, width) => Math.max(0, ...items.map(width));

function measure(nodes) {
  for (const node of nodes) {
    node.caption = brief(nodeText(node.name), MOST_LETTERS);
    node.width = widthOf(node.caption) + 20;
    node.label = node.edge ? brief(labelText(node.edge[1]), MOST_LETTERS) : "";
    node.labelWidth = widthOf(node.label);
  }
}

// Places a path in rows of as many nodes as fit, alternately left to right and right to left.
export function placeChain(nodes, room) {
  measure(nodes);
  const box = widest(nodes, (node) => node.width);
  const pitch = box + widest(nodes, (node) => node.labelWidth) + ARROW_ROOM;
  const columns = 1 + Math.max(0, Math.floor((room - 2 * MARGIN - box) / pitch));
  nodes.forEach((node, i) => {
    const [row, column] = [Math.floor(i / columns), i % columns];
    Object.assign(node, { x: pitch * (row % 2 ? columns - 1 - column : column), y: row * LEVEL, axis: column ? "x" : "y" });
  });
}

// Gives each node a span wide enough for its children's spans, and returns the total.
// Parents come before their children.
function spread(nodes, sizeOf) {
  const top = { span: 0, next: 0 };
  nodes.forEach((node) => (node.span = 0));
  for (const node of nodes.toReversed()) {
    node.inner = node.span;
    node.span = Math.max(node.span, sizeOf(node));
    (node.parent ?? top).span += node.span;
  }
  for (const node of nodes) {
    const parent = node.parent ?? top;
    node.middle = parent.next + node.span / 2;
    node.next = node.middle - node.inner / 2;
    parent.next += node.span;
  }
  return top.span;
}

// Places a tree from top to bottom if it fits the width. Otherwise it goes from left to right, with siblings stacked.
export function placeTree(nodes, room) {
  measure(nodes);
  const levels = [];
  for (const node of nodes) {
    node.depth = node.parent ? node.parent.depth + 1 : 0;
    (levels[node.depth] ??= []).push(node);
  }
  const breadth = spread(nodes, (node) => Math.max(node.width, node.labelWidth) + GAP);
  const columns = levels.map((level) => ({
    lead: widest(level, (node) => node.labelWidth) + 1.5 * ARROW_ROOM,
    box: widest(level, (node) => node.width),
  }));
  if (breadth <= Math.max(room - 2 * MARGIN, columns.reduce((sum, { lead, box }) => sum + lead + box, 0))) {
    nodes.forEach((node) => Object.assign(node, { x: node.middle, y: node.depth * LEVEL, axis: "y" }));
    return;
  }
  spread(nodes, () => ROW);
  let left = 0;
  levels.forEach((level, depth) => {
    left += columns[depth].lead;
    level.forEach((node) => Object.assign(node, { x: left + node.width / 2, y: node.middle - node.span / 2, axis: "x" }));
    left += columns[depth].box;
  });
}
