// The header, and the cards that say where to look first.

function card(id, title, {headline, detail, onclick, grave}) {
  const parts = [el('span.title', {}, title), el('strong', {}, headline), el('span', {}, detail)];
  return onclick
    ? el(grave ? 'button.card.grave' : 'button.card', {id, type: 'button', 'data-key': id, onclick}, parts)
    : el('div.card.quiet', {id}, parts);
}

function slowdownFinding() {
  if (!slowdowns().length) {
    return {headline: 'None found', detail: 'No host clearly doubled its median latency through its own work.'};
  }
  const {host, usual, worst, from, to} = slowdowns()[0];
  return {
    headline: hostName(host.address),
    detail: `Median latency rose from ${formatMs(usual)} to ${formatMs(worst)}, ` +
      `${formatTime(from)} to ${formatTime(to)}.`,
    onclick: () => investigate(null, host.address, {from, to}),
    grave: true,
  };
}

function selfTimeFinding() {
  const place = d3.greatest(graphOf(WHOLE_TIME).places.values(), (candidate) => candidate.selfMs);
  if (!place?.selfMs) return {headline: 'Unknown', detail: 'No self time was recorded.'};
  return {
    headline: nameOf(place.name),
    detail: `${formatShare(place.selfMs / TOTALS.read(data.all_totals).selfMs)} of all self time: ` +
      `${formatMs(place.meanSelf)} a call, over ${formatAmount(place.hops, 'call')}.`,
    onclick: () => investigate(null, place.name, WHOLE_TIME),
  };
}

function failureFinding() {
  const {calls, errors} = SUMS.read(data.operation_totals);
  if (!errors) {
    return {headline: errors === 0 ? 'None' : 'Unknown', detail: errors === 0 ? 'No call failed.' : 'No call has a status or an error.'};
  }
  const origins = d3.rollups(chains.filter((chain) => chain.failure), (some) => some.length, (chain) => chain.failure.name);
  const [origin] = d3.greatest(origins, ([, count]) => count) ?? [];
  return {
    headline: formatCount(errors),
    detail: [`${formatShare(errors / calls)} of the calls. `, origin && ['Most often, ', nameOf(origin), ' failed first.']],
    onclick: () => findChains({...cleared(SUBJECT, RANGE), failed: '1'}),
    grave: true,
  };
}

function chainFinding() {
  // A live page keeps slow chains from before its span.
  const isRequest = (chain) => !chain.isOwn && !(data.is_live && chain.start + chain.total < fromMs);
  const slowestChain = d3.greatest(chains.filter(isRequest), (chain) => chain.total);
  if (!slowestChain) return {headline: 'None', detail: chainCount ? 'Every chain is a host’s own.' : 'There are no chains.'};
  const {total, culprit} = slowestChain;
  return {
    headline: formatMs(total),
    detail: [`${formatMs(culprit.self)} of it in `, nameOf(culprit.name),
      `. The median chain takes ${formatMs(data.chain_totals.p50)}.`],
    onclick: () => openChain(slowestChain),
  };
}

function alertFinding() {
  if (!alerts.length) return {headline: 'None', detail: 'No rule fired, or no rule was set.'};
  const open = alerts.filter((alert) => alert.ended_ms === undefined).length;
  const levels = d3.rollups(alerts, (group) => group.length, (alert) => alert.level);
  return {
    headline: levels.map(([level, count]) => `${formatCount(count)} ${level}`).join(', '),
    detail: [open ? `${formatCount(open)} still open. ` : 'All have ended. ', 'Gravest: ',
      nameOf(alerts[0].rule), ' on ', alertSubject(alerts[0]), '.'],
    onclick: () => reveal('alerts'),
    grave: true,
  };
}

function showHeader() {
  document.title = `Chainstitch: ${data.source}`;
  fill(byId('source'), nameOf(data.source, 80));
  const allCalls = TOTALS.read(data.all_totals);
  const isComplete = figuresOf(hostLinks, WHOLE_TIME).calls >= data.link_calls;
  const addresses = new Set([...hosts.values()].map((host) => host.machine ?? host.address));
  const facts = [
    Number.isFinite(fromMs) && `${formatSpan(fromMs, toMs)} UTC`,
    formatAmount(allCalls.calls || allCalls.hops, 'call'),
    formatAmount(chainCount, 'chain'),
    `${isComplete ? '' : 'at least '}${formatAmount(addresses.size, 'host')}`,
  ];
  fill(byId('overview'), facts.filter(Boolean).join(' · '));
}

function showFindings() {
  const ofChains = (finding) => (awaitsChains() ? {headline: 'Not yet', detail: NO_CHAINS_YET} : finding());
  follow('findings', [], () => fill(byId('findings'),
    card('found-slowdown', 'Biggest slowdown', slowdownFinding()),
    card('found-failures', 'Failed calls', ofChains(failureFinding)),
    card('found-self-time', 'Most time spent in', ofChains(selfTimeFinding)),
    card('found-chain', 'Slowest chain', ofChains(chainFinding)),
    card('found-alerts', 'Alerts', alertFinding())), (cards) => cards.matches(':active'));
}
