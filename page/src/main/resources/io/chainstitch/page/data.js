// The embedded data, as hosts, links, chains and alerts. Whatever is keyed by an address is a Map:
// in a plain object, a host called __proto__ would be no ordinary key.

const data = JSON.parse(byId('data').textContent);

/** A parent chosen with less confidence than this, in percent, is shown as uncertain. */
const CERTAIN_PERCENT = 90;

function readTotals([calls, totalMs, max, p50, p95, p99, overlong, hops, selfMs]) {
  const self = {hops, selfMs, meanSelf: hops ? selfMs / hops : null};
  const latencies = calls ? {mean: totalMs / calls, max, p50, p95, p99} : {};
  return {calls, totalMs, overlong, ...self, ...latencies};
}

function readTimeline(timeline, readValue) {
  let step = 0;
  const points = timeline.values.map((value, at) => {
    step += timeline.strides[at];
    return {time: step * timeline.step_ms, ...readValue(value)};
  });
  return {stepMs: timeline.step_ms, points};
}

const NO_TOTALS = readTotals(Array(9).fill(0));
const hosts = new Map();

/** Hosts that only make calls have no figures of their own, and come into being here. */
function hostAt(address) {
  if (!hosts.has(address)) hosts.set(address, {address, ...NO_TOTALS, inbound: [], outbound: []});
  return hosts.get(address);
}

/** The host, or with a source the link; undefined if the page does not have it. */
function subjectAt(src, dst) {
  const host = hosts.get(dst);
  return src ? linksByEnds.get(host)?.get(hosts.get(src))?.[0] : host;
}

function timelineOf(subject) {
  return subject?.timeline && readTimeline(subject.timeline, readTotals);
}

function readChain(chain, index) {
  const path = [];
  const hops = chain.hops.map(([id, host, depth, offset, latency, self, confidence, critical, ...texts]) => {
    const [sent, service, operation, status, failed] = texts;
    path.length = Math.min(path.length, Math.max(0, depth));
    const caller = path.at(-1) ?? chain.caller;
    const hop = {id, host, caller, depth: path.length, offset, latency, self, confidence, critical, sent};
    path.push(host);
    return {...hop, service: serviceName(host, service), operation, status, failed};
  });
  return {
    ...chain,
    index,
    hops,
    id: hops[0].id,
    total: hops[0].latency,
    // Time off the critical path delays nobody, so it cannot be what made the chain slow.
    culprit: d3.greatest(hops, (hop) => (hop.critical ? hop.self : -1)),
  };
}

for (const [, address, totals] of data.hosts) Object.assign(hostAt(address), readTotals(totals));

const links = data.links
  .map(([src, dst, totals]) => ({from: hostAt(src), to: hostAt(dst), ...readTotals(totals)}))
  .sort((a, b) => b.totalMs - a.totalMs);
const linksByEnds = d3.group(links, (link) => link.to, (link) => link.from);
for (const link of links) {
  link.from.outbound.push(link);
  link.to.inbound.push(link);
}

for (const [src, dst, timeline] of [...data.host_timelines, ...data.link_timelines]) {
  const subject = subjectAt(src, dst);
  if (subject) subject.timeline = timeline;
}

const readOperation = ([calls, judged, errors, totalMs, selfMs, max]) => ({calls, judged, errors, totalMs, selfMs, max});
const allOperations = readOperation(data.operation_totals);
const operations = data.operations
  .map(([host, service, operation, sums]) => ({host, service, operation, ...readOperation(sums)}));

const servicesAt = d3.rollup(operations.filter((row) => row.service),
  (rows) => d3.sort(new Set(rows.map((row) => row.service))), (row) => row.host);

/** A machine that serves on one port alone needs no port in its name. */
function serviceName(host, service) {
  const isByPort = [host, `[${host}]`].includes(service?.replace(/:\d+$/, '')) && service !== host;
  return isByPort && servicesAt.get(host)?.length === 1 ? '' : service;
}

for (const row of operations) {
  const host = hosts.get(row.host);
  row.service = serviceName(row.host, row.service);
  if (host && row.service) host.services = servicesAt.get(row.host);
  if (host?.services?.length === 1) host.service = host.services[0];
  if (host && row.judged) host.errors = (host.errors ?? 0) + row.errors;
}

const allCalls = {...readTotals(data.all_totals), timeline: data.all_timeline};
const chainTimeline = readTimeline(data.chain_timeline, (value) => value);
const chains = data.chains.map(readChain);
const slowestChain = d3.greatest(chains.filter((chain) => !chain.flags.includes('OWN')), (chain) => chain.total);
const chainCount = data.chain_totals.chains + data.own_chains;
const alerts = data.alerts;

const fromMs = data.from_ms ?? chainTimeline.points[0]?.time;
const toMs = data.to_ms ?? chainTimeline.points.at(-1)?.time + chainTimeline.stepMs;
const formatTime = toMs - fromMs < DAY_MS ? formatClock : formatDateTime;

/** An alert about ADDRESS:PORT belongs to that machine. */
const machineOf = (address) => (hosts.has(address) ? address : address?.replace(/^\[?(.+?)]?:\d+$/, '$1'));

// Alerts come gravest first, so the first of a host or link is the one to mark it with.
for (const alert of alerts) {
  const subject = subjectAt(alert.src_ip, machineOf(alert.dst_ip));
  if (subject) subject.alert ??= alert;
}
