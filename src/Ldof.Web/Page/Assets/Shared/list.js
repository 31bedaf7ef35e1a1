// A list to choose from, which is one tab stop in which the arrow keys choose.

/** Each row has an `id` for its element, its `content`, whether it `isChosen`, and `choose`. */
function showList(id, rows) {
  show(id, rows.map((row) => html("div", { id: row.id, role: "option", "aria-selected": row.isChosen }, row.content)));
  const list = byId(id);
  const at = rows.findIndex(({ isChosen }) => isChosen);
  list.hidden = rows.length === 0;
  if (at >= 0) list.setAttribute("aria-activedescendant", rows[at].id);
  else list.removeAttribute("aria-activedescendant");

  list.onclick = ({ target }) =>
    rows.find((row) => row.id === target.closest("[role=option]")?.id)?.choose().then(revealStory);
  list.onkeydown = (event) => {
    const moves = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + 8, PageUp: at - 8, Home: 0, End: Infinity };
    if (!(event.key in moves)) return;
    event.preventDefault();
    const next = rows[Math.max(0, Math.min(moves[event.key], rows.length - 1))];
    next.choose();
    byId(next.id).scrollIntoView({ block: "nearest" });
  };
}

/** On a narrow screen the story is below the list, where a tap would change nothing in sight. */
function revealStory() {
  const { left, top } = byId("story").getBoundingClientRect();
  const isBelow = left === byId("incidents").getBoundingClientRect().left;
  if (top < 0 || top > innerHeight || isBelow) byId("story").scrollIntoView();
}
