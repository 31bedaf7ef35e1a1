// Halved first, as the difference of two huge numbers may not be finite.
const linear = ([from, to], [start, end]) => (value) =>
  start + ((value / 2 - from / 2) / (to / 2 - from / 2)) * (end - start);

const finite = (value) => Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE));

const extent = (values) => [Math.min(...values), Math.max(...values)];

const ascending = (numbers) => numbers.toSorted((a, b) => a - b);
const quantile = (sorted, fraction) => sorted[Math.round(fraction * (sorted.length - 1))];

/** Round values within a range, about `wanted` of them. */
function ticks([from, to], wanted) {
  const rough = (to - from) / wanted;
  if (!(rough > 0 && rough < Infinity)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= 0.75 * rough);
  const first = Math.ceil(from / step);
  const length = Math.min(Math.floor(to / step) - first + 1, 2 * wanted);
  return Array.from({ length }, (_, i) => (first + i) * step);
}

const line = (x1, y1, x2, y2, kind) => svg("line", { x1, y1, x2, y2, class: kind });

const label = (x, y, anchor, text, kind = "") => svg("text", { x, y, "text-anchor": anchor, class: kind }, text);

const TIME_STEPS = [
  ...[1, 10, 50, 200], ...[1, 2, 5, 15, 30].map((n) => n * 1e3), ...[1, 2, 5, 15, 30].map((n) => n * 6e4),
  ...[1, 2, 3, 6, 12].map((n) => n * 36e5), ...[1, 2, 4, 7, 14].map((n) => n * 864e5),
];

function monthTicks([from, to], months) {
  const monthOf = (at) => 12 * new Date(at).getUTCFullYear() + new Date(at).getUTCMonth();
  const step = [1, 2, 3, 6].find((each) => each >= months) ?? 12 * Math.ceil(months / 12);
  const first = Math.floor(monthOf(from) / step) + 1;
  return Array.from({ length: Math.floor(monthOf(to) / step) - first + 1 }, (_, i) => {
    const date = new Date(new Date(0).setUTCFullYear(0, (first + i) * step));
    return [date.getTime(), date.toUTCString().slice(8, 16)];
  });
}

/** Round times in UTC, each with its text. Midnight shows the date. */
function timeTicks([from, to], wanted) {
  const rough = (to - from) / wanted;
  const step = TIME_STEPS.find((each) => each >= rough);
  if (!step) return monthTicks([from, to], rough / (30 * 864e5));
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => {
    const date = new Date((first + i) * step);
    const text = date % 864e5 === 0
      ? date.toUTCString().slice(5, 11).replace(/^0/, "")
      : date.toISOString().slice(11, step < 1e3 ? 23 : step < 6e4 ? 19 : 16);
    return [date.getTime(), text];
  });
}

const NARROWEST_CHART = 100;

/** The width of a chart's label, a little on the safe side. */
const textWidth = (text) => 6.8 * text.length;

/** Grid lines and labels for times, or for rows or offsets. A label that would be cut is left out. */
function placeAxis(span, isTime, x, { top, bottom, width }) {
  const room = isTime ? (span[1] - span[0] > 6e5 ? 56 : 96) : textWidth(count(span[1])) + 36;
  const wanted = Math.max(2, Math.floor((x(span[1]) - x(span[0])) / room));
  const marks = isTime
    ? timeTicks(span, wanted)
    : ticks(span, wanted).filter(Number.isInteger).map((at) => [at, count(at)]);
  return marks.filter(([at, text]) => Math.min(x(at), width - x(at)) >= textWidth(text) / 2)
    .map(([at, text]) => [line(x(at), top, x(at), bottom, "grid"), label(x(at), bottom + 14, "middle", text)]);
}

/**
 * Draws at the element's real size, so that text stays the same size on any screen.
 * One that `isClicked` is left alone if nothing changed, since a click is lost on what is replaced under it.
 */
function drawChart(target, description, draw, { isClicked } = {}) {
  const { clientWidth: width, clientHeight: height } = target;
  if (width < NARROWEST_CHART) return;
  const next = svg("svg", { role: "img", "aria-label": description }, draw(width, height));
  if (!(isClicked && next.isEqualNode(target.firstChild))) target.replaceChildren(next);
}
