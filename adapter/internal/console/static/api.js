// The sidecar's HTTP API. Paths are relative, so a proxy may serve the page under a prefix.

const TOKEN = "lcr-token";

// A browser may be set to refuse storage. The token then lasts as long as the page.
function stored(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

let token = stored((storage) => storage.getItem(TOKEN));

export const hasToken = () => Boolean(token);

export function setToken(value) {
  token = value;
  stored((storage) => storage.setItem(TOKEN, value));
}

// The HTTP status is 0 if the sidecar did not answer.
const failure = (status, message) => Object.assign(new Error(message), { status });

// Rejects with the sidecar's error message. An aborted call rejects too: the caller checks its signal.
export async function call(route, { body, signal } = {}) {
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  const sending = body && { method: "POST", body: JSON.stringify(body) };
  if (sending) {
    headers["Content-Type"] = "application/json";
  }
  const response = await fetch(`v1/${route}`, { ...sending, headers, signal }).catch(() => {
    throw failure(0, "The sidecar does not answer.");
  });
  const reply = await response.json().catch(() => null);
  if (!response.ok || !reply) {
    throw failure(response.status, reply?.error ?? `The reply cannot be read (HTTP ${response.status}).`);
  }
  return reply;
}

// Returns a function that gives a new signal, and aborts the one that it gave before.
export function onlyLatest() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
