// The header, and the cards that say where to look first.

function card(id, title, {headline, detail, onclick, grave}) {
  const parts = [el('span.title', {}, title), el('strong', {}, headline), el('span', {}, detail)];
  return onclick
    ? el(grave ? 'button.card.grave' : 'button.card', {id, type: 'button', onclick}, parts)
    : el('div.card.quiet', {id}, parts);
}

function slowdownFinding() {
  if (!slowdowns.length) {
    return {headline: 'None found', detail: 'No host clearly doubled its median latency through its own work.'};
  }
  const {host, usual, worst, from, to} = slowdowns[0];
  return {
    headline: nameOf(host.address),
    detail: `Median latency rose from ${formatMs(usual)} to ${formatMs(worst)}, ` +
      `${formatTime(from)} to ${formatTime(to)}.`,
    onclick: () => investigate(null, host.address, from, to),
    grave: true,
  };
}

function selfTimeFinding() {
  const host = d3.greatest(hosts.values(), (candidate) => candidate.selfMs);
  if (!host?.selfMs) return {headline: 'Unknown', detail: 'No self time was recorded.'};
  return {
    headline: nameOf(host.address),
    detail: `${formatShare(host.selfMs / allCalls.selfMs)} of all self time: ` +
      `${formatMs(host.meanSelf)} a call, over ${formatAmount(host.hops, 'call')}.`,
    onclick: () => investigate(null, host.address),
  };
}

function chainFinding() {
  if (!slowestChain) return {headline: 'None', detail: chainCount ? 'Every chain is a host’s own.' : 'There are no chains.'};
  const {total, culprit} = slowestChain;
  return {
    headline: formatMs(total),
    detail: [`${formatMs(culprit.self)} of it in `, nameOf(placeOf(culprit)),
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
      nameOf(alerts[0].rule), alerts[0].dst_ip && [' on ', nameOf(alerts[0].dst_ip)], '.'],
    onclick: () => reveal('alerts'),
    grave: true,
  };
}

function showHeader() {
  document.title = `Chainstitch: ${data.source}`;
  fill(byId('source'), nameOf(data.source, 80));
  const isComplete = d3.sum(links, (link) => link.calls) >= allCalls.calls;
  const facts = [
    Number.isFinite(fromMs) && `${formatSpan(fromMs, toMs)} UTC`,
    formatAmount(allCalls.calls || allCalls.hops, 'call'),
    formatAmount(chainCount, 'chain'),
    `${isComplete ? '' : 'at least '}${formatAmount(hosts.size, 'host')}`,
  ];
  fill(byId('overview'), facts.filter(Boolean).join(' · '));
}

function showFindings() {
  fill(byId('findings'),
    card('found-slowdown', 'Biggest slowdown', slowdownFinding()),
    card('found-self-time', 'Most time spent in', selfTimeFinding()),
    card('found-chain', 'Slowest chain', chainFinding()),
    card('found-alerts', 'Alerts', alertFinding()));
}
