// One chain as a waterfall: a row for each hop, with its bar on the chain's time axis.

const MAX_INDENT = 10;
const MAX_TRACES = 3;
const FLAG_NOTES = new Map([
  ['OVERLONG', 'It holds an overlong call, whose early children are chains of their own.'],
  ['HEADLESS', 'Calls like its root usually have a parent, so its head is probably missing.'],
  ['OWN', 'Its root is a host’s own call, such as a poll, so it is left out of the times of whole chains.'],
  ['PREVIEW', 'It is a preview: calls that have not ended yet may still join it.'],
]);

const isUncertain = (hop) => hop.confidence < CERTAIN_PERCENT;

/** The hop's bar is solid for its self time, and pale while one of its children runs. */
function hopBar(hop, children, x) {
  const within = d3.scaleLinear([hop.begin, hop.begin + hop.latency], [0, 1]).clamp(true);
  const span = (scale, {begin, latency}) =>
    ({left: percent(scale(begin)), width: percent(scale(begin + latency) - scale(begin))});
  return el('span.track', {},
    el('span.bar', {style: span(x, hop)}, children.map((child) => el('i', {style: span(within, child)}))));
}

function hopRow(hop, children, x, marks) {
  const doubt = hop.depth ? `${hop.confidence}% sure of its parent` : `${hop.confidence}% sure that it has no parent`;
  const indent = {paddingLeft: `${4 + 10 * Math.min(hop.depth, MAX_INDENT)}px`};
  const toggle = () => select({chain: openedChain.id, at: openedChain.start, hop: marks.open ? null : hop.id});
  const row = el('tr.hop.choice', {onclick: toggle},
    el('td.call', {style: indent},
      el('span.mark', {title: hop.critical ? 'On the critical path' : null}, hop.critical ? '◆' : ''),
      el('button.link', {type: 'button', 'data-key': `hop ${hop.id}`, 'aria-expanded': marks.open}, nameOf(hop.name, 22)),
      el('span.task', {title: hop.operation || null}, el('bdi', {}, hop.operation)),
      hop.failed && el('span.failure', {title: marks.origin ? 'It failed first' : 'It failed'}, `✕ ${shorten(hop.status || 'failed', 12)}`),
      isUncertain(hop) && el('button.doubt', {type: 'button', tabindex: -1, title: `${doubt}. Click for its rivals.`}, `? ${hop.confidence}%`)),
    el('td.timing', {title: `Starts after ${formatMs(hop.offset)}; ${doubt}`}, hopBar(hop, children, x)),
    el('td.number', {}, formatMs(hop.latency)),
    el('td.number.self', {}, formatMs(hop.self)));
  const classes = {critical: hop.critical, uncertain: isUncertain(hop), ...marks};
  row.classList.add(...Object.keys(classes).filter((name) => classes[name]));
  return row;
}

function waterfallTable(chain, isMarked) {
  // With clock skew a hop may start before the root, or outlast it.
  const start = d3.min(chain.hops, (hop) => hop.begin);
  const end = Math.max(start + 1, d3.max(chain.hops, (hop) => hop.begin + hop.latency));
  const x = d3.scaleLinear([start, end], [0, 1]);
  const [{begin: zero, isFine}] = chain.hops;
  const ticks = d3.ticks(start - zero, end - zero, 3).filter((ms) => (isFine || Number.isInteger(ms)) && x(zero + ms) < 0.85)
    .map((ms) => el('span.tick', {style: {left: percent(x(zero + ms))}}, formatMs(ms)));
  const children = d3.group(chain.hops, (hop) => hop.parent);
  const opened = chain.hops.find((hop) => hop.id === selection.hop);
  const rows = chain.hops.map((hop) => [
    hopRow(hop, children.get(hop) ?? [], x,
      {marked: isMarked(hop), culprit: hop === chain.culprit, origin: hop === chain.failure, open: hop === opened}),
    hop === opened && hopDetails(chain, hop)]);
  return el('div.table', {}, el('table', {},
    el('thead', {}, el('tr.hop', {},
      el('th.call', {}, 'Call'), el('th.timing', {}, el('span.track', {}, ticks)),
      el('th.number', {}, 'Latency'), el('th.number', {}, 'Self'))),
    el('tbody', {}, rows)));
}

function waterfallLegend() {
  const key = (kind, label) => el(`span.${kind}`, {}, el('span.bar', {}), label);
  return el('div.legend', {},
    key('critical', 'Self time, ◆ on the critical path'),
    key('other', 'off it'),
    key('waiting', 'Waiting for its calls'),
    key('uncertain', `? Parent under ${CERTAIN_PERCENT}% sure`));
}

function verdicts({total, size, culprit, failure, hops}) {
  const traces = [...new Set(hops.map((hop) => hop.trace).filter(Boolean))];
  return [
    el('p.verdict', {}, el('b', {}, formatMs(total)), ` in ${formatAmount(size, 'hop')}. `,
      total > 0 && [el('b', {}, formatShare(Math.min(1, culprit.self / total))),
        ' of it is self time of one call to ', el('b', {}, nameOf(culprit.name)), '.']),
    failure && el('p.first-failure', {}, el('span.failure', {}, '✕ ', nameOf(failure.name), ' failed first'),
      failure.status && [' with ', nameOf(failure.status)], failure.operation && [', in ', el('bdi', {}, shorten(failure.operation, 80))], '.'),
    traces.length > 0 && el('p.traces', {}, 'Trace', traces.slice(0, MAX_TRACES).map((trace) => [' ', traceButton(trace)]),
      traces.length > MAX_TRACES && ` and ${traces.length - MAX_TRACES} more`),
  ];
}

/** `isMarked` tells which hops the reader was looking for. The same chain stays scrolled as it was. */
function drawWaterfall(chain, isMarked, isSame) {
  const frame = byId('waterfall');
  if (!chain) {
    fill(frame, emptyState(selection.chain ? 'That chain is not in this page.' : 'No chain to show.'));
    return;
  }
  const scrolled = isSame && frame.querySelector('.table')?.scrollTop;
  const notes = [
    ...chain.flags.map((flag) => FLAG_NOTES.get(flag)),
    chain.hops.length < chain.size &&
      `Only ${formatCount(chain.hops.length)} of its ${formatCount(chain.size)} hops are shown: ` +
      'the critical path and the slowest. Self times count them all; the bars do not.',
  ];
  fill(frame,
    el('div.heading', {}, el('h2', {}, 'Chain ', nameOf(chain.id, 36)),
      el('span.note', {}, `${formatInstant(chain.start)} from `, hostName(chain.hops[0].caller))),
    verdicts(chain),
    waterfallTable(chain, isMarked),
    waterfallLegend(),
    notes.filter(Boolean).map((note) => el('p.caveat', {}, note)));
  const scroller = frame.querySelector('.table');
  const wanted = d3.greatest(chain.hops.filter(isMarked), (hop) => hop.latency) ?? chain.failure ?? chain.culprit;
  const focus = scroller.querySelector('.open') ??
    (isSame ? null : scroller.querySelectorAll('tbody .hop')[chain.hops.indexOf(wanted)]);
  scroller.scrollTop = scrolled || 0;
  const isOutOfView = focus &&
    (focus.offsetTop < scroller.scrollTop || focus.offsetTop > scroller.scrollTop + scroller.clientHeight - 40);
  if (isOutOfView) scroller.scrollTop = focus.offsetTop - scroller.clientHeight / 3;
}
