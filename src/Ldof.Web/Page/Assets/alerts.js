// The list of alerts: one tab stop, in which the arrow keys choose.

function showAlerts(alerts, chosen, isLive, onChoose) {
  const somePicturesLack = alerts.some((alert) => !alert.pictured);
  show("alert-list", alerts.map((alert) => {
    const [value, expected] = alert.driver ? valueAndExpected(alert.driver) : [];
    const isChosen = alert.number === chosen?.number;
    const row = html("div", { id: `alert-${alert.number}`, role: "option", "aria-selected": isChosen },
      html("span", { class: "score" }, alert.hasScore ? short(alert.score) : "–"),
      html("span", {}, alert.driver ? [`${visible(alert.driver.name)} `, html("b", {}, value)] : "silent"),
      html("span", {}, visible(alert.key ?? "")),
      html("span", { class: "hint" }, alert.driver ? `expected ${expected}` : ""),
      html("span", { class: "hint" },
        somePicturesLack && alert.pictured ? "◉ " : "", isLive ? clock(alert.place) : `row ${count(alert.place)}`));
    row.addEventListener("click", () => {
      onChoose(alert);

      // On a narrow screen the details are below the list, where a tap would change nothing in sight.
      if (byId("detail").offsetTop > byId("alerts").offsetTop) byId("detail").scrollIntoView({ block: "nearest" });
    });
    return row;
  }));

  const list = byId("alert-list");
  list.hidden = alerts.length === 0;
  if (chosen && byId(`alert-${chosen.number}`)) list.setAttribute("aria-activedescendant", `alert-${chosen.number}`);
  else list.removeAttribute("aria-activedescendant");

  list.onkeydown = (event) => {
    const at = alerts.findIndex((alert) => alert.number === chosen?.number);
    const moves = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + 8, PageUp: at - 8, Home: 0, End: Infinity };
    if (!(event.key in moves)) return;
    event.preventDefault();
    const next = alerts[Math.max(0, Math.min(moves[event.key], alerts.length - 1))];
    onChoose(next);
    byId(`alert-${next.number}`).scrollIntoView({ block: "nearest" });
  };
}

function alertsHint({ counts, worker }, listed, filter) {
  if (filter) return `${counted(listed, "alert")} with "${filter}" in the key, among those kept.`;
  if (counts.alerts + counts.silences === 0) return worker ? "No alert yet." : "No row alerted.";
  if (listed >= counts.alerts) return "";
  return `${worker ? `${count(listed)} recent` : `The ${count(listed)} strongest`} of ${count(counts.alerts)}.`;
}
