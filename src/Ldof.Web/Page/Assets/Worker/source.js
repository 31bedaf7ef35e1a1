// Where the page's data comes from: a report's own JSON, or the worker. Both answer the same two questions.

function reportSource({ detectors, incidents, keys }) {
  const KEYS_LISTED = 8;
  const stories = new Map([
    ...incidents.map((story) => [story.incident, story]), ...keys.map((story) => [story.series, story])]);
  return {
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

const workerSource = {
  view: (filter) => ask("view", { filter }),
  async story({ id, key, detector, number }) {
    const story = await ask(id ? "incident" : "key", { detector, number }).catch(() => null);

    // A restarted worker numbers them afresh.
    return story && (id ? story.incident.id === id : story.series.key === key) ? story : null;
  },
};

const source = isLive ? workerSource : reportSource(report);
