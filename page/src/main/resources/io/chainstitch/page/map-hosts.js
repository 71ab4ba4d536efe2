// Chooses the hosts to draw when there are too many to read.

/** Most worth seeing first: the slowed and the alerted, in turns with those where time is spent. */
function hostsByInterest() {
  const alerted = alerts.map((alert) => hosts.get(alert.dst_ip)).filter(Boolean);
  const slowed = slowdowns.map((slowdown) => slowdown.host);
  const busy = d3.sort(hosts.values(), (host) => -host.selfMs, (host) => -host.totalMs);
  return new Set(busy.flatMap((host, rank) => [slowed[rank], alerted[rank], host]).filter(Boolean));
}

/** The host, its heaviest caller, that one's, and so on up to where requests come in. */
function wayIn(host) {
  const way = new Set();
  for (let at = host; at; at = at.inbound.find((link) => !way.has(link.from))?.from) way.add(at);
  return [...way];
}

/** Adds each candidate with its way in, so that the map shows paths and not loose dots. */
function overviewHosts(limit) {
  const chosen = new Set();
  for (const host of hostsByInterest()) {
    const added = wayIn(host).filter((step) => !chosen.has(step));
    if (chosen.size && chosen.size + added.length > limit) break;
    added.slice(0, limit).forEach((step) => chosen.add(step));
  }
  return chosen;
}

/** The centre, its heaviest callers and callees, its way in, and then whatever its callees call. */
function hostsAround(centre, caller, limit) {
  const callees = (host) => host.outbound.slice(0, limit / 3).map((link) => link.to);
  const callers = centre.inbound.slice(0, limit / 3).map((link) => link.from);
  const near = [centre, caller, ...callers, ...callees(centre), ...wayIn(centre)];
  const further = d3.sort(callees(centre).flatMap((host) => host.outbound), (link) => -link.totalMs);
  const ranked = new Set([...near, ...further.map((link) => link.to)].filter(Boolean));
  return new Set([...ranked].slice(0, limit));
}

function hostsToDraw(limit) {
  if (hosts.size <= limit) return new Set(hosts.values());
  const centre = hosts.get(selection.dst);
  return centre ? hostsAround(centre, hosts.get(selection.src), limit) : overviewHosts(limit);
}
