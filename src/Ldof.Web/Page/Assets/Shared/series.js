// One feature, or the score, over time.

/** Points in the order of the axis, which need not be that of their arrival. */
function pointsOf({ places, lows, highs, usuals, bands }) {
  return places
    .map((at, i) => ({ at, low: lows[i], high: (highs ?? lows)[i], usual: usuals?.[i] ?? null, band: bands?.[i] }))
    .filter(({ low, high }) => low !== null && high !== null)
    .sort((a, b) => a.at - b.at);
}

/** As much of the band as a chart makes room for: it can be very wide for a while, and must not flatten the rest. */
function reachOf(points) {
  const side = (i) => ascending(points.flatMap(({ band }) => band?.[i] ?? []));
  return [quantile(side(0), 0.1), quantile(side(1), 0.9)].filter((edge) => edge !== undefined);
}

/** The stretch that all of a story's charts share. One wrong timestamp must not squeeze the rest into a line. */
function spanOf(charts, musts) {
  const places = ascending(charts.flatMap((chart) => chart.places));
  const [from, to] = [quantile(places, 0.02), quantile(places, 0.98)];
  const near = places.filter((at) => at >= from - 3 * (to - from) && at <= to + 3 * (to - from));
  const [start, end] = extent([...near.slice(0, 1), ...near.slice(-1), ...musts]);
  return end > start ? [start, end] : [start - 1, end + 1];
}

/** Splits the points where the key sent nothing for far longer than it usually waits. */
function runsOf(points) {
  const gaps = points.slice(1).map(({ at }, i) => at - points[i].at);
  const longest = 5 * quantile(ascending(gaps), 0.9) || Infinity;
  const starts = [0, ...gaps.flatMap((gap, i) => (gap > longest ? [i + 1] : []))];
  return starts.map((start, i) => points.slice(start, starts[i + 1]));
}

/** Values, with round ones to label, and the function that turns them into heights. */
function valueScale(values, [bottom, top]) {
  const [low, high] = extent(values);
  const room = (high / 2 - low / 2) * 0.12 || Math.abs(high) * 0.05 || 1;
  const range = [low - room, high + room].map(finite);
  const digits = digitsFor(Math.max(-low, high), range[1] - range[0]);
  const wanted = Math.max(3, Math.floor((bottom - top) / 36));
  const marks = ticks(range, wanted).map((value) => [value, number(value, digits)]);
  return { y: linear(range, [bottom, top]), marks };
}

/** Most scores are under the threshold, and an outlier's can be millions, so this scale is logarithmic. */
function scoreScale(scores, threshold, [bottom, top]) {
  const floor = Math.log10(threshold || 1) - 0.7;
  const highest = Math.max(...scores, 2 * threshold, 1);
  const y = linear([floor, Math.log10(highest) + 0.1], [bottom, top]);
  const marks = [threshold, highest].filter((score, i) => score > 0 && (i === 0 || score > 3 * threshold));
  return { y: (score) => y(Math.max(floor, Math.log10(score))), marks: marks.map((score) => [score, short(score)]) };
}

/**
 * A figure, and the function that draws it once it is in the document and has a size.
 * `frame` is what a story's charts share: the span, the marks, the chosen incident and its alerts.
 * If it `isThinned`, a gap among the points does not mean that the key sent nothing.
 */
