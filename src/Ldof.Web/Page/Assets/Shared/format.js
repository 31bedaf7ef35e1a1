const count = (n) => Math.round(n).toLocaleString("en");
const counted = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;
const sum = (numbers) => numbers.reduce((total, n) => total + n, 0);

function number(value, digits = 3) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= Math.max(1e6, 10 ** digits))) {
    return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
  }
  return size >= 10 ** digits ? count(value) : (value + 0).toLocaleString("en", { maximumSignificantDigits: digits });
}

/** Enough digits to tell numbers of this size apart that are `gap` from each other, as in 1.7e9 ± 0.1. */
function digitsFor(size, gap) {
  const needed = gap > 0 ? Math.ceil(Math.log10(Math.abs(size) / gap)) + 2 : 0;
  return Math.min(15, Math.max(4, needed));
}

/** Under --smooth it is the running mean that was expected to be something else. */
function valueAndExpected({ value: own, smoothed, expected }) {
  const value = smoothed ?? own;

  // A difference in the last bits is the rounding of an average.
  const gap = Math.abs(value - expected);
  const digits = gap < 1e-14 * Math.abs(value) ? 12 : digitsFor(value, gap);
  return [number(value, digits), number(expected, digits)];
}

/** At most six characters, for a narrow column. */
const short = (score) => score < 1e4 || score >= 1e15
  ? number(score, score < 1e4 ? 3 : 1)
  : score.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 });

const moment = (milliseconds) => new Date(milliseconds).toISOString().slice(0, 19).replace("T", " ");

const placeText = (at, isTime) => (isTime ? moment(at) : `${isLive ? "offset" : "row"} ${count(at)}`);

const OUTCOMES = { "recovered": "recovered", "new-normal": "now counts as normal", "forgotten": "key forgotten" };

const TIME_UNITS = [["d", 864e5], ["h", 36e5], ["min", 6e4], ["s", 1e3], ["ms", 1]];

function duration(milliseconds) {
  const [unit, size] = TIME_UNITS.find(([, size]) => milliseconds >= 2 * size) ?? TIME_UNITS.at(-1);
  return `${count(milliseconds / size)} ${unit}`;
}

/** Shows control characters, and those that reverse the text around them, as escapes. */
const visible = (text) =>
  text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
