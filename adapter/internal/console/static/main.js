// Keeps the page up to date with the sidecar, and asks for the token when one is needed.

import { call, hasToken, setToken } from "./api.js";
import { loadLabels, searchNodes } from "./browse.js";
import { byId, update } from "./dom.js";
import { visible } from "./notation.js";
import { showPhase, showStatus } from "./status.js";

const POLL_MILLIS = 2000;
const PATIENCE_MILLIS = 10000;

const main = document.querySelector("main");
let shown = {};
let timer;

function lock() {
  showPhase("Locked", "");
  update(byId("sizes"));
  update(byId("login-error"), hasToken() ? "The sidecar does not accept that token." : "");
  setToken("");
  main.hidden = true;
  byId("login").hidden = false;
  byId("token").focus();
}

async function refresh() {
  const status = await call("status", { signal: AbortSignal.timeout(PATIENCE_MILLIS) });
  if (main.hidden) {
    byId("login").hidden = true;
    main.hidden = false;
    byId("path").focus();
  }
  try {
    if (status.version && status.version !== shown.version) {
      await loadLabels();
      // A search may read every name, so it is not repeated for each change.
      if (!shown.version || status.loads !== shown.loads) {
        searchNodes();
      }
    }
    shown = status;
  } catch (error) {
    update(byId("labels-note"), visible(error.message));
  }
  showStatus(status);
}

async function poll() {
  try {
    if (!document.hidden || main.hidden) {
      await refresh();
    }
  } catch (error) {
    shown = {};
    if (error.status === 401) {
      lock();
      return;
    }
    showPhase(error.status ? "Refused" : "Unreachable", "bad", [error.message]);
  }
  clearTimeout(timer);
  timer = setTimeout(poll, POLL_MILLIS);
}

byId("login").addEventListener("submit", (event) => {
  event.preventDefault();
  const token = byId("token").value.trim();
  byId("token").value = "";
  if (/^[!-~]+$/.test(token)) {
    setToken(token);
    poll();
  } else {
    update(byId("login-error"), "A token holds only printable ASCII, and no space.");
  }
});

poll();
