// Holds the page's state. A report fills it once, and a worker again and again.

// What is chosen is the line of an incident or of a key.
const state = { view: null, filter: "", incidents: [], chosen: null, story: null };

const REFRESH_MILLISECONDS = 2000;
const HOLD_MILLISECONDS = 5000;

/** Tells whether someone has just used the element. It then holds still, so that nothing moves from under them. */
function watchUse(id) {
  let usedAt = -Infinity;
  for (const type of ["pointermove", "keydown"]) byId(id).addEventListener(type, () => (usedAt = performance.now()));
  byId(id).addEventListener("pointerleave", () => (usedAt = -Infinity));
  return () => source.isLive && performance.now() - usedAt < HOLD_MILLISECONDS;
}

const isListInUse = watchUse("incident-list");
const areChartsInUse = watchUse("charts");

function render() {
  const { view, incidents, chosen, filter } = state;
  byId("unlock").hidden = true;
  document.querySelector("main").hidden = false;
  showOverview(view);
  showIncidents(incidents, view, chosen, pin);
  showIncidentCounts(incidents, view, filter);
  showKeys(view, chosen, filter, pin);
  showTimeline(incidents, view, chosen, pin);
}

async function choose(line) {
  const isNew = !isSame(line, state.chosen);
  state.chosen = line;
  render();
  if (!line) {
    state.story = null;
    return showNoStory("An incident's story, or a key's history, appears here.");
  }

  const story = await source.story(line);
  if (!isSame(line, state.chosen)) return;

  // What is being read stays, though the worker may have let go of it.
  const isInUse = areChartsInUse() || byId("charts").matches(":has(:focus-visible)");
  if (!isNew && state.story && (!story || isInUse)) return;
  state.story = story;
  if (story) showStory(story, state.view);
  else showNoStory("The worker no longer holds this. The alert topic has every message.");
}

/** A person's choice stays until they follow again. */
function pin(line) {
  setPressed("follow", false);
  return choose(line);
}

async function refresh() {
  const filter = byId("filter").value.trim();
  let view;
  try {
    view = await source.view(filter);
  } catch (error) {
    if (error instanceof NeedsToken) return askForToken();
    return showState("Offline", "bad", "The worker does not answer. This is what it showed last.");
  }
  if (filter !== byId("filter").value.trim()) return;

  const isNewFilter = filter !== state.filter;
  state.incidents = isListInUse() && !isNewFilter
    ? state.incidents.map((old) => view.incidents.find((incident) => isSame(incident, old)) ?? old)
    : inOrder(view.incidents, isPressed("strongest"));
  state.view = view;
  state.filter = filter;
  const follows = isNewFilter || !state.chosen || isPressed("follow");
  await choose(follows ? state.incidents[0] ?? view.keys[0] ?? null : state.chosen);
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
    setTimeout(keepFresh, REFRESH_MILLISECONDS);
  }
}

function redraw() {
  if (!state.view || !byId("unlock").hidden) return;
  showTimeline(state.incidents, state.view, state.chosen, pin);
  if (state.story) showStory(state.story, state.view);
}

function toggles(id, then) {
  byId(id).onclick = () => {
    setPressed(id, !isPressed(id));
    then();
  };
}

function restartList() {
  byId("incident-list").scrollTop = 0;
  refresh();
}

byId("unlock").onsubmit = (event) => {
  event.preventDefault();
  rememberToken(byId("token").value);
  byId("token").value = "";
  refresh();
};
byId("filter").oninput = refresh;
toggles("follow", restartList);
toggles("strongest", restartList);
toggles("zoom", redraw);
window.onresize = redraw;

byId("follow").hidden = !source.isLive;
byId("strongest").hidden = source.isLive;
if (source.isLive) {
  keepFresh();
} else {
  // Without a window, rows were scored against the whole file, and their order says little.
  setPressed("strongest", setting(report.detectors[0].heading, "window") === undefined);
  refresh();
}
