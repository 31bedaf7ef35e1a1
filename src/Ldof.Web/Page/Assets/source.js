// Where the page's data comes from: a report's own JSON, or the worker. Both answer the same two questions.

function reportSource({ detectors, incidents, keys }) {
  const KEYS_LISTED = 8;
  const stories = new Map([
    ...incidents.map((story) => [story.incident, story]), ...keys.map((story) => [story.series, story])]);
  return {
    isLive: false,
    keys: keys.length,
    view(filter) {
      const holds = (name) => (name ?? "").toLowerCase().includes(filter.toLowerCase());
      const matches = ({ key, detector }) => holds(key) || holds(detectors[detector].heading.detector);
      const found = keys.map(({ series }) => series).filter(matches);
      if (filter) found.sort((a, b) => a.key?.length - b.key?.length);
      return {
        detectors,
        incidents: incidents.map(({ incident }) => incident).filter(matches),
        keys: detectors.flatMap((_, i) => found.filter(({ detector }) => detector === i).slice(0, KEYS_LISTED)),
      };
    },
    story: (line) => stories.get(line),
  };
}

class NeedsToken extends Error {}

function rememberToken(token) {
  // A header cannot carry other characters, and no token has them.
  sessionStorage.setItem("token", token.trim().replace(/[^ -~]/g, "?"));
}

function workerSource() {
  // A link can carry the token as #token=..., which a browser sends to no server.
  const linkedToken = /^#token=(.+)/.exec(location.hash)?.[1];
  if (linkedToken) {
    rememberToken(linkedToken.replace(/%[0-7][0-9a-f]/gi, (escape) => decodeURIComponent(escape)));
    history.replaceState(null, "", location.pathname);
  }

  async function ask(path, query) {
    const token = sessionStorage.getItem("token");
    const headers = token ? { Authorization: `Bearer ${token}` } : {};
    const response = await fetch(
      `page/${path}?${new URLSearchParams(query)}`, { headers, signal: AbortSignal.timeout(5000) });
    if (response.status === 401) throw new NeedsToken();
    return response.json();
  }

  return {
    isLive: true,
    view: (filter) => ask("view", { filter }),
    async story({ id, key, detector, number }) {
      const story = await ask(id ? "incident" : "key", { detector, number }).catch(() => null);

      // A restarted worker numbers them afresh.
      return story && (id ? story.incident.id === id : story.series.key === key) ? story : null;
    },
  };
}

const report = JSON.parse(byId("report").textContent);
const source = report ? reportSource(report) : workerSource();
