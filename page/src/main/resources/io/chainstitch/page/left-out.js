// Says what did not fit in the page, by comparing what is here with the totals of the input.

function missingCalls(kept, allCalls, noun) {
  const calls = allCalls - d3.sum(kept, ([, , totals]) => TOTALS.read(totals).calls);
  return calls > 0 &&
    `All but the ${formatAmount(kept.length, noun)} with the most time in one window. The others had ` +
    `${formatAmount(calls, 'call')} (${formatShare(calls / allCalls)}).`;
}

function missingOf(kept, total, what) {
  return kept < total && `${formatCount(total - kept)} of ${formatCount(total)} ${what}`;
}

function drawLeftOut() {
  const cutChains = chains.filter((chain) => chain.hops.length < chain.size).length;
  const hasMergedWindows = [...data.host_timelines, ...data.link_timelines]
    .some(([, , timeline]) => timeline.step_ms > data.window_ms);
  const omissions = [
    ...data.unread ?? [],
    data.is_live && 'Whatever came before the time at the top, but for open alerts, and the slowest and failed chains.',
    missingOf(chains.length, chainCount,
      `chains. Kept are the slowest, the failed, the ${data.is_live ? 'newest' : 'worst of each host and link'}, ` +
      'the slowest of each stretch of time, and a random sample. Charts and figures count every call.'),
    cutChains > 0 && `The quicker hops of ${formatAmount(cutChains, 'very large chain')}.`,
    missingCalls(data.hosts, TOTALS.read(data.all_totals).calls, 'host'),
    missingCalls(data.links, data.link_calls, 'link'),
    missingOf(d3.sum(operations, (row) => SUMS.read(row.whole).calls), SUMS.read(data.operation_totals).calls,
      'calls in the table of operations. Kept are those that failed, then those with the slowest call.'),
    missingOf(data.host_timelines.length, data.hosts.length, 'hosts have totals here, but no chart.'),
    missingOf(data.link_timelines.length, data.links.length, 'links have totals here, but no chart.'),
    hasMergedWindows && 'Single windows: a step of a chart may hold several.',
    missingOf(data.top_tables.length + data.peer_tables.length, data.top_table_count,
      'top tables. Kept are the newest, and the peers of the busiest hosts.'),
    missingOf(d3.sum(alerts, (alert) => alert.turns), data.alert_turn_count,
      'alert messages. Kept are the gravest alerts, and among those the newest.'),
    data.has_previews && 'The latest figures are counted from previews, and may still change.',
  ].filter(Boolean);
  const lines = omissions.length
    ? [...omissions, ...(data.is_live ? [] : ['A shorter time range keeps more.'])]
    : ['Nothing: every chain, host, link, top table and alert is here.'];
  fill(byId('left-out-list'), lines.map((line) => el('li', {}, line)));
}

function showLeftOut() {
  follow('left-out', [], drawLeftOut);
}
