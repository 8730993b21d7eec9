// Turns the graph's names into text that a question may use, and that can be displayed.

let isRDF = true;
let prefixes = [];

// Takes the reply of /v1/labels.
export function learn(reply) {
  isRDF = Boolean(reply.prefixes);
  prefixes = Object.entries(reply.prefixes ?? {}).sort(([, a], [, b]) => b.length - a.length);
}

export function nodeText(name) {
  for (const [prefix, namespace] of prefixes) {
    const local = name.slice(namespace.length + 1, -1);
    if (name === `<${namespace}${local}>` && /^\w[\w-]*$/.test(local)) {
      return `${prefix}:${local}`;
    }
  }
  return name;
}

export function labelText(label) {
  if (isRDF) {
    return nodeText(label);
  }
  return /^[A-Za-z_]\w*$/.test(label) ? label : `\`${label.replaceAll("`", "``")}\``;
}

// Returns what SPARQL's CSV has for a node: an IRI without brackets, or a literal's text. N-Triples escapes as JSON does.
export function nodeValue(name) {
  const text = isRDF && (/^<([^<].*|)>$/s.exec(name) ?? /^"(.*)"/s.exec(name));
  return text ? JSON.parse(`"${text[1]}"`) : name;
}

// The search looks in whole IRIs, so it must be given what a prefix stands for.
export function searchText(text) {
  const [prefix, namespace] = prefixes.find(([prefix]) => text.startsWith(`${prefix}:`)) ?? [];
  return namespace && !text.includes("//") ? namespace + text.slice(prefix.length + 1) : text;
}

const STEP = /\^?(?:<[^>]*>|:?`(?:[^`]|``)*`|[^\s|()*+?^!/`<[\]{}]+)/g;

// Reads a path such as (a|^b)*. Any other has no steps, and is not simple.
export function splitPath(path) {
  const shape = /^\(?(?:s(?:\|s)*)\)?([*+?]?)$/.exec(path.replace(STEP, "s").replace(/\s/g, ""));
  return shape ? { steps: path.match(STEP), repeat: shape[1], simple: true } : { steps: [], repeat: "*", simple: !path.trim() };
}

export function joinPath({ steps, repeat }) {
  return steps.length > 1 ? `(${steps.join("|")})${repeat}` : steps.map((step) => step + repeat).join("");
}

// Returns the step with the slashes that it needs between two parts of a path.
export const stepBetween = (before, step, after) => `${/(^|[/|(^!])\s*$/.test(before) ? "" : "/"}${step}${/^\s*($|[/|)*+?{])/.test(after) ? "" : "/"}`;

// Shortens the IRIs in a path that the sidecar has written.
export const pathText = (path) => (isRDF ? path.replace(/<[^<>]*>/g, nodeText) : path);

// Escapes line breaks, invisible characters and bidirectional controls as ‹U+XXXX›,
// and also any "‹" that could be mistaken for the start of such an escape.
export function visible(text) {
  const spell = (c) => `‹U+${c.codePointAt(0).toString(16).toUpperCase().padStart(4, "0")}›`;
  return text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}\u200B\uFEFF]|‹(?=U\+|empty)/gu, spell) || "‹empty›";
}

// Shortens a long name but keeps its end, which is where IRIs and element ids differ.
export function brief(text, most) {
  const letters = [...visible(text)];
  if (letters.length <= most) {
    return letters.join("");
  }
  const head = isRDF && text.startsWith("<") ? 1 : Math.floor(most / 2);
  const tail = letters.slice(head + 1 - most).join("");
  return `${letters.slice(0, head).join("")}…${head === 1 ? tail.replace(/^[^/#]*(?=[/#].{2})/, "") : tail}`;
}

// Undoes the escapes of visible. A text field needs them, since it cannot hold a line break.
export function exact(text) {
  return text === "‹empty›" ? "" : text.replace(/‹U\+([0-9A-F]{4})›/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
}
