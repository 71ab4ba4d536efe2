// Chooses the hosts to draw when there are too many to read.

/** Most worth seeing first: the slowed, alerted and failing, in turns with those where time is spent. */
function hostsByInterest(places) {
  const busy = d3.sort(places.values(), (place) => -place.selfMs, (place) => -place.totalMs);
  const alerted = d3.sort(busy.filter((place) => place.alert), (place) => alerts.indexOf(place.alert));
  const slowed = slowdowns().map(({host}) => places.get(host.place));
  const failing = d3.sort(busy.filter((place) => place.errors), (place) => -place.errors);
  return new Set(busy.flatMap((place, rank) => [slowed[rank], alerted[rank], failing[rank], place]).filter(Boolean));
}

/** The host, its heaviest caller, that one's, and so on up to where requests come in. */
function wayIn(host) {
  const way = new Set();
  for (let at = host; at; at = at.inbound.find((link) => !way.has(link.from))?.from) way.add(at);
  return [...way];
}

/** Adds each candidate with its way in, so that the map shows paths and not loose dots. */
function overviewHosts(places, limit) {
  const chosen = new Set();
  for (const host of hostsByInterest(places)) {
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

/** The places of a selected service, host or machine. */
const placesNamed = (places, name) => new Set((name ? hostsNamed(name) : []).map((host) => places.get(host.place)));
const placeNamed = (places, name) => [...placesNamed(places, name)][0];

function hostsToDraw(places, limit) {
  if (places.size <= limit) return new Set(places.values());
  const centre = placeNamed(places, selection.dst);
  return centre ? hostsAround(centre, placeNamed(places, selection.src), limit) : overviewHosts(places, limit);
}
