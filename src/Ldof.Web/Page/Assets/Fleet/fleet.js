// Holds the state of the fleet's page.

const HOUR = 36e5;

// `until` is null for a range that ends now. Until a story `isPinned`, the page follows the first of the list.
const state = {
  view: null, filter: "", range: 24 * HOUR, until: null, listsSent: true, listed: [],
  chosen: null, isPinned: false, story: null, asking: 0,
};

const isListInUse = watchUse("story-list");
const isStoryInUse = watchUse("story");
const areMembersInUse = watchUse("members");

function showTriage({ triage: { title, isActive, waiting }, fleet }) {
  showTitle(title);
  if (waiting) showState("Waiting", "bad", waiting);
  else if (!fleet) showState("Starting", "", "Triage is reading its topics.");
  else showState(isActive ? "Live · the whole fleet" : "Live · standing by", "good");
}

function render() {
  if (!state.view) return;
  const { triage, fleet } = state.view;
  const { incidents, keys, stories, sent } = fleet.census;
  show("figures", `${counted(incidents, "incident")} on ${counted(keys, "key")} · `,
    `${count(stories)} ${stories === 1 ? "story" : "stories"} · ${count(sent)} sent · times in UTC`);
  for (const button of byId("ranges").querySelectorAll("[value]")) {
    button.setAttribute("aria-pressed", button.value * HOUR === state.range);
  }
  byId("later").disabled = state.until === null;
  showStories(state.listed, fleet, state, pin);
  showFleetLanes(fleet, state.chosen, pin);
  showVerdicts(fleet, triage);
  if (state.story) showJudge(state.story.story, triage);
}

async function choose(id) {
  const isNew = id !== state.chosen;
  state.chosen = id;
  render();
  const story = id === null ? null : await ask("story", { id }).catch((error) => error);
  if (id !== state.chosen) return;
  if (story === null || story instanceof Error) {
    // What is being read stays, though triage may be away.
    if (story && !isNew && state.story) return;
    state.story = null;
    return showNoStory(story?.message ?? "A story appears here, with a chart for each of its incidents.");
  }

  // A link may name one of its incidents, or a story that has become part of it.
  const isSame = JSON.stringify(story) === JSON.stringify(state.story) && story.story.end !== null;
  state.chosen = story.story.id;
  state.story = story;
  render();
  if (isNew || !(isSame || areMembersInUse() || byId("members").matches(":has(:focus-visible)"))) {
    showStory(story, state.view);
  }
}

/** A person's choice stays, and is in the address for them to pass on. */
function pin(id) {
  state.isPinned = true;
  history.replaceState(null, "", linkTo(id));
  return choose(id);
}

async function refresh({ isAsked } = {}) {
  const { filter, range, until } = state;
  const asking = ++state.asking;
  let view;
  try {
    view = await ask("view", { filter, range, until: until ?? "" });
  } catch (error) {
    return showFailure(error);
  }
  if (asking !== state.asking) return;
  showTriage(view);
  for (const part of document.querySelectorAll("main > :not(#notice)")) part.hidden ||= !state.view;
  if (!view.fleet) return;

  const isFirst = !state.view;
  const { sent, held } = view.fleet;
  byId("stories").hidden = false;
  state.view = view;
  state.listed = isListInUse() && !isAsked && !isFirst
    ? state.listed.map((old) => [...sent, ...held].find(({ id }) => id === old.id) ?? old)
    : state.listsSent ? sent : held;
  if (isFirst && linkedStory()) return openLink();

  // The story must not change under a pointer that is on its way to a verdict.
  const stays = state.isPinned || (state.story && isStoryInUse());
  await choose(stays ? state.chosen : state.listed[0]?.id ?? null);
}

const linkedStory = () => new URLSearchParams(location.hash.slice(1)).get("story");

/** Shows the story that the address names, and brings the list and the time range to it. */
async function openLink() {
  state.isPinned = true;
  await choose(linkedStory());
  revealStory();
  if (!state.story) return;
  const { start, end, isSent } = state.story.story;
  const [from, to] = state.view.fleet.span;
  const isOutside = (end ?? Infinity) < from || (state.until !== null && start > to);
  await change({ listsSent: isSent, ...isOutside && { until: untilOf(start + state.range / 2) } });
}

const untilOf = (at) => (at < state.view.fleet.now ? Math.max(0, Math.round(at)) : null);

function change(changes) {
  Object.assign(state, changes);
  byId("story-list").scrollTop = 0;
  return refresh({ isAsked: true });
}

function listAnew(changes) {
  history.replaceState(null, "", location.pathname);
  change({ ...changes, isPinned: false });
}

const step = (halves) => change({ until: untilOf(state.view.fleet.span[1] + (halves * state.range) / 2) });

byId("sent").onclick = () => listAnew({ listsSent: true });
byId("held").onclick = () => listAnew({ listsSent: false });
byId("filter").oninput = () => listAnew({ filter: byId("filter").value.trim() });
byId("earlier").onclick = () => step(-1);
byId("later").onclick = () => step(+1);
byId("ranges").onclick = ({ target }) => target.value && change({ range: target.value * HOUR, until: null });
document.querySelector("main").onclick = ({ target: { dataset: { id, kind } } }) => {
  if (!kind) return;
  state.isPinned = true;
  judge(id, kind, render);
};
window.onhashchange = () => {
  takeLinkedToken();
  if (state.view && linkedStory()) openLink();
  else refresh();
};
window.onresize = () => {
  render();
  if (state.story) showStory(state.story, state.view);
};

// Triage decides every ten seconds, and each answer is a pass over all that it remembers.
keepFresh(refresh, 2 * REFRESH_MILLISECONDS);
