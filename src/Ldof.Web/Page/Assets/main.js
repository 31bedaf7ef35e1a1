// Holds the page's state, and fills it from the report's own data or by asking the worker every second.

// A report has a view of each detector.
const report = JSON.parse(byId("report").textContent);
const state = { view: report?.[0], detector: "", alerts: [], chosen: null, filter: "", explained: [] };

// A link can carry the token as #token=..., which a browser sends to no server.
const linkedToken = /^#token=(.+)/.exec(location.hash)?.[1];
if (!report && linkedToken) {
  rememberToken(linkedToken.replace(/%[0-7][0-9a-f]/gi, (escape) => decodeURIComponent(escape)));
  history.replaceState(null, "", location.pathname);
}

function rememberToken(token) {
  // A header cannot carry other characters, and no token has them.
  sessionStorage.setItem("token", token.trim().replace(/[^ -~]/g, "?"));
}

function ask(path) {
  const token = sessionStorage.getItem("token");
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  return fetch(path, { headers, signal: AbortSignal.timeout(5000) });
}

function render() {
  const { view, alerts, chosen, filter } = state;
  byId("unlock").hidden = true;
  document.querySelector("main").hidden = false;
  showOverview(view);
  showDetectors(view, switchTo);
  showAlerts(alerts, chosen, !report, pin);
  show("alerts-hint", alertsHint(view, alerts.length, filter));
  showTimeline({ ...view, alerts }, chosen, pin);
}

async function askForDetail(alert) {
  try {
    const detail = await (await ask(`page/alert?number=${alert.number}&detector=${state.detector}`)).json();

    // A restarted worker numbers its alerts afresh.
    return detail.id === alert.id ? detail : null;
  } catch {
    return null;
  }
}

async function choose(alert) {
  state.chosen = alert;
  render();
  const detail = alert && (report ? state.view.details[alert.number] : await askForDetail(alert));
  if (state.chosen !== alert) return;
  state.explained = [alert, detail, state.view.heading];
  showDetail(...state.explained);
}

/** A person's choice holds the list still, so that it does not run away while they read. */
function pin(alert) {
  setPressed("follow", false);
  choose(alert);
}

function switchTo(detector) {
  Object.assign(state, { detector, chosen: null });
  if (report) state.view = report.find(({ heading }) => heading.detector === detector);
  setPressed("follow", true);
  refresh();
}

function isHeld(filter) {
  // Rows must not move from under a pointer that is about to click one.
  const isAiming = matchMedia("(hover: hover)").matches && byId("alert-list").matches(":hover");
  return filter === state.filter && (isAiming || !isPressed("follow"));
}

function list(alerts, filter) {
  Object.assign(state, { alerts, filter });
  const first = alerts.find((alert) => alert.pictured) ?? alerts[0] ?? null;
  if (first && first.number === state.chosen?.number && first.place === state.chosen.place) render();
  else choose(first);
}

async function refresh() {
  const filter = byId("filter").value.trim();
  if (report) {
    const matches = ({ key }) => (key ?? "").toLowerCase().includes(filter.toLowerCase());
    return list(state.view.alerts.filter(matches), filter);
  }

  const wasHeld = isHeld(filter);
  const { detector } = state;
  let view;
  try {
    const response = await ask(`page/view?${wasHeld ? "held" : new URLSearchParams({ key: filter })}&detector=${detector}`);
    if (response.status === 401) return askForToken();
    view = await response.json();
  } catch {
    return showState("Offline", "bad", "The worker does not answer. This is what it showed last.");
  }
  if (filter !== byId("filter").value.trim() || detector !== state.detector) return;
  state.view = view;
  if (wasHeld || isHeld(filter)) render();
  else list(view.alerts, filter);
}

function askForToken() {
  if (!byId("unlock").hidden && !sessionStorage.getItem("token")) return;
  show("unlock-hint", sessionStorage.getItem("token")
    ? "That is not this worker's token."
    : "This page shows your data. Enter the worker's --http-token.");
  sessionStorage.removeItem("token");
  document.querySelector("main").hidden = true;
  byId("unlock").hidden = false;
  byId("token").focus();
}

async function keepFresh() {
  try {
    if (!document.hidden || !state.view) await refresh();
  } finally {
    setTimeout(keepFresh, 1000);
  }
}

byId("unlock").onsubmit = (event) => {
  event.preventDefault();
  rememberToken(byId("token").value);
  byId("token").value = "";
  refresh();
};
byId("filter").oninput = refresh;
byId("follow").onclick = () => {
  setPressed("follow", !isPressed("follow"));
  byId("alert-list").scrollTop = 0;
  refresh();
};
byId("zoom").onclick = () => {
  setPressed("zoom", !isPressed("zoom"));
  showDetail(...state.explained);
};
window.onresize = () => {
  if (!state.view || !byId("unlock").hidden) return;
  showTimeline({ ...state.view, alerts: state.alerts }, state.chosen, pin);
  showDetail(...state.explained);
};

document.body.classList.toggle("live", !report);
byId("follow").hidden = Boolean(report);
byId("filter").hidden = Boolean(report?.every(({ alerts }) => alerts.every(({ key }) => key === null)));
show("alerts-title", report ? "Alerts, strongest first" : "Recent alerts");
if (report) refresh();
else keepFresh();
