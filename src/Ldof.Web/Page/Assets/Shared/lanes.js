// When things happened, in lanes on one axis. The list offers the same to the keyboard.

/** Keeps both ends, since keys often differ only at one. */
function shortened(text, room) {
  const letters = [...visible(text)];
  const most = Math.floor(room / textWidth("x"));
  const head = Math.ceil(most / 2);
  if (letters.length > most) letters.splice(head, letters.length - most + 1, "…");
  return letters.join("");
}

/** A lane has a `name` or null, and `marks`: each with `start`, `end`, `kind`, `isChosen`, `title` and `choose`. */
function showLanes(description, lanes, span, isTime) {
  const target = byId("timeline");
  const longest = Math.max(0, ...lanes.map(({ name }) => (name === null ? 0 : textWidth(visible(name)) + 10)));
  const left = Math.min(longest, 0.36 * target.clientWidth);
  const laneHeight = 18;
  target.style.height = `${lanes.length * laneHeight + 20}px`;
  const choices = [];
  target.onclick = (event) => choices[event.target.dataset.choice]?.();
  drawChart(target, description, (width, height) => {
    const x = linear(span, [left + 3, width - 3]);
    const within = (at) => x(Math.max(span[0], Math.min(at, span[1])));
    const lane = ({ name, marks }, i) => {
      const middle = (i + 0.5) * laneHeight;
      const mark = ({ start, end, kind, isChosen, title, choose }) => {
        const box = { x: within(start) - 2.5, y: middle - 6, width: within(end) - within(start) + 5, height: 12 };
        const marking = { "class": isChosen ? `${kind} chosen` : kind, "data-choice": choices.push(choose) - 1 };
        return svg("rect", { ...box, ...marking, rx: 2 }, svg("title", {}, title));
      };
      return svg("g", { class: "lane" },
        line(left, middle, width, middle, "grid"),
        name === null ? [] : label(0, middle + 4, "start", [shortened(name, left), svg("title", {}, visible(name))]),

        // The short ones go on top, where a long one cannot hide them.
        marks.toSorted((a, b) => b.end - b.start - (a.end - a.start) || a.isChosen - b.isChosen).map(mark));
    };
    return [placeAxis(span, isTime, x, { top: 0, bottom: height - 18, width }), lanes.map(lane)];
  }, { isClicked: true });
}
