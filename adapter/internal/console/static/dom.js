// Builds the page from elements and text nodes. No string is ever parsed as markup.

export const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) {
      element.addEventListener(name.slice(2), value);
    } else {
      element.setAttribute(name, value);
    }
  }
  element.append(...children);
  return element;
}

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Replaces an element's content only if its text changes. That keeps the user's selection,
// and a screen reader does not read the same text again.
export function update(element, ...children) {
  const next = html("div", {}, ...children);
  if (next.textContent !== element.textContent) {
    element.replaceChildren(...next.childNodes);
  }
}

const MOVES = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, Home: -Infinity, End: Infinity };

// Makes the [data-key] items of a container a single tab stop. The arrow keys move between them.
// Returns a function that replaces its content, and keeps the focus on the same key.
export function rovingList(container) {
  const items = () => [...container.querySelectorAll("[data-key]")];
  const stopAt = (chosen) => items().forEach((item) => (item.tabIndex = item === chosen ? 0 : -1));
  container.addEventListener("focusin", ({ target }) => target.matches("[data-key]") && stopAt(target));
  container.addEventListener("keydown", (event) => {
    const all = items();
    if (event.key in MOVES && !event.altKey && all.includes(event.target)) {
      event.preventDefault();
      all[Math.max(0, Math.min(all.length - 1, all.indexOf(event.target) + MOVES[event.key]))].focus();
    }
  });
  return (...children) => {
    const key = container.contains(document.activeElement) && document.activeElement.dataset.key;
    container.replaceChildren(...children);
    const focused = items().find((item) => item.dataset.key === key);
    stopAt(focused ?? items()[0]);
    focused?.focus();
  };
}
