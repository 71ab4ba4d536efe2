// The figures of every service and host, or of the selected one's replicas and links.

const MOST_REPLICAS_LISTED = 6;

/** The p95 of each step, on the selected time's axis and the subject's own scale. */
function sparkline(subject) {
  const timeline = timelineOf(subject.parts);
  if (!timeline || subject.p95 === undefined) return NO_VALUE;
  const [from, to] = [selection.from ?? fromMs, selection.to ?? toMs];
  const points = timeline.points.filter(({calls, time}) => calls && time < to && time + timeline.stepMs > from);
  const x = d3.scaleLinear([from, to], [1, 119]).clamp(true);
  const y = d3.scaleLinear([0, d3.max(points, (point) => point.p95) || 1], [17, 1]);
  const svg = d3.create('svg').attr('class', 'sparkline').attr('width', 120).attr('height', 18).attr('aria-hidden', true);
  svg.append('path').attr('d', d3.line((point) => x(point.time + timeline.stepMs / 2), (point) => y(point.p95))(points));
  return svg.node();
}

function callColumns(rows, filtersOf) {
  return [
    numberColumn('Calls', (subject) => subject.calls, (calls) => (calls ? formatCount(calls) : NO_VALUE)),
    ...(rows.some((row) => row.errors >= 0) ? errorColumns(filtersOf) : []),
    numberColumn('Mean', (subject) => subject.mean, formatMs),
    numberColumn('Worst p95', (subject) => subject.p95, formatMs, true),
    numberColumn('Worst p99', (subject) => subject.p99, formatMs, true),
    numberColumn('Max', (subject) => subject.max, formatMs, true),
    ...(rows.some((row) => row.overlong) ? [numberColumn('Overlong', (subject) => subject.overlong, formatCount, true)] : []),
    {title: 'p95 over time', minor: true, cell: sparkline},
  ];
}

function placeCell({name, parts, isReplica}) {
  if (isReplica) return linkButton(`replica ${name}`, () => investigate(null, name), nameOf(name, 40));
  const [{address, services, machine, protocol}] = parts;
  const more = parts.length > 1 ? `${parts.length} replicas` : address !== name ? address
    : services.length > 1 ? services.join(', ') : machine && !name.includes(machine) && machine;
  return [subjectButton(null, name, 40), [more, protocol].map((text) => text && [' ', el('span.address', {}, nameOf(text, 40))])];
}

function placeTable(rows, allSelfMs, replicasOf) {
  const most = d3.max(rows, (row) => row.selfMs);
  const selfShare = {
    ...numberColumn('Share of self time', (row) => row.selfMs),
    cell: (row) => meter(row.selfMs / most, formatShare(row.selfMs / allSelfMs)),
  };
  const columns = [
    {title: 'Service or host', value: (row) => row.name, cell: placeCell},
    selfShare,
    numberColumn('Mean self', (row) => row.meanSelf, formatMs, true),
    ...callColumns(rows, (row) => ({src: null, dst: row.name})),
  ];
  const decorate = (line, row) => line.classList.toggle('replica', Boolean(row.isReplica));
  return table('hosts', columns, rows, {sortBy: selfShare, firstRows: 12, under: replicasOf, decorate});
}

function linkTable(rows) {
  const total = numberColumn('Total time', (link) => link.totalMs, formatMs, true);
  const name = {title: 'Link', cell: (link) => subjectButton(link.src, link.dst)};
  const columns = [name, total, ...callColumns(rows, ({src, dst}) => ({src, dst}))];
  return table('hosts_links', columns, rows, {sortBy: total, firstRows: 12});
}

/** The links of these hosts. The selected end goes by the name that it was selected by. */
function linksAround(centre, name) {
  const nameOfEnd = (host) => (centre.has(host) ? name : host.place);
  const near = hostLinks.filter((link) => centre.has(link.from) || centre.has(link.to));
  return d3.flatGroup(near, (link) => nameOfEnd(link.from), (link) => nameOfEnd(link.to))
    .map(([src, dst, parts]) => ({src, dst, ...figuresOf(parts)}))
    .filter((link) => link.calls);
}

function drawHosts() {
  const {dst, from} = selection;
  const text = selection.hosts_q?.trim().toLowerCase() ?? '';
  const matches = (host) => [host.address, host.machine ?? '', ...host.services].some((name) => name.toLowerCase().includes(text));
  const centre = new Set(dst ? hostsNamed(dst) : []);
  const isShown = (host) => (dst ? host.place === [...centre][0]?.place || centre.has(host) : matches(host));
  const all = [...replicas].map(([name, parts]) => ({name, ...figuresOf(parts)}));
  const places = all.filter((place) => place.parts.some(isShown) && (from === null || dst || place.calls || place.hops));
  const replicasOf = ({parts}) => (parts.length < 2 ? [] : d3.sort(
    parts.filter(isShown).map((host) => ({name: host.address, isReplica: true, ...figuresOf([host])})),
    (replica) => -replica.selfMs).slice(0, dst ? Infinity : MOST_REPLICAS_LISTED));
  const links = linksAround(centre, dst).filter(({parts}) => parts.some((link) => matches(link.from) || matches(link.to)));
  showValue(byId('host-search'), selection.hosts_q);
  fill(byId('hosts-title'), dst ? [subjectName(null, dst), ' and its links'] : 'Services and hosts');
  fill(byId('host-list'), places.length
    ? placeTable(places, d3.sum(all, (place) => place.selfMs), replicasOf)
    : emptyState('None in this page.'));
  fill(byId('link-list'), links.length > 0 && linkTable(links));
  fill(byId('hosts-range'), rangeNote([...hosts.values()]));
}

function showHosts() {
  bind(byId('host-search'), 'hosts_q');
  follow('hosts', ['dst', RANGE], drawHosts);
}
