// Shows the reply of /v1/status.

import { byId, html, update } from "./dom.js";
import { bytes, counted, duration, number } from "./figures.js";
import { joinPath, labelText, pathText, visible } from "./notation.js";

const MOST_VIEWS = 5;

const PROBLEMS = {
  error: "Error",
  sync_error: "Sync",
  reload_error: "Reload",
  source_changed: "Source",
  state_error: "State",
  memory_shortage: "Memory",
};

export function showPhase(text, mood, problems = []) {
  update(byId("phase"), text);
  byId("phase").className = mood;
  update(byId("problems"), ...problems.map((problem) => html("p", { class: "problem" }, visible(problem))));
}

const row = (term, value) => html("div", {}, html("dt", {}, term), html("dd", {}, value));

function bars(values, format) {
  const total = Object.values(values).reduce((a, b) => a + b, 0);
  return Object.entries(values).map(([term, value]) => {
    const bar = html("dd", { class: "bar", "aria-hidden": true });
    bar.style.setProperty("--share", `${(100 * value) / (total || 1)}%`);
    const line = row(term, format(value));
    line.append(bar);
    return line;
  });
}

function viewRow(view) {
  const steps = [...(view.forward ?? []).map(labelText), ...(view.backward ?? []).map((label) => `^${labelText(label)}`)];
  const path = visible(view.path ? pathText(view.path) : joinPath({ steps, repeat: "*" }));
  return html("div", {}, html("dt", { class: "name", title: path }, path), html("dd", {}, bytes(view.bytes)));
}

function showMemory(status) {
  const largest = (status.views ?? []).toSorted((a, b) => b.bytes - a.bytes).slice(0, MOST_VIEWS);
  const parts = {
    Graph: status.graph_bytes,
    Names: status.name_bytes,
    [`Landmarks (${number(status.landmarks)})`]: status.landmark_bytes,
    [`Views (${number(status.view_count)})`]: status.view_bytes,
  };
  update(byId("memory"), ...bars(parts, bytes), ...largest.map(viewRow));
  const use = `Indexes use ${bytes(status.landmark_bytes + status.view_bytes)} of ${bytes(status.memory_bytes)}.`;
  const limit = status.memory_limit_bytes ? ` The process uses ${bytes(status.memory_used_bytes)} of ${bytes(status.memory_limit_bytes)}.` : "";
  update(byId("budget"), use, limit, status.stopped ? ` Building stopped: ${status.stopped}.` : "");
}

function stageRows({ stage, stage_done: done = 0, stage_total: total }) {
  if (!stage) return [];
  const advance = total ? `, ${number(done)} of ${number(total)}` : done ? `, ${number(done)}` : "";
  return [row("Working on", visible(stage) + advance)];
}

function showFacts(status) {
  const age = duration(status.age_seconds);
  update(
    byId("status"),
    ...stageRows(status),
    status.following ? row("Sync lag", age) : row("Loaded", `${age} ago`),
    row("Changes", status.following ? "followed" : status.writable ? "accepted" : "read-only"),
    ...(status.accepted_changes ? [row("Differs from the source by", counted(status.accepted_changes, "edge"))] : []),
    row("Not yet indexed", counted(status.overlay_edges, "edge")),
    ...(status.snapshot ? [row("Snapshot", visible(status.snapshot))] : []),
    row("Index", status.index),
    row("Load time", duration(status.load_seconds)),
    row("Build time", status.phase === "indexing" ? "running" : duration(status.build_seconds)),
    row("Version", html("span", { class: "name" }, status.version)),
  );
}

export function showStatus(status) {
  const problems = Object.entries(PROBLEMS).flatMap(([field, title]) => (status[field] ? `${title}: ${status[field]}` : []));
  const phase = status.phase[0].toUpperCase() + status.phase.slice(1);
  if (!status.version) {
    showPhase(phase, status.phase === "failed" ? "bad" : "", problems);
    ["sizes", "memory", "budget", "tiers"].forEach((id) => update(byId(id)));
    update(byId("status"), ...stageRows(status));
    return;
  }
  showPhase(status.ready ? phase : "Behind", status.ready ? "good" : "bad", problems);
  update(byId("sizes"), [counted(status.nodes, "node"), counted(status.edges, "edge"), counted(status.labels, "label")].join(" · "));
  showFacts(status);
  showMemory(status);
  const { view, landmarks, search } = status.answered;
  update(byId("tiers"), ...bars({ Views: view, Landmarks: landmarks, Search: search }, number));
}
