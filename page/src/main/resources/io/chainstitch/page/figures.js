// Adds up the figures of hosts, links and operations: over replicas, and over the selected time.
// A part is one of them as it was loaded, with the numbers of its `whole` time and a `timeline`.

/** How numbers are added up and named. The `peaks` are not sums, but the highest of each. */
const TOTALS = {
  size: 11,
  peaks: [2, 3, 4, 5],
  read([calls, totalMs, max, p50, p95, p99, overlong, hops, selfMs, judged, errors]) {
    return {
      calls, totalMs, overlong, hops, selfMs, meanSelf: hops ? selfMs / hops : null,
      ...(calls && {mean: totalMs / calls, max}),
      ...(calls && p50 >= 0 && {p50, p95, p99}),
      ...(judged && {errors, errorRate: errors / calls}),
    };
  },
};
const SUMS = {
  size: 6,
  peaks: [5],
  read: ([calls, judged, errors, totalMs, selfMs, max]) => ({
    calls, totalMs, max, mean: totalMs / calls, meanSelf: selfMs / calls, ...(judged && {errors, errorRate: errors / calls}),
  }),
};

const WHOLE_TIME = {from: null, to: null};

function addUp(rows, {size, peaks, read}) {
  const sum = Array(size).fill(0);
  for (const numbers of rows) {
    numbers.forEach((number, at) => {
      sum[at] = peaks.includes(at) ? Math.max(sum[at], number) : sum[at] + number;
    });
  }
  return read(sum);
}

/** Over the steps that overlap the range. */
function figuresOf(parts, {from, to} = selection, kind = TOTALS) {
  const rows = from === null
    ? parts.map((part) => part.whole).filter(Boolean)
    : parts.flatMap(({timeline}) => (timeline?.points ?? [])
      .filter(({time}) => time < to && time + timeline.stepMs > from).map((point) => point.numbers));
  return {parts, ...addUp(rows, kind)};
}

/** One timeline of them all, in the longest of their steps. Null if none has one. */
function timelineOf(parts) {
  const timelines = parts.map((part) => part.timeline).filter(Boolean);
  if (!timelines.length) return null;
  const stepMs = d3.max(timelines, (timeline) => timeline.stepMs);
  const steps = d3.groups(timelines.flatMap((timeline) => timeline.points), ({time}) => Math.floor(time / stepMs));
  const points = steps.map(([step, within]) =>
    ({time: step * stepMs, ...addUp(within.map((point) => point.numbers), TOTALS)}));
  return {stepMs, points: d3.sort(points, (point) => point.time)};
}

/** The parts of a service or a host, or with a source of the links between two. */
function partsOf(src, dst) {
  if (!src) return hostsNamed(dst);
  const [callers, callees] = [new Set(hostsNamed(src)), new Set(hostsNamed(dst))];
  return hostLinks.filter((link) => callers.has(link.from) && callees.has(link.to));
}

/** The places by name, and the links between them, the heaviest first. */
function graphOf(range = selection) {
  const places = new Map([...replicas].map(([name, parts]) =>
    [name, {name, ...figuresOf(parts, range), inbound: [], outbound: []}]));
  const links = d3.flatGroup(hostLinks, (link) => link.from.place, (link) => link.to.place)
    .map(([src, dst, parts]) => ({from: places.get(src), to: places.get(dst), ...figuresOf(parts, range)}))
    .sort((a, b) => b.totalMs - a.totalMs);
  for (const link of links) {
    link.from.outbound.push(link);
    link.to.inbound.push(link);
  }
  return {places, links};
}

/** Says which time the figures of these parts really cover, if a range is selected. */
function rangeNote(parts) {
  const {from, to} = selection;
  const stepMs = d3.max(parts, (part) => part.timeline?.stepMs);
  if (from === null || !stepMs) return '';
  const untimed = parts.filter((part) => part.whole && !part.timeline).length;
  return `${formatTime(Math.floor(from / stepMs) * stepMs)} to ${formatTime(Math.ceil(to / stepMs) * stepMs)}, ` +
    `in whole steps of ${formatMs(stepMs)}. ` +
    (untimed ? `The page has no steps of ${formatCount(untimed)} more, which are left out. ` : '');
}
