// Numbers and times as text. Times are UTC, so that everyone who is sent the page reads the same.

const NO_VALUE = '–';
const DAY_MS = 86_400_000;

const formatCount = d3.format(',');

/** Such as 1.2k, where room is short. */
const formatRoughly = (count) => d3.format(count < 1000 ? 'd' : '.2~s')(count);

function formatAmount(count, noun) {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

function formatMs(ms) {
  if (!Number.isFinite(ms)) return NO_VALUE;
  const units = [[DAY_MS, 'd'], [3_600_000, 'h'], [60_000, 'min'], [1000, 's']];
  const [size, unit] = units.find(([size]) => ms >= (size === 1000 ? size : 2 * size)) ?? [1, 'ms'];
  const value = ms / size;
  const decimals = value >= 100 ? 0 : value >= 10 || unit === 'ms' ? 1 : 2;
  return `${d3.format(`,.${decimals}~f`)(value)} ${unit}`;
}

function formatShare(share) {
  if (!Number.isFinite(share)) return NO_VALUE;
  if (share > 0 && share < 0.001) return '<0.1%';
  return d3.format(share < 0.1 ? '.1~%' : '.0%')(share);
}

const formatDate = d3.utcFormat('%Y-%m-%d');
const formatClock = d3.utcFormat('%H:%M:%S');
const formatDateTime = d3.utcFormat('%Y-%m-%d %H:%M:%S');

function formatSpan(fromMs, toMs) {
  const sameDay = formatDate(fromMs) === formatDate(toMs);
  return `${formatDateTime(fromMs)} to ${(sameDay ? formatClock : formatDateTime)(toMs)}`;
}

/** Keeps both ends, since addresses differ as often at one as at the other. */
function shorten(text, length) {
  const letters = [...text];
  if (letters.length <= length) return text;
  const head = Math.ceil((length - 1) / 2);
  return `${letters.slice(0, head).join('')}…${letters.slice(head + 1 - length).join('')}`;
}
