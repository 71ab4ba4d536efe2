// The analytics job's top tables, one window at a time.

function topChainCell(entry) {
  const chain = chainWithCall(entry.root_id, entry.start_at_ms);
  const id = idOf(entry.root_id ?? '');
  return chain ? linkButton(`chain ${chain.id}`, () => openChain(chain), id) : id;
}

const topCount = (title, field) => numberColumn(title, (entry) => entry[field] ?? 0, formatCount);
const topHost = (title, field) => ({title, cell: (entry) => subjectButton(null, entry[field] ?? '', 20)});
const TOP_TIME = numberColumn('Total time', (entry) => entry.total_ms, formatMs);
const TOP_LINK = {title: 'Link', cell: (entry) => subjectButton(entry.src_ip, entry.dst_ip ?? '', 16)};

const TOP_KINDS = [
  {by: 'links_by_total_ms', title: 'Links by total time', columns: [TOP_LINK, topCount('Calls', 'calls'), TOP_TIME]},
  {by: 'links_by_calls', title: 'Links by calls', columns: [TOP_LINK, topCount('Calls', 'calls'), TOP_TIME]},
  {
    by: 'chains_by_total_ms',
    title: 'Slowest chains',
    columns: [{title: 'Root id', cell: topChainCell}, topHost('To', 'dst_ip'), topCount('Hops', 'calls'), TOP_TIME],
  },
  {
    by: 'hosts_by_callers',
    title: 'Hosts by distinct callers',
    columns: [topHost('Host', 'dst_ip'), topCount('Callers', 'callers'), topCount('Calls', 'calls')],
  },
];
const PEER_COLUMNS = [topHost('Peer', 'peer'), topCount('Calls from it', 'calls_in'), topCount('Calls to it', 'calls_out')];

function topTable(title, columns, figure) {
  return el('div', {},
    el('h3', {}, title),
    figure?.entries ? table(`tops_${figure.by}`, columns, figure.entries) : emptyState(data.is_live ? 'None yet for this window.' : 'Not in this page, for this window.'),
    figure?.truncated && el('p.note', {}, 'The table was cut.'));
}

function drawTops(span) {
  const inWindow = (figure) => figure.window_start_ms === span.window_start_ms;
  const tables = data.top_tables.filter(inWindow);
  const peers = data.peer_tables.filter(inWindow);
  const selected = selection.dst && addressesOf(selection.dst).add(hosts.get(selection.dst)?.machine);
  const host = peers.find((figure) => !selected || selected.has(figure.host))?.host ?? selection.dst;
  fill(byId('top-tables'),
    TOP_KINDS.map(({by, title, columns}) => topTable(title, columns, tables.find((figure) => figure.by === by))),
    host && topTable(['Busiest peers of ', hostName(host)], PEER_COLUMNS, peers.find((figure) => figure.host === host)));
}

/** The window that was chosen, else that of the selected time, the latest, or the slowest chain's. */
function drawTopWindow() {
  const choice = byId('top-window');
  const windows = d3.sort(d3.rollup(data.top_tables, ([first]) => first, (figure) => figure.window_start_ms).values(),
    (figure) => figure.window_start_ms);
  choice.parentElement.hidden = !windows.length;
  if (!windows.length) {
    fill(byId('top-tables'), emptyState('No top window has closed yet.'));
    return;
  }
  const slowest = d3.greatest(chains.filter((chain) => !chain.isOwn), (chain) => chain.total);
  const time = Number(selection.tops_window ?? selection.from ?? (data.is_live ? Infinity : slowest?.start + slowest?.total));
  const span = windows.find((it) => time < it.window_end_ms) ?? windows.at(-1);
  fillOptions(choice, windows.map((it) => [it.window_start_ms, formatSpan(it.window_start_ms, it.window_end_ms)]), span.window_start_ms);
  drawTops(span);
}

function showTops() {
  bind(byId('top-window'), 'tops_window');
  follow('tops', ['from', 'dst'], drawTopWindow);
}
