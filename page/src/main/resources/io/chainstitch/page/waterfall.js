// One chain as a waterfall: a row for each hop, with its bar on the chain's time axis.

const MAX_INDENT = 12;
const FLAG_NOTES = new Map([
  ['OVERLONG', 'It holds an overlong call, whose early children are chains of their own.'],
  ['HEADLESS', 'Calls like its root usually have a parent, so its head is probably missing.'],
  ['OWN', 'Its root is a host’s own call, such as a poll, so it is left out of the times of whole chains.'],
]);

/** On a machine with several services, the host alone does not say who it was. */
const placeOf = (hop) => (servicesAt.get(hop.host)?.length > 1 && hop.service) || hop.host;

const isUncertain = (hop) => hop.confidence < CERTAIN_PERCENT;

/** The hop's bar is solid for its self time, and pale while one of its children runs. */
function hopBar(hop, children, x) {
  const within = d3.scaleLinear([hop.offset, hop.offset + hop.latency], [0, 1]).clamp(true);
  const span = (scale, {offset, latency}) =>
    ({left: percent(scale(offset)), width: percent(scale(offset + latency) - scale(offset))});
  return el('span.track', {},
    el('span.bar', {style: span(x, hop)}, children.map((child) => el('i', {style: span(within, child)}))));
}

function childrenOfHops(hops) {
  const children = new Map(hops.map((hop) => [hop, []]));
  const path = [];
  for (const hop of hops) {
    children.get(path[hop.depth - 1])?.push(hop);
    path[hop.depth] = hop;
  }
  return children;
}

function hopRow(hop, children, x, isMarked) {
  const doubt = hop.depth ? `${hop.confidence}% sure of its parent` : `${hop.confidence}% sure that it has no parent`;
  const indent = {paddingLeft: `${6 + 12 * Math.min(hop.depth, MAX_INDENT)}px`};
  const row = el('tr', {},
    el('td', {style: indent},
      el('span.mark', {title: hop.critical ? 'On the critical path' : null}, hop.critical ? '◆' : ''),
      subjectButton(null, hop.host, 22),
      hop.service && hop.service !== hop.host && el('span.task', {}, nameOf(hop.service, 18)),
      hop.operation && el('span.task', {}, nameOf(hop.operation, 28)),
      hop.failed && el('span.task.failure', {title: 'It failed'}, `✕ ${shorten(hop.status || 'failed', 12)}`),
      isUncertain(hop) && el('span.doubt', {title: doubt}, `? ${hop.confidence}%`)),
    el('td.id', {}, nameOf(hop.id, 16)),
    el('td.timing', {title: `Starts after ${formatMs(hop.offset)}; ${doubt}`}, hopBar(hop, children, x)),
    el('td.number', {}, formatMs(hop.latency)),
    el('td.number.self', {}, formatMs(hop.self)));
  row.classList.toggle('critical', Boolean(hop.critical));
  row.classList.toggle('uncertain', isUncertain(hop));
  row.classList.toggle('marked', isMarked);
  return row;
}

function waterfallTable(chain, isMarked) {
  // With clock skew a hop may start before the root, or outlast it.
  const start = d3.min(chain.hops, (hop) => hop.offset);
  const end = Math.max(start + 1, d3.max(chain.hops, (hop) => hop.offset + hop.latency));
  const x = d3.scaleLinear([start, end], [0, 1]);
  const ticks = x.ticks(4).filter((ms) => Number.isInteger(ms) && x(ms) < 0.9)
    .map((ms) => el('span.tick', {style: {left: percent(x(ms))}}, formatMs(ms)));
  const children = childrenOfHops(chain.hops);
  const rows = chain.hops.map((hop) => hopRow(hop, children.get(hop), x, isMarked(hop)));
  rows[chain.hops.indexOf(chain.culprit)].classList.add('culprit');
  return el('div.table', {}, el('table', {},
    el('thead', {}, el('tr', {},
      el('th', {}, 'Host called'), el('th', {}, 'Id'), el('th.timing', {}, el('span.track', {}, ticks)),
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

/** `isMarked` tells which hops the reader was looking for. */
function drawWaterfall(chain, isMarked) {
  const frame = byId('waterfall');
  if (!chain) {
    fill(frame, emptyState('No chain to show.'));
    return;
  }
  const {culprit} = chain;
  const notes = [
    ...chain.flags.map((flag) => FLAG_NOTES.get(flag)),
    chain.hops.length < chain.size &&
      `Only ${formatCount(chain.hops.length)} of its ${formatCount(chain.size)} hops are shown: ` +
      'the critical path and the slowest. Self times count them all; the bars do not.',
  ];
  fill(frame,
    el('div.heading', {}, el('h2', {}, 'Chain ', nameOf(chain.id, 40)),
      el('span.note', {}, `${d3.utcFormat('%Y-%m-%d %H:%M:%S.%L')(chain.start)} from `, nameOf(chain.caller))),
    el('p.verdict', {}, el('b', {}, formatMs(chain.total)), ` in ${formatAmount(chain.size, 'hop')}. `,
      chain.total > 0 && [el('b', {}, formatShare(Math.min(1, culprit.self / chain.total))),
        ' of it is self time of one call to ', el('b', {}, nameOf(placeOf(culprit))), '.']),
    notes.filter(Boolean).map((note) => el('p.caveat', {}, note)),
    waterfallTable(chain, isMarked),
    waterfallLegend());
  const scroller = frame.querySelector('.table');
  const wanted = d3.greatest(chain.hops.filter(isMarked), (hop) => hop.latency) ?? culprit;
  const focus = scroller.querySelector('tbody').rows[chain.hops.indexOf(wanted)];
  if (focus.offsetTop > scroller.clientHeight - 40) scroller.scrollTop = focus.offsetTop - scroller.clientHeight / 2;
}
