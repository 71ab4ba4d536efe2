// All that the page knows of one hop, and the other calls that may be its parent.

const formatInstant = d3.utcFormat('%Y-%m-%d %H:%M:%S.%L');
const formatExactly = d3.format(',.3~f');

function traceButton(trace) {
  const search = () => findChains({...cleared(SUBJECT, RANGE), q: trace});
  return linkButton(`trace ${trace}`, search, el('bdi', {}, trace));
}

function describeCall(hop) {
  return [nameOf(hop.name), hop.operation && [' ', nameOf(hop.operation, 40)], `, ${formatMs(hop.latency)}`];
}

/** A call that is the hop's parent or might be, as a way to it. */
function parentLine(id, confidence, timeMs, near) {
  const holdsIt = (chain) => chain?.hops.some((hop) => hop.id === id);
  const chain = [near, chainWithCall(id, timeMs)].find(holdsIt);
  return el('div.rival', {}, el('b', {}, `${confidence}% `), chain
    ? [linkButton(`rival ${id}`, () => openChain(chain, id), el('bdi', {}, id)), ' ',
      describeCall(chain.hops.find((hop) => hop.id === id))]
    : [el('bdi', {}, id), ', whose chain is not in this page']);
}

function hopDetails(chain, hop) {
  const startMs = chain.start + hop.offset;
  const rivals = d3.range(0, hop.rivals.length, 2)
    .map((at) => parentLine(hop.rivals[at], hop.rivals[at + 1], startMs, chain));
  const facts = [
    ['Parent', hop.parent ? parentLine(hop.parent.id, hop.confidence, startMs, chain) : `None, ${hop.confidence}% sure`],
    ['Rivals', rivals.length ? rivals : isUncertain(hop) && 'None was recorded'],
    ['Id', el('bdi', {}, hop.id)],
    ['Trace', hop.trace && traceButton(hop.trace)],
    ['From', subjectButton(null, hop.caller, 48)],
    ['To', [subjectButton(null, hop.address, 48), hop.port && `, port ${hop.port}`, hop.sent && [', called as ', nameOf(hop.sent, 48)]]],
    ['Service', hop.name !== hop.address && hop.name !== placeOf(hop.address) && el('bdi', {}, hop.name)],
    ['Operation', hop.operation && el('bdi', {}, hop.operation)],
    ['Protocol', hop.protocol],
    ['Status', [hop.status, hop.failed && 'failed'].filter(Boolean).join(', ')],
    ['Start', `${formatInstant(startMs)} UTC, ${formatExactly(hop.begin - chain.hops[0].begin)} ms after the root`],
    ['Latency', `${formatExactly(hop.latency)} ms, of which ${formatExactly(hop.self)} ms self time`],
    ['Seen at', hop.seenAt],
  ];
  return el('tr.details', {}, el('td', {colspan: 4},
    el('dl', {}, facts.filter(([, value]) => value).map(([name, value]) => [el('dt', {}, name), el('dd', {}, value)]))));
}
