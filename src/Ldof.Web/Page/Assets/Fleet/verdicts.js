// Giving a verdict, and what each has held back.

/** What was last asked for each id: its `kind`, and a `failure` or whether it `isRecorded`. It goes once in force. */
const asked = new Map();

async function judge(id, kind, onChange) {
  const asking = { kind };
  asked.set(id, asking);
  onChange();
  try {
    await post("verdict", { incident: id, verdict: kind });
    asking.isRecorded = true;
  } catch (error) {
    asking.failure = error instanceof Refusal ? error.message : "The verdict did not get through. Try again.";
  }
  onChange();
}

function progressOf(id, inForce) {
  const asking = asked.get(id);
  if (asking?.isRecorded && asking.kind === (inForce ?? "none")) asked.delete(id);
  if (!asked.has(id)) return [];
  const text = asking.failure ?? (asking.isRecorded ? "Recorded, and in force shortly." : "Recording…");
  return html("span", { class: asking.failure ? "hint failure" : "hint", role: "status" }, text);
}

const verdictButton = (id, kind, text, attributes) =>
  html("button", { "data-id": id, "data-kind": kind, ...attributes }, text);

function showJudge({ id, verdict }, { hasToken }) {
  const button = (kind, text, title) => verdictButton(id, verdict === kind ? "none" : kind, text, {
    id: `call-${kind}`,
    title: verdict === kind ? "Withdraw this verdict" : title,
    "aria-pressed": verdict === kind,
    ...!hasToken && { disabled: "" },
  });
  const hadFocus = document.activeElement.closest("#judge button")?.id;
  show("judge",
    hasToken ? progressOf(id, verdict) : html("span", { class: "hint" }, "Verdicts need triage's --http-token."),
    button("fine", "Fine", "Incidents like these no longer page"),
    button("real", "Real", "Incidents like these are not held back by a verdict"));
  if (hadFocus) byId(hadFocus).focus({ preventScroll: true });
}

function subjectOf({ id, example, incidents }) {
  if (!example) return `${id}, which triage has not seen`;
  const what = example.feature ? `${example.feature} ${["fell", "was odd", "rose"][example.direction + 1]}` : "Silence";
  const others = incidents > 1 ? `, and ${counted(incidents - 1, "more incident")}` : "";
  return `${what}${example.key === null ? "" : ` on ${example.key}`}${others}`;
}

function heldBackBy({ kind, heldBack, heldBackCount }) {
  if (kind !== "fine") return [];
  const which = heldBack.length < heldBackCount ? `, of which the latest ${heldBack.length} are:` : ":";
  return [
    html("p", { class: "hint" }, "It has held back ",
      heldBackCount > 0 ? `${counted(heldBackCount, "incident")}${which}` : "nothing."),
    html("ul", {}, heldBack.map(({ story, start, summary }) => html("li", {},
      html("span", { class: "hint" }, `${moment(start)} `), html("a", { href: linkTo(story) }, visible(summary))))),
  ];
}

function showVerdicts({ verdicts, verdictCount }, { hasToken }) {
  byId("verdicts").hidden = verdicts.length === 0;
  show("verdicts-hint", verdicts.length < verdictCount
    ? `The latest ${verdicts.length} of ${count(verdictCount)}. Find a key for more.`
    : "");
  show("verdict-list", verdicts.map((verdict) => html("li", {},
    html("p", { class: "tags" },
      note(verdict.kind),
      html("a", { href: linkTo(verdict.id) }, breakable(subjectOf(verdict))),
      html("span", { class: "hint" }, `given ${moment(verdict.at)}`),
      progressOf(verdict.id, verdict.kind),
      hasToken ? verdictButton(verdict.id, "none", "Withdraw") : []),
    heldBackBy(verdict))));
}
