// Finds the hosts that were much slower for a while than they usually are.

const SLOWDOWN_FACTOR = 2;
const SLOWDOWN_MIN_MS = 5;
const SLOWDOWN_MIN_CALLS = 10;
const SLOWDOWN_MIN_OWN_SHARE = 0.25;
const SLOWDOWN_MIN_STANDARD_ERRORS = 5;

/**
 * Whether the mean latency grew by more than chance would explain. Among a thousand hosts, some
 * median doubles by luck. Each step's slowest call is left out, and the rest are taken to vary as
 * much as their mean.
 */
function isBeyondChance(slow, others) {
  const calls = (points) => d3.sum(points, (point) => point.calls - 1);
  const mean = (points) => d3.sum(points, (point) => point.totalMs - point.max) / calls(points);
  const standardError = Math.sqrt(1 / calls(slow) + 1 / calls(others));
  const growth = mean(slow) / mean(others);
  return growth >= SLOWDOWN_FACTOR && Math.log(growth) >= SLOWDOWN_MIN_STANDARD_ERRORS * standardError;
}

/** Where an input ends, the last steps hold only the few calls that took longest. */
function steadyPoints(timeline) {
  const points = timeline?.points ?? [];
  const fewest = Math.max(2, d3.median(points, (point) => point.calls) / 10);
  return points.filter((point) => point.calls >= fewest);
}

/**
 * The run of steps around the host's worst one in which its median latency was at least doubled.
 * Medians keep one stray call from counting. "Usual" is the lower quartile of the steps, which
 * holds even if the host was slow for most of the time.
 */
function slowdownOf(host) {
  const timeline = timelineOf([host]);
  const points = steadyPoints(timeline);
  const usual = (field) => d3.quantile(points, 0.25, (point) => point[field]);
  const threshold = Math.max(SLOWDOWN_FACTOR * usual('p50'), usual('p50') + SLOWDOWN_MIN_MS);
  // A step of several windows has the highest of their medians, so its mean must agree.
  const isSlow = (point) => point && Math.min(point.p50, point.mean) >= threshold;
  const worst = d3.greatest(points.filter(isSlow), (point) => point.calls * (point.p50 - threshold));
  if (!worst) return null;
  let first = points.indexOf(worst);
  let last = first;
  while (isSlow(points[first - 1])) first--;
  while (isSlow(points[last + 1])) last++;
  const slow = points.slice(first, last + 1);
  if (d3.sum(slow, (point) => point.calls) < SLOWDOWN_MIN_CALLS) return null;
  if (!isBeyondChance(slow, points.filter((point) => !isSlow(point)))) return null;

  // Everything upstream of a slow host is slow too, but only the culprit's self time grows.
  const excessMs = (field, usualMs) => d3.sum(slow, (point) => point.calls * (point[field] - usualMs));
  const lostMs = excessMs('meanSelf', usual('meanSelf'));
  if (!(lostMs >= SLOWDOWN_MIN_OWN_SHARE * excessMs('mean', usual('mean')))) return null;
  const span = {from: slow[0].time, to: slow.at(-1).time + timeline.stepMs};
  return {host, usual: usual('p50'), worst: d3.max(slow, (point) => point.p50), lostMs, ...span};
}

const slowdownsByData = new WeakMap();

/** Those whose own work lost the most time come first. */
function slowdowns() {
  if (!slowdownsByData.has(data)) {
    slowdownsByData.set(data, d3.sort([...hosts.values()].map(slowdownOf).filter(Boolean), (it) => -it.lostMs));
  }
  return slowdownsByData.get(data);
}
