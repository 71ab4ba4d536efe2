// The page's data, as hosts, links, operations, chains and alerts. A live page loads it again and
// again. Whatever is keyed by a name is a Map: in a plain object, __proto__ is no ordinary key.

/** A parent chosen with less confidence than this, in percent, is shown as uncertain. */
const CERTAIN_PERCENT = 90;

/** Replicas with more services than this go by their addresses. */
const MOST_SERVICES_IN_A_NAME = 3;

/** Where the percentiles begin and end among the numbers of a host or a link. */
const TOTALS_PERCENTILES = [3, 6];

const policy = document.querySelector('meta[http-equiv]').content;
const LIVE_POLICY = '; connect-src \'self\'';
const isLive = policy.endsWith(LIVE_POLICY) && location.protocol !== 'file:';

let data;
/** By address. Each has the name of its place on the map: its service's, or else its address. */
let hosts;
/** By address, the machines whose services stand among the hosts in their place. */
let machines;
/** The hosts of each place, which for a service are its replicas. */
let replicas;
let hostLinks;
let operations;
let chains;
let chainsByCall;
let chainCount;
let chainTimeline;
let alerts;
let fromMs;
let toMs;

const formatTime = (ms) => (toMs - fromMs < DAY_MS ? formatClock : formatDateTime)(ms);

/** Each point has a time and its numbers. */
function readTimeline(timeline) {
  let step = 0;
  const points = timeline.values.map((numbers, at) => {
    step += timeline.strides[at];
    return {time: step * timeline.step_ms, numbers};
  });
  return {stepMs: timeline.step_ms, points};
}

const isByPort = (host, service) => service !== host && [host, `[${host}]`].includes(service.replace(/:\d+$/, ''));

/** A machine that serves on one port alone needs no port in its name. */
function serviceName(host, service) {
  return !service || (isByPort(host, service) && hosts.get(host)?.services.length === 1) ? '' : service;
}

/** Hosts that only make calls have no figures of their own, and come into being here. */
function hostAt(address) {
  if (!hosts.has(address)) hosts.set(address, {address, services: []});
  return hosts.get(address);
}

function addService(host, service) {
  if (service && !host.services.includes(service)) host.services.push(service);
}

/** Where a machine is split, one end of a call is a service of it, or else its other programs. */
function partName(address, service) {
  if (!machines.has(address)) return address;
  return hosts.get(service)?.machine === address ? service : `${address} (other)`;
}

const calleeName = (address, service) => (machines.has(address) ? service : address);

/** The links of a split machine are counted from chains, which gives them no percentiles. */
function readLink(src, dst, whole, timeline) {
  const [from, to] = [hostAt(src), hostAt(dst)];
  const known = (numbers) => (from.machine || to.machine ? [...numbers].fill(NaN, ...TOTALS_PERCENTILES) : numbers);
  return {from, to, whole: known(whole), timeline: timeline && readTimeline({...timeline, values: timeline.values.map(known)})};
}

function readHosts() {
  hosts = new Map();
  for (const [, address, whole, machine] of data.hosts) Object.assign(hostAt(address), {whole, machine});
  for (const [, address, timeline] of data.host_timelines) hostAt(address).timeline = readTimeline(timeline);
  machines = d3.group([...hosts.values()].filter((host) => host.machine), (host) => host.machine);
  const callers = new Set(data.links.map(([src]) => src));
  for (const [machine, parts] of machines) {
    if (callers.has(partName(machine))) parts.push(Object.assign(hostAt(partName(machine)), {machine}));
  }
  const timelines = d3.group(data.link_timelines, ([src]) => src, ([, dst]) => dst);
  hostLinks = data.links.map(([src, dst, whole]) => readLink(src, dst, whole, timelines.get(src)?.get(dst)?.[0][2]));
  for (const [address, service] of data.operations) addService(hostAt(calleeName(address, service)), service);
  for (const chain of data.chains) {
    const caller = hosts.get(chain.caller);
    if (caller?.services.length === 0) addService(caller, chain.caller_service);
  }
  for (const host of hosts.values()) {
    const {address, services} = host;
    const isNamed = services.length <= MOST_SERVICES_IN_A_NAME && !services.some((name) => isByPort(address, name));
    host.place = (isNamed && services.sort().join(', ')) || address;
  }
  replicas = d3.group(hosts.values(), (host) => host.place);
}

function readOperations() {
  const keyOf = (row) => JSON.stringify(row.slice(0, 3));
  const timelines = new Map(data.operation_timelines.map((row) => [keyOf(row), readTimeline(row[3])]));
  operations = data.operations.map((row) => {
    const [address, service, operation, whole] = row;
    const host = calleeName(address, service);
    return {host, name: serviceName(host, service) || host, operation, whole, timeline: timelines.get(keyOf(row))};
  });
}

