// The list of chains that match the selection and the search, and which of them is open.

function isSelectedHop(hop) {
  const {src, dst} = selection;
  // A host that only makes calls is never called, so it is found as the caller of a root.
  return src ? hop.caller === src && hop.host === dst : hop.host === dst || (!hop.depth && hop.caller === dst);
}

function hopHasText(hop, text) {
  return [hop.id, hop.host, hop.sent, hop.service, hop.operation, hop.failed && 'failed', hop.depth ? null : hop.caller]
    .some((field) => field?.toLowerCase().includes(text));
}

/** The matching chains, each with the longest latency among its selected hops. */
function findChains(text) {
  const {dst, from, to} = selection;
  const found = [];
  for (const chain of chains) {
    const inSpan = (hop) => from === null ||
      (chain.start + hop.offset < to && chain.start + hop.offset + hop.latency >= from);
    const hops = (dst ? chain.hops.filter(isSelectedHop) : chain.hops.slice(0, 1)).filter(inSpan);
    if (hops.length && (!text || chain.trace?.toLowerCase().includes(text) || chain.hops.some((hop) => hopHasText(hop, text)))) {
      found.push({chain, latency: d3.max(hops, (hop) => hop.latency)});
    }
  }
  const isExact = ({chain}) => Boolean(text) && chain.hops.some((hop) => hop.id.toLowerCase() === text);
  return d3.sort(found, (match) => !isExact(match), (match) => -match.latency);
}

function chainTable(found) {
  const longest = d3.max(found, (match) => match.latency);
  const latency = {
    ...numberColumn(selection.src ? 'On link' : selection.dst ? 'At host' : 'Total', (match) => match.latency),
    cell: (match) => meter(match.latency / longest, formatMs(match.latency)),
  };
  const columns = [
    {title: 'Root id', cell: ({chain}) => el('button.link', {type: 'button'}, nameOf(chain.id, 12),
      chain.hops.some((hop) => hop.failed) && el('span.failure', {title: 'A call in it failed'}, ' ✕'))},
    {title: 'Start', value: ({chain}) => chain.start, cell: ({chain}) => formatTime(chain.start)},
    latency,
    selection.dst
      ? numberColumn('Total', ({chain}) => chain.total, formatMs)
      : numberColumn('Hops', ({chain}) => chain.size, formatCount),
    {title: 'Most time in', value: ({chain}) => chain.culprit.host, cell: ({chain}) => nameOf(chain.culprit.service || chain.culprit.host, 16)},
  ];
  const decorate = (row, {chain}) => {
    row.dataset.chain = chain.index;
    row.ariaCurrent = chain === openedChain ? 'true' : null;
    row.onclick = () => select({chain: chain.index});
  };
  return table(columns, found, {firstRows: 12, decorate});
}

let openedChain;

function searchChains(text) {
  const search = byId('chain-search');
  search.value = text;
  search.oninput();
  reveal('chains');
}

function showChains() {
  const search = byId('chain-search');
  const searchText = () => search.value.trim().toLowerCase();
  let found = [];

  function drawList() {
    found = findChains(searchText());
    const total = chainCount;
    const isPartial = chains.length < total;
    fill(byId('chain-list'), found.length ? chainTable(found) : emptyState(
      total ? 'No chain in this page matches.' : 'There are no chains.',
      isPartial && ' It may be among those left out.',
      searchText() && (selection.dst || selection.from !== null) && ' The search looks only within the selection.'));
    fill(byId('chain-note'), total > 0 && [
      found.length < chains.length && `Matches: ${formatCount(found.length)}. `,
      isPartial
        ? `The page holds ${formatCount(chains.length)} of ${formatAmount(total, 'chain')}, with the slow ones preferred.`
        : `The page holds every chain (${formatCount(total)}).`]);
  }

  function drawOpened(chain) {
    const text = searchText();
    openedChain = chain ?? found[0]?.chain;
    for (const row of byId('chain-list').querySelectorAll('tbody tr')) {
      row.ariaCurrent = Number(row.dataset.chain) === openedChain?.index ? 'true' : null;
    }
    drawWaterfall(openedChain, (hop) => (text ? hopHasText(hop, text) : isSelectedHop(hop)));
  }

  follow(['src', 'dst', 'from', 'to'], drawList);
  follow(['src', 'dst', 'from', 'to', 'chain'], () => drawOpened(chains[selection.chain]));
  search.oninput = () => {
    drawList();
    drawOpened();
  };
}
