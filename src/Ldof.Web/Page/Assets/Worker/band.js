// The usual range of a chart: a centre line, and how far from it the key's values lay outside its incidents.

const RECENT_POINTS = 15;
const FEWEST_POINTS = 10;

const median = (numbers) => quantile(ascending(numbers), 0.5) ?? null;
const middleOf = ({ low, high }) => low / 2 + high / 2;

/** Stands still through an incident, and starts afresh after a long one, which may have become the new normal. */
function recentMedians(points) {
  let recent = [];
  let troubled = 0;
  return points.map((point) => {
    if (point.isQuiet && troubled >= RECENT_POINTS) recent = [middleOf(point)];
    troubled = point.isQuiet ? 0 : troubled + 1;
    const centre = median(recent);
    if (point.isQuiet) recent = [...recent.slice(1 - RECENT_POINTS), middleOf(point)];
    return centre;
  });
}

/** Null if too few points are left to tell. */
function bandAround(points, centres, hint) {
  const known = points.map((point, i) => [point, centres[i]]).filter(([p, centre]) => p.isUsual && centre !== null);
  if (known.length < FEWEST_POINTS) return null;

  // The first values of an incident can come before its alert, and must not widen the band.
  const reach = (offsets) => {
    const sorted = ascending(offsets);
    const most = quantile(sorted, 0.9);
    return Math.min(quantile(sorted, 0.99), most > 0 ? 3 * most : Infinity);
  };
  const below = reach(known.map(([{ low }, centre]) => centre - low));
  const above = reach(known.map(([{ high }, centre]) => high - centre));

  // Nobody expects a count below zero.
  const floor = points.some(({ low }) => low < 0) ? -Infinity : 0;
  const edges = centres.map((centre) =>
    (centre === null ? null : [Math.max(floor, centre - below), centre + above].map(finite)));
  return { edges, width: below + above, hint };
}

/** Takes the centre that the alert's reason speaks of, or else the steadiest one that fits the values. */
function usualBand(all, reason, start = Infinity) {
  // What follows an incident may be a new normal, so it is measured only where little came before.
  const hasPast = all.filter(({ isQuiet, at }) => isQuiet && at < start).length >= 3 * FEWEST_POINTS;
  const points = all.map((point) => ({ ...point, isUsual: point.isQuiet && (point.at < start || !hasPast) }));
  const level = median(points.filter(({ isUsual }) => isUsual).map(middleOf));
  const flat = bandAround(points, points.map(() => level), "around its median");
  const seasonal = bandAround(points, points.map(({ usual }) => usual), "for the time of day or week");
  const moving = bandAround(points, recentMedians(points), "around its latest values");
  const cost = (band, factor) => (band ? factor * band.width : Infinity);
  const [[fittest]] = [[flat, 1], [seasonal, 1.1], [moving, 1.5]].sort((a, b) => cost(...a) - cost(...b));
  return { season: seasonal, level: flat }[reason] ?? fittest;
}