function readHops(chain) {
  const path = [];
  let trace = '';
  return chain.hops.map(([id, address, depth, offset, latency, self, confidence, critical, ...texts]) => {
    const [sent, service, operation, status, failed, traced, protocol, port, seenAt, fine, ...rivals] = texts;
    const host = calleeName(address, service);
    const [fineStart, fineLatency] = fine ? fine.split(' ').map((us) => us / 1000) : [0, latency];
    // "=" stands for the trace id of the hop before.
    if (traced !== '=') trace = traced?.slice(1);
    path.length = Math.min(path.length, Math.max(0, depth));
    const parent = path.at(-1);
    const hop = {
      id, host, address, parent, offset, self, confidence, critical, sent, operation, status, trace, protocol, port,
      seenAt, rivals, failed: Boolean(failed), depth: path.length, name: serviceName(host, service) || host,
      caller: parent?.host ?? partName(chain.caller, chain.caller_service),
      begin: offset + fineStart, latency: fineLatency, isFine: Boolean(fine),
    };
    if (protocol && hosts.has(host)) hosts.get(host).protocol ??= protocol;
    path.push(hop);
    return hop;
  });
}

/** A chain's self times are whole milliseconds, which says little of calls that take less. */
function refineSelfTimes(hops) {
  const children = d3.group(hops, (hop) => hop.parent);
  for (const hop of hops.filter((it) => it.isFine)) {
    const end = hop.begin + hop.latency;
    let [self, busyUntil] = [0, hop.begin];
    for (const child of d3.sort(children.get(hop) ?? [], (it) => it.begin)) {
      self += Math.max(0, Math.min(child.begin, end) - busyUntil);
      busyUntil = Math.max(busyUntil, child.begin + child.latency);
    }
    hop.self = self + Math.max(0, end - busyUntil);
  }
}

/** A failure is passed up to the callers, so it began at a hop with none beneath it. */
function firstFailure(hops) {
  const failed = hops.filter((hop) => hop.failed);
  const passedOn = new Set(failed.map((hop) => hop.parent));
  return d3.least(failed.filter((hop) => !passedOn.has(hop)), (hop) => hop.offset + hop.latency);
}

function readChain(row) {
  const hops = readHops(row);
  if (hops.length === row.size && hops.some((hop) => hop.isFine)) refineSelfTimes(hops);
  return {
    row, hops, start: row.start, size: row.size, flags: row.flags, id: hops[0].id, total: hops[0].latency,
    isOwn: row.flags.includes('OWN'),
    failure: firstFailure(hops),
    // Time off the critical path delays nobody, so it cannot be what made the chain slow.
    culprit: d3.greatest(hops, (hop) => (hop.critical ? hop.self : -1)),
  };
}

/** The chain with a call of this id that was going on at this time. Calls may share an id. */
function chainWithCall(id, timeMs) {
  if (!chainsByCall) {
    chainsByCall = new Map();
    for (const chain of chains) {
      for (const hop of chain.hops) {
        if (!chainsByCall.get(hop.id)?.push({chain, hop})) chainsByCall.set(hop.id, [{chain, hop}]);
      }
    }
  }
  const distance = ({chain, hop}) =>
    Math.max(0, chain.start + hop.offset - timeMs, timeMs - chain.start - hop.offset - hop.latency);
  return d3.least(chainsByCall.get(id) ?? [], distance)?.chain;
}

/** The hosts that a service's name or an address stands for. A port that is no host stands for its machine. */
function hostsNamed(name) {
  const host = hosts.get(name) ?? hosts.get(name.replace(/^\[?(.+?)]?:\d+$/, '$1'));
  return machines.get(name) ?? replicas.get(name) ?? (host ? [host] : [...hosts.values()].filter((it) => it.services.includes(name)));
}

const addressesOf = (name) => new Set([name, ...hostsNamed(name).map((host) => host.address)]);
const placeOf = (address) => hosts.get(address)?.place ?? address;

function load(newData) {
  data = newData;
  readHosts();
  readOperations();
  chains = data.chains.map(readChain);
  chainsByCall = null;
  chainCount = data.chain_totals.chains + data.own_chains;
  const {stepMs, points} = readTimeline(data.chain_timeline);
  chainTimeline = {stepMs, points: points.map(({time, numbers}) => ({time, ...numbers}))};
  alerts = data.alerts;
  fromMs = data.from_ms ?? points[0]?.time;
  toMs = data.to_ms ?? points.at(-1)?.time + stepMs;
}

const NO_CHAINS_YET = 'The first chains come after the first figures.';
const awaitsChains = () => data.is_live && !chainCount;

const hasData = () => hosts.size > 0 || chains.length > 0 || alerts.length > 0 || data.top_table_count > 0;

load(JSON.parse(byId('data').textContent));
