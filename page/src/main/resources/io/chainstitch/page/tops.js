// The analytics job's top tables, one window at a time.

const chainsByRoot = d3.group(chains, (chain) => chain.id, (chain) => chain.start);

function topChainCell(entry) {
  const chain = chainsByRoot.get(entry.root_id)?.get(entry.start_at_ms)?.[0];
  const id = nameOf(entry.root_id ?? '', 16);
  return chain ? linkButton(`chain ${chain.index}`, () => openChain(chain), id) : id;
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
    figure?.entries ? table(columns, figure.entries) : emptyState('Not in this page, for this window.'),
    figure?.truncated && el('p.note', {}, 'The table was cut.'));
}

function drawTops(span) {
  const inWindow = (figure) => figure.window_start_ms === span.window_start_ms;
  const tables = data.top_tables.filter(inWindow);
  const peers = data.peer_tables.filter(inWindow);
  const host = selection.dst ?? peers[0]?.host;
  fill(byId('top-tables'),
    TOP_KINDS.map(({by, title, columns}) => topTable(title, columns, tables.find((figure) => figure.by === by))),
    host && topTable(['Busiest peers of ', nameOf(host)], PEER_COLUMNS, peers.find((figure) => figure.host === host)));
}

function showTops() {
  const choice = byId('top-window');
  const windows = d3.sort(d3.rollup(data.top_tables, ([first]) => first, (figure) => figure.window_start_ms).values(),
    (figure) => figure.window_start_ms);
  if (!windows.length) {
    choice.parentElement.hidden = true;
    fill(byId('top-tables'), emptyState('No top window has closed yet.'));
    return;
  }
  fillOptions(choice, windows.map((span) => formatSpan(span.window_start_ms, span.window_end_ms)));
  choice.onchange = () => drawTops(windows[choice.selectedIndex]);
  follow(['from'], () => {
    const time = selection.from ?? slowestChain?.start + slowestChain?.total;
    const holding = windows.findIndex((span) => time < span.window_end_ms);
    choice.selectedIndex = holding < 0 ? windows.length - 1 : holding;
  });
  follow(['from', 'dst'], choice.onchange);
}
