// Draws placed nodes and their edges as SVG.

import { svg } from "./dom.js";
import { HEIGHT, MARGIN } from "./layout.js";
import { labelText, nodeText, visible } from "./notation.js";

const BEND = 0.15;
const SMALLEST = 0.75;

const edgeTitle = ([from, label, to]) => svg("title", {}, visible(`${nodeText(from)} ${labelText(label)} ${nodeText(to)}`));

// An edge curves away from the parent, and runs straight where its label is.
function route({ parent, x, y, width, labelWidth, axis }) {
  if (axis === "y") {
    const [top, bottom] = [parent.y + HEIGHT / 2, y - HEIGHT / 2];
    return { d: `M${parent.x} ${top}C${parent.x} ${top + 16} ${x} ${top} ${x} ${top + 20}V${bottom}`, at: { x, y: bottom - 22 } };
  }
  const side = Math.sign(x - parent.x);
  const [start, end] = [parent.x + (side * parent.width) / 2, x - (side * width) / 2];
  const straight = end - side * (labelWidth + 20);
  const turn = (start + straight) / 2;
  const labelX = y === parent.y ? (start + end) / 2 : (straight + end) / 2;
  return { d: `M${start} ${parent.y}C${turn} ${parent.y} ${turn} ${y} ${straight} ${y}H${end}`, at: { x: labelX, y: y - 11 } };
}

function treeEdge(node) {
  const marker = node.edge[0] === node.parent.name ? "marker-end" : "marker-start";
  return svg("g", { class: "edge" }, edgeTitle(node.edge), svg("path", { d: route(node).d, [marker]: "url(#arrow)" }));
}

const treeLabel = (node) => svg("text", { class: "label", "text-anchor": "middle", ...route(node).at }, node.label);

// Returns where the line from a node's centre to a point leaves its box.
function border(node, x, y) {
  const share = Math.min(node.width / 2 / Math.abs(x - node.x), HEIGHT / 2 / Math.abs(y - node.y));
  return `${node.x + share * (x - node.x)} ${node.y + share * (y - node.y)}`;
}

// Draws an edge that is not in the tree. It is curved, so that it hides neither a tree edge nor the reverse edge.
function furtherEdge({ edge, from, to }) {
  let d = `M${from.x + from.width / 2} ${from.y - 6}c20 -12 20 24 0 12`;
  if (from !== to) {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const bend = Math.max(BEND, 40 / Math.hypot(dx, dy));
    const [x, y] = [from.x + dx / 2 + dy * bend, from.y + dy / 2 - dx * bend];
    d = `M${border(from, x, y)}Q${x} ${y} ${border(to, x, y)}`;
  }
  return svg("g", { class: "edge further" }, edgeTitle(edge), svg("path", { d, "marker-end": "url(#arrow)" }));
}

function box({ name, caption, given, via, x, y, width }, onPick) {
  const pick = () => onPick(nodeText(name));
  const onkeydown = (event) => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      pick();
    }
  };
  return svg("g", { class: given ? "node given" : via ? "node via" : "node", role: "button", "data-key": name, onclick: pick, onkeydown },
    svg("title", {}, visible(name), via ? " (on the way)" : ""),
    svg("rect", { x: x - width / 2, y: y - HEIGHT / 2, width, height: HEIGHT, rx: 7 }),
    svg("text", { x, y }, caption));
}

// Sizes a drawing that is on the page. If it is too wide it shrinks, down to a legible minimum, and then scrolls.
export function fit(drawing) {
  const box = drawing.getBBox();
  const [width, height] = [box.width + 2 * MARGIN, box.height + 2 * MARGIN];
  drawing.setAttribute("viewBox", `${box.x - MARGIN} ${box.y - MARGIN} ${width} ${height}`);
  drawing.style.width = `clamp(${SMALLEST * width}px, 100%, ${width}px)`;
  const [frame, start] = [drawing.parentElement, drawing.querySelector(".node").getBoundingClientRect()];
  frame.scrollTo(frame.scrollLeft + start.x + start.width / 2 - frame.getBoundingClientRect().x - frame.clientWidth / 2, 0);
}

export function draw(nodes, further, onPick) {
  const children = nodes.filter((node) => node.parent);
  const arrow = svg("marker", { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto-start-reverse" },
    svg("path", { d: "M0 0L8 4L0 8z" }));
  return svg("svg", { role: "group", "aria-label": "The answer as a drawing. Its edges follow as text." },
    arrow,
    svg("g", { "aria-hidden": true }, ...further.map(furtherEdge), ...children.map(treeEdge), ...children.map(treeLabel)),
    ...nodes.map((node) => box(node, onPick)));
}
