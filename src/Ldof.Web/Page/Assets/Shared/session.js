// Talking to the server: the token, asking again and again, and saying how that goes.

const REFRESH_MILLISECONDS = 2000;
const HOLD_MILLISECONDS = 5000;

const report = JSON.parse(byId("report").textContent);
const isLive = report === null;

class NeedsToken extends Error {}

/** The server's own words on why it will not answer. */
class Refusal extends Error {}

function rememberToken(token) {
  // A header cannot carry other characters, and no token has them.
  sessionStorage.setItem("token", token.trim().replace(/[^ -~]/g, "?"));
}

/** A link can carry the token as #token=..., which a browser sends to no server. */
function takeLinkedToken() {
  const token = /^#token=(.+)/.exec(location.hash)?.[1];
  if (!token) return;
  rememberToken(token.replace(/%[0-7][0-9a-f]/gi, (escape) => decodeURIComponent(escape)));
  history.replaceState(null, "", location.pathname);
}

async function request(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const headers = { ...options.headers, ...token && { Authorization: `Bearer ${token}` } };
  const response = await fetch(`page/${path}`, { signal: AbortSignal.timeout(5000), ...options, headers });
  if (response.status === 401) throw new NeedsToken();
  if (!response.ok) throw new Refusal(await response.text());
  return response.json();
}

const ask = (path, query) => request(`${path}?${new URLSearchParams(query)}`);

/** Waits longer than the server does for Kafka, so that it is the server that says what went wrong. */
const post = (path, data) => request(path, {
  method: "POST",
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify(data),
  signal: AbortSignal.timeout(15000),
});

function showTitle(title) {
  document.title = `${visible(title)} · LdofStream`;
  show("title", visible(title));
  byId("unlock").hidden = true;
  document.querySelector("main").hidden = false;
}

function showState(text, mood, notice) {
  show("state", text);
  byId("state").className = mood;
  show("notice", notice ?? "");
  byId("notice").hidden = !notice;
}

function askForToken() {
  if (!byId("unlock").hidden && !sessionStorage.getItem("token")) return;
  show("unlock-hint", sessionStorage.getItem("token")
    ? "That is not the token."
    : "This page shows your data. Enter the --http-token.");
  sessionStorage.removeItem("token");
  document.querySelector("main").hidden = true;
  byId("unlock").hidden = false;
  byId("token").focus();
}

function showFailure(error) {
  if (error instanceof NeedsToken) askForToken();
  else showState("Offline", "bad", "The server does not answer. This is what it showed last.");
}

/** Calls `refresh` now, whenever a token is entered, and every little while as long as the page is in sight. */
function keepFresh(refresh, milliseconds = REFRESH_MILLISECONDS) {
  takeLinkedToken();
  byId("unlock").onsubmit = (event) => {
    event.preventDefault();
    rememberToken(byId("token").value);
    byId("token").value = "";
    refresh();
  };
  (async function again(isFirst) {
    try {
      if (isFirst || !document.hidden) await refresh();
    } finally {
      setTimeout(() => again(false), milliseconds);
    }
  })(true);
}

/** Tells whether someone has just used the element. It then holds still, so that nothing moves from under them. */
function watchUse(id) {
  let usedAt = -Infinity;
  for (const type of ["pointermove", "keydown"]) byId(id).addEventListener(type, () => (usedAt = performance.now()));
  byId(id).addEventListener("pointerleave", () => (usedAt = -Infinity));
  return () => isLive && performance.now() - usedAt < HOLD_MILLISECONDS;
}