function seriesFigure(chart, frame) {
  const { span, isTime, alerts, threshold } = frame;
  const isScore = chart.feature === null;
  const points = pointsOf(chart).filter(({ at }) => at >= span[0] && at <= span[1]);
  const dots = alerts.flatMap(({ at, score, features }) => isScore
    ? [{ at, value: score }]
    : features.filter(({ name }) => name === chart.feature).map(({ value, expected }) => ({ at, value, expected })));
  const hint = isScore && threshold > 0 ? "the threshold is dashed" : "";
  const readout = html("span", { class: "hint" }, hint);
  const target = html("div", { class: "chart", tabindex: 0 });
  const name = isScore ? "score" : chart.feature;
  const figure = html("figure", { class: isScore ? "series score" : "series" },
    html("figcaption", {}, html("b", {}, breakable(name)), readout), target);

  const values = [...points.flatMap(({ low, high }) => [low, high]), ...dots.map(({ value }) => value)];

  // What is never negative needs no room below zero.
  const least = values.some((value) => value < 0) ? -Infinity : 0;
  const edges = [...reachOf(points).map((edge) => Math.max(least, edge)), ...points.flatMap((p) => p.usual ?? [])];
  const scaleFor = (heights) => isScore
    ? scoreScale(values, threshold, heights)
    : valueScale([...values, ...edges, ...dots.map(({ expected }) => expected)], heights);
  const margin = () => 10 + Math.max(0, ...scaleFor([target.clientHeight - 20, 8]).marks.map(([, t]) => textWidth(t)));

  const draw = (left) => drawChart(target, `${visible(name)} over ${isTime ? "time" : "arrivals"}`, (width, height) => {
    const box = { left, right: width - 8, top: 8, bottom: height - 20, width };
    const x = linear(span, [box.left, box.right]);
    const { y, marks: levels } = scaleFor([box.bottom, box.top]);
    const runs = frame.isThinned ? [points] : runsOf(points);
    const cursor = line(0, box.top, 0, box.bottom, "cursor");
    readOut(target, points, x, cursor, (point) => readout.replaceChildren(point ? pointText(point, isTime) : hint));
    return [
      placeAxis(span, isTime, x, box),
      levels.map(([value, text]) => [
        line(box.left, y(value), box.right, y(value), isScore && value === threshold ? "threshold" : "grid"),
        label(box.left - 6, y(value) + 4, "end", text)]),
      incidentSpans(frame, x, box),
      chart.bands ? svg("path", { class: "band", d: runs.map((run) => bandPath(run, x, y, box)).join("") }) : [],
      chart.usuals ? svg("path", { class: "usual", d: runs.map((run) => usualPath(run, x, y)).join("") }) : [],
      svg("path", { class: "value", d: runs.map((run) => valuePath(run, x, y)).join("") }),
      dots.map(({ at, value, expected }) => [
        isScore ? [] : svg("path", { d: `M${x(at)} ${y(expected)}m-5 0h10m-5 -5v10`, class: "expected" }),
        svg("circle", { cx: x(at), cy: y(value), r: 4.5, class: "event" })]),
      cursor,
    ];
  });
  return values.length > 0 ? [{ figure, margin, draw }] : [];
}

/** One margin for all, so that a moment lies at the same place in each. */
function drawAligned(figures) {
  const left = Math.max(...figures.map(({ margin }) => margin()));
  for (const { draw } of figures) draw(left);
}

/** There along the upper edges and back along the lower. "h0" leaves a dot where a point stands alone. */
const outline = (upper, lower) => (upper.length > 0 ? `M${[...upper, ...lower.toReversed()].join("L")}h0Z` : "");

const valuePath = (run, x, y) =>
  outline(run.map(({ at, high }) => [x(at), y(high)]), run.map(({ at, low }) => [x(at), y(low)]));

const usualPath = (run, x, y) => run.filter(({ usual }) => usual !== null)
  .map(({ at, usual }, i) => `${i ? "L" : "M"}${x(at)},${y(usual)}`).join("");

/** A side on which no value would alert reaches to the chart's edge. */
function bandPath(run, x, y, { top, bottom }) {
  const edge = (side, open) => run.filter(({ band }) => band)
    .map(({ at, band }) => [x(at), band[side] === null ? open : Math.max(top, Math.min(y(band[side]), bottom))]);
  return outline(edge(1, top), edge(0, bottom));
}

function incidentSpans({ span: [from, to], marks, incident }, x, { top, bottom }) {
  return marks.filter(([start, end]) => start <= to && (end ?? to) >= from).map(([start, end]) => {
    const [left, right] = [x(Math.max(start, from)), x(Math.min(end ?? to, to))];
    const kind = !incident || start === incident.start ? "span chosen" : "span";
    return svg("rect", { x: left - 1.5, y: top, width: right - left + 3, height: bottom - top, class: kind });
  });
}
