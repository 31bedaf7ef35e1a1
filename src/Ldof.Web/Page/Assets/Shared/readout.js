// Reading one point off a chart.

function pointText({ at, low, high, band }, isTime) {
  const value = high > low ? `${number(low, 6)} to ${number(high, 6)}` : number(low, 12);
  const [floor, ceiling] = (band ?? [null, null]).map((edge) => edge !== null && number(edge, 6));
  const edges = [floor && `below ${floor}`, ceiling && `above ${ceiling}`].filter(Boolean).join(" or ");
  return `${placeText(at, isTime)}: ${value}${edges && ` · could alert ${edges}`}`;
}

/** Lets the pointer or the arrow keys pick a point. */
function readOut(target, points, x, cursor, onPoint) {
  let picked = -1;
  const pick = (index) => {
    picked = index;
    cursor.setAttribute("visibility", points[index] ? "visible" : "hidden");
    cursor.setAttribute("transform", `translate(${points[index] ? x(points[index].at) : 0})`);
    onPoint(points[index]);
  };
  pick(-1);
  target.onpointermove = ({ clientX }) => {
    const pointer = clientX - target.getBoundingClientRect().left;
    const distances = points.map(({ at }) => Math.abs(x(at) - pointer));
    pick(distances.indexOf(Math.min(...distances)));
  };
  target.onpointerleave = () => pick(-1);
  target.onblur = () => pick(-1);
  target.onkeydown = ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) pick(picked < 0 ? points.length - 1 : Math.max(0, Math.min(picked + step, points.length - 1)));
  };
}
