// Saves a set in the format "spreadsheet" of /sparql. That route itself takes neither a Neo4j graph nor a hop bound.

import { call } from "./api.js";
import { html } from "./dom.js";
import { nodeValue } from "./notation.js";

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const FORMULA = /^[\p{Z}\p{Cc}\p{Cf}]*[=+\-@＝＋－＠\t\r\n]/u;
const KEEP_MILLIS = 60000;

const cell = (text) => (NUMBER.test(text) ? text : `"${FORMULA.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`);

export async function downloadSet(question) {
  const { nodes } = await call("reach", { body: question });
  const rows = nodes.map((name) => `${cell(nodeValue(name))}\r\n`).join("");
  const href = URL.createObjectURL(new Blob(["\uFEFFnode\r\n", rows], { type: "text/csv" }));
  html("a", { href, download: "nodes.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLIS);
}
