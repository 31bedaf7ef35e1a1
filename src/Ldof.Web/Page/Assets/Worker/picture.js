// The event among its neighbours. Coordinates are scaled, with the neighbours' centroid at the origin.

// By the number of axes that stand for a feature.
const PICTURE_HINTS = [
  "Points keep their true distances from the event and from the cross. The ring is the neighbours' spread.",
  "Events are in the order of arrival. The band is the neighbours' spread.",
  "Drawn to the scale that the score uses. The ring is the neighbours' spread.",
];
const SMOOTHED_HINT = " Points are running means, because of --smooth.";

const pairs = (flat) => Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);

function showPicture(picture, isSmoothed) {
  byId("zoom").hidden = !picture;
  byId("neighbours").hidden = !picture;
  if (!picture) return;
  const names = picture.axes.map(({ name }) => breakable(name));
  const axes = [[], ["Up: ", names[0], ". "], ["Across: ", names[0], ". Up: ", names[1], ". "]][names.length];
  show("picture-hint", axes, PICTURE_HINTS[names.length], isSmoothed ? SMOOTHED_HINT : "");
  drawChart(byId("picture"), "The event, its nearest neighbours and other events", (width, height) =>
    drawPicture(picture, width, height));
}

function drawPicture(picture, width, height) {
  const { axes, event } = picture;
  const [neighbours, others] = [pairs(picture.neighbours), pairs(picture.others)];
  const isSeries = axes.length === 1;
  const distance = ([x, y]) => Math.hypot(isSeries ? 0 : x, y);
  const spread = Math.sqrt(sum(neighbours.map((point) => distance(point) ** 2)) / neighbours.length);

  // Another outlier in the window must not shrink everything else to a dot.
  const usual = others.map(distance).sort((a, b) => a - b)[Math.floor(0.8 * others.length)];
  const context = isPressed("zoom") ? [] : others.filter((point) => distance(point) <= 1.5 * usual);
  const framed = [event, ...neighbours, ...context];
  const frame = frameAround(isSeries ? [...framed, ...others] : framed, framed, width, height, isSeries);

  const { x, y } = frame;
  const [eventX, eventY, reach] = [x(event[0]), y(event[1]), y(0) - y(spread)];
  const marks = scaleMarks(axes, frame);
  return [
    ...marks.filter((mark) => mark.tagName === "line"),
    dots(frame, others, 2, "others"),
    isSeries
      ? svg("rect", { x: -1, y: y(spread), width: width + 2, height: Math.max(2 * reach, 1), class: "spread" })
      : svg("circle", { cx: x(0), cy: y(0), r: reach, class: "spread" }),
    svg("g", { class: "spokes" }, isSeries ? [] : neighbours.map(([a, b]) => line(eventX, eventY, x(a), y(b), ""))),
    dots(frame, neighbours, 3, "neighbours"),
    svg("circle", { cx: eventX, cy: eventY, r: 10, class: "halo" }),
    svg("circle", { cx: eventX, cy: eventY, r: 6, class: "event" }),
    svg("path", { d: `M${isSeries ? eventX : x(0)} ${y(0)}m-5 0h10m-5 -5v10`, class: "expected" }),
    ...marks.filter((mark) => mark.tagName === "text"),
    ...(axes.length === 0 && spread > 0 && reach < 12 ? lens(frame, neighbours, others) : []),
  ];
}

const dots = ({ x, y, contains }, points, r, kind) =>
  svg("g", { class: kind }, points.filter(contains).map(([a, b]) => svg("circle", { cx: x(a), cy: y(b), r })));

/** A far event shrinks its neighbours to a dot, so they are shown again, enlarged, above the way to it. */
function lens({ x, y, width: room }, neighbours, others) {
  const [width, height] = [Math.min(190, room / 2), 120];
  const left = Math.min(x(0) + 30, room - width - 8);
  const frame = frameAround(neighbours, neighbours, width, height, false);
  return [
    line(x(0) + 3, y(0) - 5, left, 8 + height, "ruler"),
    svg("rect", { x: left, y: 8, width, height, rx: 6, class: "lens" }),
    svg("svg", { x: left, y: 8, width, height },
      dots(frame, others, 1.5, "others"), dots(frame, neighbours, 2.5, "neighbours")),
    label(left + width + 6, 20, "start", `× ${short((frame.x(1) - frame.x(0)) / (x(1) - x(0)))}`),
  ];
}
