// When the listed incidents happened, with a lane for each detector. The list offers the same to the keyboard.

function showTimeline(incidents, { detectors }, chosen, onChoose) {
  const isTime = incidents.some((incident) => incident.isTime);
  const shown = incidents.filter((incident) => incident.isTime === isTime);
  byId("when").hidden = shown.length === 0;
  if (shown.length === 0) return;

  // A report spans its file, and a worker the time since the oldest incident that it lists.
  const lanes = detectors.filter((_, i) => shown.some(({ detector }) => detector === i));
  const bounds = lanes.flatMap(({ first, latest }) => (source.isLive ? [latest] : [first, latest]))
    .filter((place) => place?.isTime === isTime).map(({ at }) => at);
  const [from, to] = extent([...bounds, ...shown.flatMap(({ start, end }) => [start, end])]);
  const room = (to - from) * 0.01 || 1;
  const span = [from - room, to + room];
  const laneHeight = lanes[0].heading.detector === null ? 20 : 34;
  const target = byId("timeline");
  target.style.height = `${lanes.length * laneHeight + 18}px`;
  drawChart(target, "When the listed incidents happened", (width, height) => {
    const x = linear(span, [2, width - 2]);
    const middle = (detector) => (lanes.indexOf(detector) + 1) * laneHeight - 10;
    const mark = (incident) => {
      const detector = detectors[incident.detector];
      const length = x(endOf(incident, detector)) - x(incident.start);
      const kind = `${incident.severity ?? "plain"} ${isSame(incident, chosen) ? "chosen" : ""}`;
      const box = { x: x(incident.start) - 2.5, y: middle(detector) - 7, width: length + 5, height: 14, rx: 2 };
      const rect = svg("rect", { ...box, class: kind }, svg("title", {}, sentenceOf(incident)));
      rect.onclick = () => onChoose(incident);
      return rect;
    };
    return [
      placeAxis(span, isTime, x, { top: 0, bottom: height - 18, width }),
      lanes.map((lane) => [
        line(0, middle(lane), width, middle(lane), "lane"),
        label(0, middle(lane) - 12, "start", lane.heading.detector ?? "")]),
      shown.toReversed().toSorted((a, b) => isSame(a, chosen) - isSame(b, chosen)).map(mark),
    ];
  });
}
