// The figures of every host, or of the selected host's links.

/** The p95 of each step, on the page's time axis and the subject's own scale. */
function sparkline(subject) {
  const timeline = timelineOf(subject);
  if (!timeline) return NO_VALUE;
  const points = timeline.points.filter((point) => point.calls);
  const x = d3.scaleLinear([fromMs, toMs], [1, 119]).clamp(true);
  const y = d3.scaleLinear([0, subject.p95 || 1], [17, 1]);
  const svg = d3.create('svg').attr('class', 'sparkline').attr('width', 120).attr('height', 18).attr('aria-hidden', true);
  svg.append('path').attr('d', d3.line((point) => x(point.time + timeline.stepMs / 2), (point) => y(point.p95))(points));
  return svg.node();
}

function latencyColumns() {
  return [
    numberColumn('Calls', (subject) => subject.calls, (calls) => (calls ? formatCount(calls) : NO_VALUE)),
    numberColumn('Mean', (subject) => subject.mean, formatMs),
    numberColumn('Worst p95', (subject) => subject.p95, formatMs),
    numberColumn('Worst p99', (subject) => subject.p99, formatMs),
    numberColumn('Max', (subject) => subject.max, formatMs),
    ...(allCalls.overlong ? [numberColumn('Overlong', (subject) => subject.overlong, formatCount)] : []),
    {title: 'p95 over time', cell: sparkline},
  ];
}

const serviceNames = (host) => host.services?.join(', ') ?? '';

function hostTable(rows) {
  const most = d3.max(rows, (host) => host.selfMs);
  const selfShare = {
    ...numberColumn('Share of self time', (host) => host.selfMs),
    cell: (host) => meter(host.selfMs / most, formatShare(host.selfMs / allCalls.selfMs)),
  };
  const columns = [
    {title: 'Host', value: (host) => host.address, cell: (host) => subjectButton(null, host.address, 40)},
    ...(rows.some((host) => serviceNames(host) && serviceNames(host) !== host.address)
      ? [{title: 'Service', value: serviceNames, cell: (host) => nameOf(serviceNames(host) || NO_VALUE)}]
      : []),
    ...(allOperations.judged ? [numberColumn('Errors', (host) => host.errors, (count) => count ?? NO_VALUE)] : []),
    selfShare,
    numberColumn('Mean self', (host) => host.meanSelf, formatMs),
    ...latencyColumns(),
  ];
  return table(columns, rows, {sortBy: selfShare, firstRows: 12});
}

function linkTable(rows) {
  const total = numberColumn('Total time', (link) => link.totalMs, formatMs);
  const name = {title: 'Link', cell: (link) => subjectButton(link.from.address, link.to.address)};
  return table([name, total, ...latencyColumns()], rows, {sortBy: total, firstRows: 12});
}

function showHosts() {
  const search = byId('host-search');
  const draw = () => {
    const centre = hosts.get(selection.dst);
    const matches = (host) => `${host.address} ${serviceNames(host)}`.toLowerCase().includes(search.value.trim().toLowerCase());
    const rows = centre
      ? [...new Set([...centre.inbound, ...centre.outbound])].filter((link) => matches(link.from) || matches(link.to))
      : [...hosts.values()].filter(matches);
    fill(byId('hosts-title'), centre ? ['Links of ', nameOf(centre.address)] : 'Hosts');
    fill(byId('host-list'), rows.length ? (centre ? linkTable : hostTable)(rows) : emptyState('None in this page.'));
  };
  search.oninput = draw;
  follow(['dst'], () => {
    search.value = '';
    draw();
  });
}
