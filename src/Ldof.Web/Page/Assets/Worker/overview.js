// The parts of the page that only show numbers.

function showOverview(view) {
  const { detectors, worker } = view;
  showTitle([...new Set(detectors.map(({ heading }) => heading.title))].join(", "));
  showFigures(view);
  show("detectors", detectors.map(detectorCard));
  showRejections(detectors);
  byId("partitions").hidden = !worker;
  if (worker) showWorker(worker);
  else showState("Report", "");
}

function showWorker({ stuck, ready, waiting, partitions }) {
  if (stuck) showState("Stuck", "bad", stuck);
  else if (waiting) showState("Waiting", "bad", waiting);
  else if (ready) showState("Live · this worker's partitions", "good");
  else showState("Starting or stopping", "");

  const rows = partitions.map(({ topic, partition, lag, restoring }) => html("li", {},
    html("span", { class: "mono" }, `${topic}/${partition}`),
    html("span", { class: "hint" }, restoring ? "restoring" : `lag ${lag === null ? "unknown" : count(lag)}`)));
  show("partition-list", rows.length ? rows : html("li", { class: "hint" }, "None is assigned to this worker."));
}

const validEvents = (counts) => counts.events + counts.filtered + counts.late + counts.aggregated;

const recordsRead = ({ counts, rejected }) => validEvents(counts) + counts.tombstones + sum(Object.values(rejected));

// The last few answers of the worker, from which its pace is worked out.
let readings = [];

function showFigures({ worker, detectors }) {
  // Detectors with the same topics read the same records.
  const read = sum([...new Map(detectors.map((each) => [each.heading.title, recordsRead(each)])).values()]);
  const bad = sum(detectors.flatMap(({ rejected }) => Object.values(rejected)));
  const figures = [`${count(read)} read`, bad > 0 && `${count(bad)} rejected`];
  if (worker) {
    const now = performance.now();
    readings = [...readings.filter((each) => each.read <= read && now - each.now < 6000), { now, read }];
    const seconds = (now - readings[0].now) / 1000;
    const lags = worker.partitions.map(({ lag }) => lag).filter((lag) => lag !== null);
    figures.push(
      seconds > 0.5 && `${count((read - readings[0].read) / seconds)} a second`,
      lags.length > 0 && `lag ${count(sum(lags))}`);
  }
  if (detectors.some(({ latest }) => latest?.isTime)) figures.push("event times in UTC");
  show("figures", figures.filter(Boolean).join(" · "));
}

const detectorCard = (detector) => html("section", { class: "card" },
  html("div", { class: "heading" },
    html("h2", {}, detector.heading.detector ?? "From read to alerted"),
    html("p", { class: "hint" }, isLive
      ? `${counted(detector.counts.warmWindows, "warm window")}, ${count(detector.counts.warmingWindows)} warming up`
        + (detector.counts.retired > 0 ? `, ${count(detector.counts.retired)} retired` : "")
      : "")),
  html("ol", { class: "funnel" }, funnel(detector)),
  html("dl", { class: "settings" }, detector.heading.settings.map(({ key, value }) =>
    html("div", {}, html("dt", {}, key), html("dd", {}, breakable(value))))));

function funnel({ counts, rejected, heading }) {
  const bad = sum(Object.values(rejected));
  const valid = validEvents(counts);
  const kept = counts.events + counts.aggregated;
  const read = recordsRead({ counts, rejected });
  const lost = (...reasons) =>
    reasons.filter(([n]) => n > 0).map(([n, reason]) => `${count(n)} ${reason}`).join(", ");

  // Counted up from the end, so that events still on their way never seem to have passed a stage.
  const over = counts.alerts + counts.suppressed + counts.outranked + counts.ongoing + counts.setAside
    + counts.quiet + counts.tooBrief;
  const unpruned = over + counts.underThreshold;
  const stages = [
    ["Read", read, ""],
    ["Valid", valid, lost([bad, "rejected"], [counts.tombstones, "tombstones"])],
    ...kept < valid ? [["Kept", kept, lost([counts.filtered, "filtered out"], [counts.late, "late"])]] : [],
    ...counts.aggregated ? [["Intervals", counts.intervals,
      lost([counts.aggregated, "events aggregated"], [counts.openIntervals, "still open"])]] : [],
    ["Scored", unpruned + counts.pruned,
      lost([counts.unscored, "while warming up"], [counts.unreached, "before a slide"])],
    ["Not pruned", unpruned, lost([counts.pruned, "pruned"])],
    [`Score ≥ ${number(heading.minScore)}`, over, lost([counts.underThreshold, "under"])],
    ["Alerted", counts.alerts, lost([counts.setAside, "set aside"], [counts.outranked, "outranked"],
      [counts.quiet, "before --quiet-before"], [counts.tooBrief, "too brief for --for"],
      [counts.ongoing, "within an incident"], [counts.suppressed, "in cooldown"],
      [counts.delayed, "more alerted later"])],
  ];
  return stages.map(([name, n, hint]) => html("li", {},
    html("span", {}, name), html("span", { class: "hint" }, hint), html("b", {}, count(n)), bar(n / (read || 1))));
}

function showRejections(detectors) {
  const named = ({ heading }, text) => (heading.detector ? `${heading.detector}: ${text}` : text);
  const reasons = detectors.flatMap((detector) => Object.entries(detector.rejected).filter(([, n]) => n > 0)
    .map(([reason, n]) => named(detector, `${count(n)} ${reason}`)));
  show("reasons", reasons.join(" · "));
  const rows = detectors.flatMap((detector) => detector.rejections.map(({ id, reason, detail }) => html("li", {},
    html("span", { class: "mono" }, visible(id)),
    html("span", { class: "mono reason" }, named(detector, reason)),
    html("bdi", {}, visible(detail)))));
  byId("rejections").hidden = rows.length === 0;
  show("rejection-list", rows);
}
