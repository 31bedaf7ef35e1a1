// When the listed incidents happened, with a lane for each detector.

function showTimeline(incidents, { detectors }, chosen, onChoose) {
  const isTime = incidents.some((incident) => incident.isTime);
  const shown = incidents.filter((incident) => incident.isTime === isTime);
  byId("when").hidden = shown.length === 0;
  if (shown.length === 0) return;

  const lanes = detectors.map((detector, i) => ({
    detector,
    name: detector.heading.detector,
    marks: shown.filter((incident) => incident.detector === i).toReversed().map((incident) => ({
      start: incident.start,
      end: endOf(incident, detector),
      kind: incident.severity ?? "plain",
      isChosen: isSame(incident, chosen),
      title: sentenceOf(incident),
      choose: () => onChoose(incident),
    })),
  })).filter(({ marks }) => marks.length > 0);

  // A report spans its file, and a worker the time since the oldest incident that it lists.
  const bounds = lanes.flatMap(({ detector: { first, latest } }) => (isLive ? [latest] : [first, latest]))
    .filter((place) => place?.isTime === isTime).map(({ at }) => at);
  const [from, to] = extent([...bounds, ...shown.flatMap(({ start, end }) => [start, end])]);
  const room = (to - from) * 0.01 || 1;
  showLanes("When the listed incidents happened", lanes, [from - room, to + room], isTime);
}
