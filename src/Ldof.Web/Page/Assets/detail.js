// Why one alert fired.

function showDetail(alert, detail, heading) {
  byId("evidence").hidden = !detail;
  if (!detail) {
    show("detail-source", alert ? visible(alert.id) : "");
    show("verdict", html("span", { class: "hint" }, alert
      ? "The worker could not give this alert's details. It holds only the latest; the alert topic has them all."
      : "An alert's features and neighbours appear here."));
    return;
  }

  const time = detail.time?.replace("T", " ").replace("Z", " UTC");
  show("detail-source", [alert.key, alert.id, time].filter(Boolean).map(visible).join(" · "));
  const hasNeighbours = [null, "outlier", "combination"].includes(detail.reason);
  show("verdict", detail.summary ? summary(alert, detail) : [], hasNeighbours ? verdict(alert, detail) : []);
  show("features", detail.features.map((feature) => html("tr", {},
    html("td", {}, visible(feature.name).split(/(?<=[_.])/).flatMap((word) => [word, html("wbr")])),
    valueAndExpected(feature).map((text) => html("td", {}, text)),
    html("td", {}, `${Math.round(100 * feature.share)}%`, bar(feature.share < 0.005 ? 0 : feature.share)))));
  const noEvent = alert.hasScore ? "It was too large to put in the alert." : "A silence has none.";
  show("event", detail.event === null ? noEvent : visible(detail.event));
  showPicture(detail.picture, heading.settings.some(({ key }) => key === "smooth"), hasNeighbours);
}

function summary({ score, hasScore }, { summary, reason, severity }) {
  const label = [severity, reason, hasScore && `score ${number(score)}`].filter(Boolean).join(", ");
  return [html("strong", {}, `${visible(summary)}.`), ` (${label}) `];
}

function verdict({ score }, { k, knnDistance, innerDistance, rank, windowSize, suppressed }) {
  return [
    html("strong", {}, `Score ${number(score)}.`),
    ` The mean distance to its ${count(k)} nearest neighbours is `, html("b", {}, number(knnDistance)),
    ", against ", html("b", {}, number(innerDistance)), " among them.",
    ` Rank ${count(rank)} of ${count(windowSize)}.`,
    suppressed ? ` The cooldown held back ${counted(suppressed, "alert")} before it.` : "",
  ];
}
