// The chosen incident, or the history of the chosen key.

function showStory(story, view) {
  const { incident, series, messages = [] } = story;
  const detector = view.detectors[(incident ?? series).detector];
  const lead = messages[story.lead];
  show("story-tags", incident ? tagsOf(incident, detector) : html("span", { class: "hint" }, "History"));
  show("sentence", incident ? sentenceOf(incident) : keyName(series, view));
  showStoryTime(story, detector);
  showCharts(story, detector);
  show("messages", messages.length < 2 ? [] : messages.map(({ at, summary }) =>
    html("li", {}, html("span", { class: "hint" }, placeText(at, story.isTime)), html("bdi", {}, visible(summary)))));
  byId("why").hidden = !lead;
  if (lead) showWhy(lead, detector.heading);
}

function showNoStory(text) {
  for (const id of ["story-tags", "sentence", "charts", "messages"]) show(id);
  show("story-time", text);
  byId("chart-legend").hidden = true;
  byId("why").hidden = true;
}

/** A key can alert on its first point, as under --peers, and one point makes no chart. */
const hasCourse = (charts) => charts.some(({ places }) => places.length > 1);

function showStoryTime({ incident, charts, features, isTime }, detector) {
  if (incident) {
    const note = incident.beganEarlier ? " · opened before the first message that this worker holds" : "";
    const lack = hasCourse(charts) ? "" : " · no other values of its key to chart";
    show("story-time", `${whenText(incident, detector)} · `, breakable(incident.id), note, lack);
    return;
  }
  const stretch = spanOf(charts, []).map((at) => placeText(at, isTime)).join(" to ");
  const shown = charts.length - 1;
  show("story-time", stretch, shown < features ? `. These are the first ${shown} of its ${features} features.` : "");
}

function showCharts({ incident, charts, marks, isTime, messages = [], lead }, detector) {
  const reason = messages[lead]?.reason;
  const alerts = messages.filter(({ score }) => score !== null);

  // A silence has no points of its own to stretch the axis.
  const musts = [...messages.map(({ at }) => at), ...reason === "silence" ? [endOf(incident, detector)] : []];
  const threshold = detector.heading.minScore;
  const isThinned = messages[0]?.isRestored;
  const frame = { span: spanOf(charts, musts), isTime, marks, incident, alerts, threshold, isThinned };
  const ordered = [...charts.filter(({ feature }) => feature !== null), ...charts.filter((c) => c.feature === null)];
  const figures = incident && !hasCourse(charts) ? [] : ordered.flatMap((chart) => seriesFigure(chart, frame));
  byId("charts").replaceChildren(...figures.map(({ figure }) => figure));
  byId("chart-legend").hidden = figures.length === 0;
  const has = (column) => charts.some((chart) => chart[column]);
  const drawn = { event: alerts.length, expected: alerts.length, band: has("bands"), usual: has("usuals") };
  for (const kind in drawn) byId("chart-legend").querySelector(`.${kind}`).hidden = !drawn[kind];
  drawAligned(figures);
}

function showWhy(message, heading) {
  const { features, featuresLeftOut, event, picture, score, reason } = message;
  show("verdict", verdictOf(message, heading));
  showPicture(picture, setting(heading, "smooth") !== undefined);
  byId("feature-table").hidden = features.length === 0;
  show("features", features.map((feature) => html("tr", {},
    html("td", {}, breakable(feature.name)),
    valueAndExpected(feature).map((text) => html("td", {}, text)),
    html("td", {}, `${Math.round(100 * feature.share)}%`, bar(feature.share < 0.005 ? 0 : feature.share)))));
  const hasNeighbours = score !== null && !message.isRestored && [null, "outlier", "combination"].includes(reason);
  show("numbers-hint",
    featuresLeftOut ? `${counted(featuresLeftOut, "more feature")} had a smaller share. ` : "",
    hasNeighbours && !picture ? "Alerts came too fast to draw this one's neighbours without slowing the worker." : "");
  byId("record").hidden = event === null;
  show("event", visible(event ?? ""));
}
