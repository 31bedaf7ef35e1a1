// Holds the state of the worker's page. A report fills it once, and a worker again and again.

// What is chosen is the line of an incident or of a key.
const state = { view: null, filter: "", incidents: [], chosen: null, story: null };

const isListInUse = watchUse("incident-list");
const areChartsInUse = watchUse("charts");

function render() {
  const { view, incidents, chosen, filter } = state;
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
    return showFailure(error);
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

byId("filter").oninput = refresh;
toggles("follow", restartList);
toggles("strongest", restartList);
toggles("zoom", redraw);
window.onresize = redraw;

byId("follow").hidden = !isLive;
byId("strongest").hidden = isLive;
if (isLive) {
  keepFresh(refresh);
} else {
  // Without a window, rows were scored against the whole file, and their order says little.
  setPressed("strongest", setting(report.detectors[0].heading, "window") === undefined);
  refresh();
}
