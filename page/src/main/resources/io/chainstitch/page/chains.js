// The list of chains that match the selection and the filters, and which of them is open.

const FIRST_CHAINS = 14;

/** What the list shows, which on a live page may be older than the data. */
let listed = [];
let openedChain;

const isAboutHops = () => Boolean(selection.dst || selection.service || selection.operation);

/** The matching chains, each with its total time, or the longest among the hops that were asked for. */
function matchingChains() {
  const {from, to} = selection;
  const text = searchText();
  const isWanted = hopFilter() ?? ((hop) => !hop.depth);
  const found = [];
  for (const chain of chains) {
    const isInRange = (hop) => from === null ||
      (chain.start + hop.offset < to && chain.start + hop.offset + hop.latency >= from);
    const hops = chain.hops.filter((hop) => isWanted(hop) && isInRange(hop));
    if (hops.length && (!text || chain.hops.some((hop) => hasText(hop, text)))) {
      const isExact = Boolean(text) && chain.hops.some((hop) => hop.id.toLowerCase() === text);
      found.push({chain, isExact, latency: isAboutHops() ? d3.max(hops, (hop) => hop.latency) : chain.total});
    }
  }
  // A host's own chain, such as a long poll, kept nobody waiting.
  return found.sort((a, b) => b.isExact - a.isExact ||
    (listsNewest() ? b.chain.start - a.chain.start : a.chain.isOwn - b.chain.isOwn || b.latency - a.latency));
}

const listsNewest = () => (selection.chains_order ?? (data.is_live && selection.from === null ? 'newest' : '')) === 'newest';

function chainCell({chain}) {
  return el('button.link', {type: 'button', 'data-key': `chain ${chain.id} ${chain.start}`}, idOf(chain.id),
    chain.failure && el('span.failure', {title: 'A call in it failed'}, ' ✕'),
    chain.isOwn && el('span.badge', {title: FLAG_NOTES.get('OWN')}, 'own'));
}

function requestCell({chain: {hops: [root]}}) {
  return root.operation ? el('span', {title: root.name}, nameOf(root.operation, 26)) : nameOf(root.name, 20);
}

function chainTable() {
  const {src, dst} = selection;
  const longest = d3.max(listed, (match) => match.latency);
  const latency = {
    ...numberColumn(src ? 'On link' : dst ? 'At host' : isAboutHops() ? 'Call' : 'Total', (match) => match.latency),
    cell: (match) => meter(match.latency / longest, formatMs(match.latency)),
  };
  const columns = [
    {title: 'Root id', cell: chainCell},
    {title: 'Request', minor: true, value: ({chain}) => chain.hops[0].operation || chain.hops[0].name, cell: requestCell},
    {title: 'Start', latestFirst: true, value: ({chain}) => chain.start, cell: ({chain}) => formatTime(chain.start)},
    latency,
    isAboutHops()
      ? numberColumn('Total', ({chain}) => chain.total, formatMs, true)
      : numberColumn('Hops', ({chain}) => chain.size, formatCount, true),
    {title: 'Most time in', value: ({chain}) => chain.culprit.name, cell: ({chain}) => nameOf(chain.culprit.name, 16)},
  ];
  const decorate = (row, {chain}) => {
    row.classList.add('choice');
    row.chain = chain;
    row.ariaCurrent = isOpen(chain) ? 'true' : null;
    row.onclick = () => select({chain: chain.id, at: chain.start, hop: null});
  };
  return table('chains', columns, listed, {firstRows: FIRST_CHAINS, decorate});
}

const isOpen = (chain) => chain.id === openedChain?.id && chain.start === openedChain.start;

function drawChainList(isRefresh) {
  listed = matchingChains();
  const isPartial = chains.length < chainCount;
  const isNarrowed = searchText() && (hopFilter() || selection.from !== null);
  if (!isRefresh) byId('chain-list').querySelector('.table')?.scrollTo(0, 0);
  byId('chain-order').value = listsNewest() ? 'newest' : 'slowest';
  byId('chain-news').hidden = true;
  fill(byId('chain-list'), listed.length ? chainTable() : emptyState(
    chains.length ? 'No chain in this page matches.' : awaitsChains() ? NO_CHAINS_YET : 'There are no chains.',
    isPartial && ' It may be among those left out.',
    isNarrowed && ' The search looks only within the selection and the filters.'));
  fill(byId('chain-note'), chains.length > 0 && [
    listed.length < chains.length && `Matches: ${formatCount(listed.length)}. `,
    isPartial
      ? `The page holds ${formatCount(chains.length)} of ${formatAmount(chainCount, 'chain')}, ` +
        `with the ${data.is_live ? 'newest, the ' : ''}slow and the failed preferred.`
      : `The page holds every chain (${formatCount(chains.length)}).`]);
}

/** The list stands still while it is read or one of its chains is open, and counts what has come. */
function holdsChainList(section) {
  const isScrolled = section.querySelector('.table')?.scrollTop > 0;
  if (!listed.length || !(isBeingRead(section) || selection.chain || isScrolled)) return false;
  const keyOf = ({chain}) => `${chain.start} ${chain.id}`;
  const shown = new Set(listed.map(keyOf));
  const count = matchingChains().filter((match) => !shown.has(keyOf(match))).length;
  byId('chain-news').hidden = !count;
  fill(byId('chain-news'), `Show ${formatAmount(count, 'new chain')}`);
  return true;
}

/** New data changes the open chain only into a fuller one of the same calls. */
function chainToOpen(isRefresh) {
  const {chain: id, at} = isRefresh && openedChain ? {chain: openedChain.id, at: openedChain.start} : selection;
  if (!id) return listed[0]?.chain;
  const hasIt = (chain) => chain?.hops.some((hop) => hop.id === id && (at === null || chain.start + hop.offset === at));
  return [chainWithCall(id, at), openedChain, ...listed.map((match) => match.chain)].find(hasIt);
}

function drawOpenedChain(isRefresh) {
  const before = openedChain;
  openedChain = chainToOpen(isRefresh);
  if (isRefresh && before && JSON.stringify(before.row) === JSON.stringify(openedChain?.row)) return;
  for (const row of byId('chain-list').querySelectorAll('tbody tr')) row.ariaCurrent = isOpen(row.chain) ? 'true' : null;
  const text = searchText();
  const isMarked = text ? (hop) => hasText(hop, text) : hopFilter() ?? (() => false);
  drawWaterfall(openedChain, isMarked, Boolean(before) && isOpen(before));
}

function showChains() {
  bind(byId('chain-order'), 'chains_order', (change) => narrow({...change, chains_sort: null}));
  byId('chain-news').onclick = () => {
    drawChainList(false);
    reveal('chains');
  };
  follow('chains', [SUBJECT, RANGE, FILTERS], drawChainList, holdsChainList);
  follow('waterfall', [SUBJECT, RANGE, FILTERS, OPENED, 'chains_order'], drawOpenedChain);
}
