// The fleet's stories: as a list, in lanes, and in words.

const linkTo = (id) => `#story=${encodeURIComponent(id)}`;

const moodOf = ({ isCritical }) => (isCritical ? "critical" : "warning");

const note = (text) => html("span", { class: "tag note" }, text);

/** A summary without what it goes on to say of the likeliest origin. */
const headlineOf = ({ summary, count }) => visible(count > 1 ? summary.split(". First: ")[0] : summary);

const HOLDS = { budget: "by the budget", verdict: "by a verdict", earlier: "as from earlier" };

function fateOf({ isSent, hold, end }, { pagesPerDay, isActive }) {
  if (isSent) return "";
  return {
    budget: `Held back: it is not among the ${number(pagesPerDay)} a day strongest of the last week.`
      + (end === null ? " It is sent if it grows." : ""),
    verdict: "Held back: each of its incidents is like one that was called fine.",
    earlier: isActive
      ? "Held back: it is from before triage began to decide."
      : "Not sent so far. This process stands by, and another decides.",
  }[hold] ?? "It has just opened, and is judged within a minute.";
}

const storyTags = (story) => [
  html("span", { class: `tag ${moodOf(story)} ${story.end === null ? "open" : ""}` }, moodOf(story)),
  note(story.isSent ? "sent" : story.hold ? `held back ${HOLDS[story.hold]}` : "not judged yet"),
  story.verdict ? note(`called ${story.verdict}`) : [],
  story.count > 1 ? html("span", { class: "hint" }, counted(story.count, "incident")) : [],
];

function stretchText({ start, end, outcome }, now) {
  const length = (end ?? now) - start;
  const lasting = length > 0 ? duration(length) : "";
  return [moment(start), end === null ? `open${lasting && ` for ${lasting}`}` : [lasting, OUTCOMES[outcome] ?? "over"]]
    .flat().filter(Boolean).join(" · ");
}

function showStories(stories, { census, now }, { chosen, filter, listsSent }, choose) {
  const held = census.stories - census.sent;
  show("sent", `Sent · ${count(census.sent)}`);
  show("held", `Held back · ${count(held)}`);
  setPressed("sent", listsSent);
  setPressed("held", !listsSent);
  showList("story-list", stories.map((story, i) => ({
    id: `story-${i}`,
    isChosen: story.id === chosen,
    choose: () => choose(story.id),
    content: [
      html("p", { class: "tags" }, storyTags(story)),
      html("p", { class: "says" }, visible(story.summary)),
      html("p", { class: "hint" }, stretchText(story, now)),
    ],
  })));

  const all = listsSent ? census.sent : held;
  const reasons = Object.entries(census.held).map(([hold, n]) => `${count(n)} ${HOLDS[hold]}`).join(", ");
  show("stories-hint",
    all === 0 ? `None was ${listsSent ? "sent" : "held back"} in this time${filter && ` for "${filter}"`}. ` : "",
    stories.length < all ? `These are ${count(stories.length)} of ${count(all)}. Narrow the time, or find a key. ` : "",
    reasons && `Held back: ${reasons}.`);
}

function showFleetLanes({ span, now, sent, held, lanes, census }, chosen, choose) {
  const mark = (id, what, title) => ({
    start: what.start,
    end: what.end ?? Math.max(now, what.start),
    kind: what.isSent ? moodOf(what) : "held",
    isChosen: id === chosen,
    title,
    choose: () => choose(id).then(revealStory),
  });
  const hasDetectors = new Set(lanes.map(({ detector }) => detector)).size > 1;
  show("when-title", `${moment(span[0]).slice(0, 16)} to ${moment(span[1]).slice(0, 16)}`);
  showLanes("When the stories and each key's incidents happened", [
    { name: "All stories", marks: [...held, ...sent].map((story) => mark(story.id, story, headlineOf(story))) },
    ...lanes.map(({ detector, key, incidents }) => ({
      name: [(hasDetectors || key === null) && detector, key].filter(Boolean).join(" · ") || "No key",
      marks: incidents.map((incident) => mark(incident.story, incident, stretchText(incident, now))),
    })),
  ], span, true);
  show("lanes-hint",
    lanes.length < census.keys ? `${lanes.length} of ${count(census.keys)} keys. Find a key to see its lane.` : "");
}
