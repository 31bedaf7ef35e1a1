// The parts of the page that only show numbers.

function showOverview(view) {
  const { heading, worker } = view;
  document.title = `${visible(heading.title)} · LdofStream`;
  show("title", visible(heading.title));
  show("settings", heading.settings.map(({ key, value }) =>
    html("div", {}, html("dt", {}, key), html("dd", {}, visible(value)))));
  showFigures(view);
  showFunnel(view);
  showRejections(view);
  byId("partitions").hidden = !worker;
  if (worker) showWorker(worker);
  else showState("Report", "");
}

function showDetectors({ detectors, heading }, onChoose) {
  byId("detectors").hidden = detectors.length === 0;
  show("detectors", detectors.map(({ name, alerts }) =>
    html("button", { value: name, "aria-pressed": name === heading.detector }, `${name} · ${counted(alerts, "alert")}`)));
  byId("detectors").onclick = ({ target }) => target.value && onChoose(target.value);
}

function showState(text, mood, notice) {
  show("state", text);
  byId("state").className = mood;
  show("notice", notice ?? "");
  byId("notice").hidden = !notice;
}

function showWorker({ stuck, ready, waiting, partitions }) {
  if (stuck) showState("Stuck", "bad", stuck);
  else if (waiting) showState("Waiting", "bad", waiting);
  else if (ready) showState("Live · this worker's partitions only", "good");
  else showState("Starting or stopping", "");

  const rows = partitions.map(({ topic, partition, lag, restoring }) => html("li", {},
    html("span", { class: "mono" }, `${topic}/${partition}`),
    html("span", { class: "hint" }, restoring ? "restoring" : `lag ${lag === null ? "unknown" : count(lag)}`)));
  show("partition-list", rows.length ? rows : html("li", { class: "hint" }, "None is assigned to this worker."));
}

/** Under --slide an alert's score need not be on the timeline. */
const highestScore = ({ bins }, alerts) =>
  Math.max(0, ...bins.map((bin) => bin.highest ?? 0), ...alerts.map((alert) => alert.score));

const validEvents = (counts) => counts.events + counts.filtered + counts.late + counts.aggregated;

function showFigures({ worker, counts, rejected, timeline, alerts }) {
  const figure = (name, value, hint, kind = "") => html("div", { class: "card" },
    html("dt", {}, name), html("dd", { class: `figure ${kind}` }, value), html("dd", { class: "hint" }, hint));
  const bad = sum(Object.values(rejected));
  const valid = validEvents(counts);
  const share = percent(counts.alerts / (counts.events + counts.intervals || 1));
  const figures = [
    figure("Events", count(valid), worker ? "since this worker started" : "valid rows"),
    figure("Alerts", count(counts.alerts), `${share} of ${counts.aggregated ? "intervals" : "events"}`, "alerted"),
    figure("Rejected", count(bad), `${percent(bad / (valid + bad || 1))} of records`),
  ];
  if (worker) {
    // The last bin is a second that is not over yet.
    const seconds = timeline.bins.slice(-6, -1).map((bin) => bin.records);
    const lags = worker.partitions.map(({ lag }) => lag).filter((lag) => lag !== null);
    figures.unshift(
      figure("Throughput", count(sum(seconds) / (seconds.length || 1)), "records a second"),
      figure("Lag", lags.length ? count(sum(lags)) : "–", `in ${counted(worker.partitions.length, "partition")}`));
    figures.push(figure("Warm windows", count(counts.warmWindows), `${count(counts.warmingWindows)} warming up`));
  } else {
    const highest = highestScore(timeline, alerts);
    if (highest > 0) figures.push(figure("Highest score", number(highest), "of any row"));
  }
  show("figures", figures);
}

function showFunnel({ counts, rejected, heading }) {
  const bad = sum(Object.values(rejected));
  const valid = validEvents(counts);
  const kept = counts.events + counts.aggregated;
  const read = valid + counts.tombstones + bad;
  const lost = (...reasons) =>
    reasons.filter(([n]) => n > 0).map(([n, reason]) => `${count(n)} ${reason}`).join(", ");

  // Counted up from the end, so that events still on their way never seem to have passed a stage.
  const over = counts.alerts + counts.suppressed + counts.outranked + counts.ongoing + counts.setAside;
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
      [counts.ongoing, "within an incident"], [counts.suppressed, "in cooldown"])],
  ];
  show("funnel", stages.map(([name, n, hint]) => html("li", {},
    html("span", {}, name), html("span", { class: "hint" }, hint), html("b", {}, count(n)), bar(n / (read || 1)))));
}

function showRejections({ rejected, rejections }) {
  const reasons = Object.entries(rejected).filter(([, n]) => n > 0);
  show("reasons", reasons.map(([reason, n]) => `${count(n)} ${reason}`).join(" · "));
  const rows = rejections.map(({ id, reason, detail }) => html("li", {},
    html("span", { class: "mono" }, visible(id)),
    html("span", { class: "mono reason" }, reason),
    html("bdi", {}, visible(detail))));
  show("rejection-list", rows.length ? rows : html("li", { class: "hint" }, "No record has been rejected."));
}
