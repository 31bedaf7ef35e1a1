// What is said of an incident, and of the method that found it.

const setting = ({ settings }, name) => settings.find(({ key }) => key === name)?.value;

const STATES = { ...OUTCOMES, open: "open", moved: "moved to another worker" };

/** A detector without --incidents writes no sentence, so the page makes one. */
function sentenceOf({ summary, driver, key }) {
  if (summary) return visible(summary);
  if (!driver) return "An outlier";
  const [value, expected] = valueAndExpected(driver);
  const subject = key === null ? driver.name : `${driver.name} on ${key}`;
  const verb = driver.smoothed === null ? "is" : "averages";
  return visible(`${subject} ${verb} ${value}, where the most similar events have about ${expected}`);
}

/** An open incident has lasted until the latest event that its detector has seen. */
const endOf = ({ state, end, isTime }, { latest }) =>
  (state === "open" && latest?.isTime === isTime ? Math.max(end, latest.at) : end);

function whenText(incident, detector) {
  const { start, isTime, state, beganEarlier } = incident;
  const length = endOf(incident, detector) - start;
  const lasting = isTime && length > 0 ? `${beganEarlier ? "over " : ""}${duration(length)}` : "";
  return [
    `${beganEarlier ? "before " : ""}${placeText(start, isTime)}`,
    state === "open" ? `open${lasting && ` for ${lasting}`}` : [lasting, STATES[state]],
  ].flat().filter(Boolean).join(" · ");
}

// What the monitor looks at, by the reason that it gives.
const CHECKS = {
  level: "the level: the mean or median of the last few values",
  change: "the change: how far the value is from those just before",
  season: "the season: how far the values are from those at this time on earlier days or weeks",
  stuck: "how many times in a row the value has been the same",
  spread: "the spread: how widely the last values swing",
  peers: "how the value stands to those of its peers at that moment",
};

const strong = (value) => html("b", {}, number(value));

function monitorWords({ reason, features, knnDistance, innerDistance, windowSize }) {
  if (reason === "limit") {
    return [breakable(features[0].name), " has reached its --limit, or has passed where it usually turns and at its ",
      "present pace would get there within --horizon."];
  }
  return [
    "For ", breakable(features[0].name), `, the monitor looked at ${CHECKS[reason] ?? reason}. It lay `,
    strong(knnDistance), ` outside the range of nearly all ${count(windowSize - 1)} stretches of the key's past, `,
    "where ", strong(innerDistance), " would score 1. With several features, the score weighs them all.",
  ];
}

function neighbourWords({ k, knnDistance, innerDistance }, method) {
  const nearest = `its ${count(k)} nearest neighbours`;
  const ratio = [`the mean distance to ${nearest}, `, strong(knnDistance), ", over the mean distance among them, ",
    strong(innerDistance)];
  return {
    ldof: ["LDOF is ", ratio, "."],
    blend: ["The blend joins how remote the event is from its neighbours with LDOF: ", ratio, "."],
    knn: [`The knn score is the scaled distance to the farthest of ${nearest}.`],
    lof: [`LOF is how much denser the data is around ${nearest} than around the event itself.`],
    monitor: [`The monitor looked at the features together. The event is remote from ${nearest}: on average `,
      strong(knnDistance), " away, where they are ", strong(innerDistance), " from each other."],
  }[method];
}

function verdictOf(message, heading) {
  const { score, reason, rank, windowSize, suppressed } = message;
  if (reason === "silence") return "Nothing was scored: --silence alerts when events stop for so long.";
  if (reason === "new") return "Nothing was scored: --new alerts once on a value that the key has not had before.";
  if (message.isRestored) {
    return "It was open when this worker took its partition over. The alert topic has its messages from before.";
  }
  if (score === null) return "This worker saw only its end. The alert topic has the messages before.";
  const method = setting(heading, "method") ?? "ldof";
  const among = setting(heading, "window") === undefined ? "rows of the file"
    : `events in ${setting(heading, "peers") ? "the window that it shares with its peers" : "its window"}`;
  return [
    html("b", {}, `Score ${number(score)}`),
    heading.minScore > 0 ? `, against a threshold of ${number(heading.minScore)}. ` : ". ",
    method === "monitor" && reason !== "combination" ? monitorWords(message) : neighbourWords(message, method),
    ["stuck", "spread", "peers", "limit", "combination"].includes(reason) ? " The band does not show this." : "",
    method === "monitor" ? "" : ` It ranks ${count(rank)} of the ${count(windowSize)} ${among}.`,
    suppressed ? ` The cooldown held back ${counted(suppressed, "alert")} before it.` : "",
  ];
}
