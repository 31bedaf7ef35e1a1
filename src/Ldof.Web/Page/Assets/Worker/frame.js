// The part of a picture's plane that is in view, and the marks that give its scale.

/** Fits `across` in width and `upwards` in height. Apart from a series, distances look alike in every direction. */
function frameAround(across, upwards, width, height, isSeries) {
  const [[x0, x1], [y0, y1]] = [extent(across.map(([x]) => x)), extent(upwards.map(([, y]) => y))];
  let [perX, perY] = [(x1 - x0) / (width * 0.8), (y1 - y0) / (height * 0.76)];
  if (!isSeries) perX = perY = Math.max(perX, perY);
  const around = (middle, size) => [middle - size / 2, middle + size / 2];
  const xs = around((x0 + x1) / 2, (perX || 0.01) * width);
  const ys = around((y0 + y1) / 2, (perY || 0.01) * height);
  const contains = ([a, b]) => a >= xs[0] && a <= xs[1] && b >= ys[0] && b <= ys[1];
  return { x: linear(xs, [0, width]), y: linear(ys, [height, 0]), xs, ys, width, height, contains };
}

/** Round values of a feature, each as its coordinate and its text. A constant feature has only one value. */
function axisMarks({ origin, scale }, range) {
  const [from, to] = range.map((c) => origin + c * scale);
  const digits = digitsFor(origin, to - from);
  const values = scale > 0 ? ticks([from, to], digits > 6 ? 2 : 5) : [origin];
  return values.map((value) => [(value - origin) / (scale || 1), number(value, digits)]);
}

const yAxis = (axis, { y, ys, width, height }) => axisMarks(axis, ys)
  .filter(([c]) => y(c) > 16 && y(c) < height - 18)
  .flatMap(([c, text]) => [line(0, y(c), width, y(c), "grid"), label(6, y(c) - 3, "start", text)]);

const xAxis = (axis, { x, xs, width, height }) => axisMarks(axis, xs)
  .filter(([c, text]) => Math.min(x(c), width - x(c)) > textWidth(text) / 2)
  .flatMap(([c, text]) => [line(x(c), 0, x(c), height, "grid"), label(x(c), height - 5, "middle", text)]);

function ruler({ x, xs: [from, to], height }) {
  const length = ticks([0, (to - from) / 4], 2)[1] ?? 0;
  const end = 12 + x(length) - x(0);
  return [
    line(12, height - 12, end, height - 12, "ruler"),
    label(end + 6, height - 8, "start", `${number(length)} in scaled units`),
  ];
}

function scaleMarks(axes, frame) {
  if (axes.length === 0) return ruler(frame);
  return axes.length === 1 ? yAxis(axes[0], frame) : [...xAxis(axes[0], frame), ...yAxis(axes[1], frame)];
}
