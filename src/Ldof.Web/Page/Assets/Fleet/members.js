// The chosen story, with its members' charts on one time axis.

function showStory({ story, members }, { triage, fleet: { now } }) {
  show("story-tags", storyTags(story));
  show("sentence", headlineOf(story));
  show("story-time", `${stretchText(story, now)} · `, html("a", { href: linkTo(story.id) }, breakable(story.id)));
  show("fate", fateOf(story, triage));

  const charted = members.filter(({ chart }) => chart);
  const span = charted.length > 0 && spanOf(charted.map(({ chart }) => chart), charted.map(({ start }) => start));
  const figures = members.map(({ chart, start, end, alerts }) => (chart
    ? seriesFigure(chart, { span, isTime: true, isThinned: true, marks: [[start, end]], alerts })
    : []));

  // A chart needs no caption under a sentence that begins with its feature.
  byId("members").replaceChildren(...members.map((member, i) => html("li",
    { class: member.summary.startsWith(`${member.chart?.feature} `) ? "named" : "" },
    story.count > 1 || member.excusedBy ? memberLines(member, i === 0 && story.count > 1, now) : [],
    figures[i].map(({ figure }) => figure))));
  drawAligned(figures.flat());

  byId("chart-legend").hidden = charted.length === 0;
  show("members-hint",
    members.length < story.count ? `These are the first ${members.length} of ${count(story.count)}. ` : "",
    charted.length < members.length ? "Only the monitor's recent incidents have a chart." : "");
}

/** A member whose alerts have gone from the topic has only its summary. */
const memberLines = (member, isFirst, now) => [
  html("p", { class: "tags" },
    isFirst ? html("span", { class: "tag plain" }, "likeliest origin") : [],
    member.detector === null ? [] : html("span", { class: "hint" }, visible(member.detector)),
    member.start === undefined ? [] : html("span", { class: "hint" }, stretchText(member, now)),
    member.verdict ? note(`called ${member.verdict}`) : [],
    member.excusedBy ? html("a", { class: "hint", href: linkTo(member.excusedBy) }, "like one called fine") : []),
  html("p", { class: "says" }, html("bdi", {}, visible(member.summary))),
];

function showNoStory(text) {
  for (const id of ["story-tags", "judge", "sentence", "fate", "members", "members-hint"]) show(id);
  show("story-time", text);
  byId("chart-legend").hidden = true;
}
