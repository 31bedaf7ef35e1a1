// The list of incidents, and the keys under it.

const isSame = (a, b) => Boolean(a && b) && a.detector === b.detector && a.number === b.number && a.id === b.id;

/** Open ones first, the critical before the others, and then the latest or the strongest. */
function inOrder(incidents, byScore) {
  const urgency = ({ state, severity }) => (state === "open" ? 1 + (severity === "critical") : 0);
  return incidents.toSorted((a, b) =>
    urgency(b) - urgency(a) || (byScore ? b.score - a.score : b.start - a.start) || b.number - a.number);
}

const tagsOf = ({ key, severity, score, state }, { heading }) => [
  html("span", { class: `tag ${severity ?? "plain"} ${state === "open" ? "open" : ""}` },
    severity ?? `score ${short(score)}`),
  key === null ? [] : html("b", {}, breakable(key)),
  heading.detector === null ? [] : html("span", { class: "hint" }, heading.detector),
];

function showIncidents(incidents, { detectors }, chosen, onChoose) {
  showList("incident-list", incidents.map((incident) => ({
    id: `incident-${incident.detector}-${incident.number}`,
    isChosen: isSame(incident, chosen),
    choose: () => onChoose(incident),
    content: [
      html("p", { class: "tags" }, tagsOf(incident, detectors[incident.detector])),
      html("p", { class: "says" }, sentenceOf(incident)),
      html("p", { class: "hint" }, whenText(incident, detectors[incident.detector])),
    ],
  })));
}

function showIncidentCounts(incidents, { detectors }, filter) {
  const open = incidents.filter(({ state }) => state === "open").length;
  const tellsIncidents = incidents.some(({ state }) => state !== "alert")
    || detectors.some(({ heading }) => setting(heading, "incidents") || setting(heading, "silence"));
  const noun = tellsIncidents ? "incident" : "alert";
  const allOpen = Math.max(open, filter ? 0 : sum(detectors.map(({ counts }) => counts.openIncidents)));
  show("incidents-title", tellsIncidents ? `Incidents · ${count(allOpen)} open` : "Alerts");

  const hints = [];
  if (filter) hints.push(`${counted(incidents.length, noun)} for "${filter}".`);
  else if (incidents.length === 0 && allOpen === 0) hints.push(isLive ? `No ${noun} yet.` : "No row alerted.");
  if (allOpen > open) hints.push(`${count(allOpen - open)} of those open are not listed.`);
  if (!filter && incidents.length < sum(detectors.map((each) => each.incidents))) hints.push("Find a key for more.");
  if (detectors.some(({ leftOut }) => leftOut.incidents)) {
    hints.push(isLive ? "Not all are kept; the alert topic has them." : "Only the strongest are kept.");
  }
  show("incidents-hint", hints.join(" "));
}

/** As much as tells it from the others: a key has a history for each detector, and each partition that it is in. */
function keyName({ detector, key, source: topic, partition }, { detectors, keys }) {
  const hasTwin = keys.some((other) => other.detector === detector && other.key === key
    && (other.partition !== partition || other.source !== topic));
  const place = partition === null || partition < 0 ? topic : `${topic}/${partition}`;
  const parts = [key, (key === null || hasTwin) && place, detectors[detector].heading.detector];
  return breakable(parts.filter((part) => typeof part === "string").join(" · "));
}

function showKeys(view, chosen, filter, onChoose) {
  const { keys, detectors } = view;
  const all = sum(detectors.map((detector) => detector.keys));
  byId("keys").hidden = all === 0;
  const hadFocus = document.activeElement.closest("#key-list button")?.id;
  show("key-list", keys.map((key, i) => html("button",
    { id: `key-${key.detector}-${key.number}`, value: i, "aria-pressed": isSame(key, chosen) }, keyName(key, view))));
  if (hadFocus) byId(hadFocus)?.focus({ preventScroll: true });
  byId("key-list").onclick = ({ target }) => {
    const clicked = keys[target.closest("button")?.value];
    if (clicked) onChoose(clicked).then(revealStory);
  };
  const lacks = detectors.some(({ leftOut }) => leftOut.keys) || (!isLive && source.keys < all);
  show("keys-hint",
    keys.length < all ? `${count(keys.length)} of ${count(all)} keys. Type a name to find another. ` : "",
    lacks ? "There are too many keys to keep a history of each." : "");
}
