// The map of who calls whom: size and width for traffic, colour for latency.

const MAP_SIZES = [30, 80];
const MAP_COLOURS = [
  {label: 'mean latency', of: (subject) => subject.mean},
  {label: 'p95 of the worst window', of: (subject) => subject.p95},
  {label: 'mean self time', of: (subject) => subject.meanSelf},
];
const NO_COLOUR = '#aab2bd';

/** From light to dark, so that the order shows without seeing hue. */
const heat = (share) => d3.interpolateYlOrRd(0.28 + 0.72 * share);

function describe(name, subject) {
  if (!subject.calls) return `${name}: no figures of calls to it`;
  return `${name}: ${formatAmount(subject.calls, 'call')}, mean ${formatMs(subject.mean)}, ` +
    `worst p95 ${formatMs(subject.p95)}, max ${formatMs(subject.max)}` +
    (subject.hops ? `, mean self time ${formatMs(subject.meanSelf)}` : '') +
    (subject.slowedDown ? ', slowed down' : '') +
    (subject.alert ? `, ${subject.alert.level} alert` : '');
}

/** A curve that ends in an arrowhead on the callee's rim. */
function edgePath({source, target}, inColumns) {
  if (!inColumns) return `M${source.x},${source.y}L${target.x},${target.y}`;
  const [x0, y0, x1, y1] = [source.x + source.r, source.y, target.x - target.r - 7, target.y];
  if (source === target) return `M${x0},${y0}C${x0 + 30},${y0 - 44} ${x1 - 36},${y1 - 44} ${x1},${y1}`;
  const pull = Math.max(40, Math.min(90, Math.abs(x1 - x0) / 2));
  // Links that go back or skip a column bow, so as not to seem to pass through other hosts.
  const bow = target.column === source.column + 1 || Math.abs(y1 - y0) > 40 ? 0 : -42;
  return `M${x0},${y0}C${x0 + pull},${y0 + bow} ${x1 - pull},${y1 + bow} ${x1},${y1}`;
}

function drawEdges(layer, edges, colourOf, inColumns) {
  const width = d3.scaleSqrt([0, d3.max(edges, (edge) => edge.link.calls)], [0.8, inColumns ? 7 : 4]);
  const groups = layer.selectAll('g.edge').data(d3.sort(edges, (edge) => -edge.link.calls)).join('g')
    .attr('class', 'edge')
    .attr('color', (edge) => colourOf(edge.link))
    .on('click', (event, {link}) => select({src: link.from.address, dst: link.to.address}));
  groups.append('title').text(({link}) => describe(`${link.from.address} → ${link.to.address}`, link));
  groups.append('path').attr('class', 'line')
    .attr('d', (edge) => edgePath(edge, inColumns))
    .attr('stroke-width', (edge) => width(edge.link.calls));
  if (inColumns) {
    groups.append('path').attr('class', 'target').attr('d', (edge) => edgePath(edge, inColumns));
    groups.append('path').attr('class', 'arrow')
      .attr('d', ({target}) => `M${target.x - target.r},${target.y}l-9,-5v10z`);
  }
}

function drawNodes(layer, nodes, colourOf, valueOf, inColumns) {
  const pick = ({host}) => select({src: null, dst: host.address});
  const groups = layer.selectAll('g.node').data(nodes).join('g')
    .attr('class', 'node')
    .attr('transform', (node) => `translate(${node.x},${node.y})`)
    .attr('role', 'button')
    .attr('tabindex', inColumns ? 0 : null)
    .attr('data-key', (node) => node.host.address)
    .on('click', (event, node) => pick(node))
    .on('keydown', (event, node) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      pick(node);
    });
  groups.append('title').text(({host}) => describe(host.address, host));
  groups.filter(({host}) => host.slowedDown).append('circle').attr('class', 'ring').attr('r', (node) => node.r + 4);
  groups.append('circle').attr('class', 'disc').attr('r', (node) => node.r).attr('fill', ({host}) => colourOf(host));
  const labels = groups.append('text').attr('y', (node) => node.r + 13);
  labels.append('tspan').attr('class', 'alerted').text(({host}) => (host.alert ? '▲ ' : ''));
  labels.append('tspan').text(({host}) => shorten(host.service ?? host.address, 18));
  groups.append('text').attr('class', 'value').attr('x', (node) => node.r + 3).attr('y', (node) => -node.r / 2 - 2)
    .text(({host}) => (valueOf(host) == null ? '' : formatMs(valueOf(host))));
}

/** Fits the drawing in its frame, and lets it be dragged and zoomed. */
function makeZoomable(svg, layer, nodes, width, height) {
  const [left, right] = d3.extent(nodes, (node) => node.x);
  const [top, bottom] = d3.extent(nodes, (node) => node.y);
  const scale = Math.min(1, width / (right - left + 130), height / (bottom - top + 60));
  const zoom = d3.zoom()
    .extent([[0, 0], [width, height]])
    .scaleExtent([scale / 2, 4])
    // A plain wheel must go on scrolling the page.
    .filter((event) => (event.type === 'wheel' ? event.ctrlKey || event.metaKey : !event.button))
    .on('zoom', ({transform}) => layer.attr('transform', transform).classed('far', transform.k < (nodes.length > MAX_NODES_IN_COLUMNS ? 0.8 : 0.4)));
  svg.call(zoom).call(zoom.transform, d3.zoomIdentity
    .translate(width / 2, height / 2).scale(scale).translate(-(left + right) / 2, -(top + bottom) / 2));
  const button = (label, text, factor) =>
    el('button', {type: 'button', 'aria-label': label, onclick: () => svg.call(zoom.scaleBy, factor)}, text);
  return el('div.zoom', {}, button('Zoom in', '+', 1.6), button('Zoom out', '−', 1 / 1.6));
}

function markSelection(layer) {
  const centre = hosts.get(selection.dst);
  const caller = hosts.get(selection.src);
  const isNear = ({link}) =>
    (caller ? link.from === caller && link.to === centre : link.from === centre || link.to === centre);
  layer.selectAll('g.edge').classed('faded', (edge) => Boolean(centre) && !isNear(edge));
  layer.selectAll('g.node').classed('selected', ({host}) => host === centre || host === caller);
}

function showMapLegend(colour, lowMs, highMs) {
  const ramp = `linear-gradient(to right, ${d3.quantize(heat, 6).join()})`;
  fill(byId('map-legend'),
    el('span', {}, formatMs(lowMs), el('i.ramp', {style: {background: ramp}}), `${formatMs(highMs)} ${colour.label}`),
    el('span', {}, 'Size and width: calls'),
    slowdowns.length > 0 && el('span', {}, el('i.ring', {}), ' slowed down'),
    alerts.length > 0 && el('span', {}, el('span.alerted', {}, '▲'), ' had an alert'));
}

function drawMap(limit, colour) {
  const frame = byId('map-drawing');
  const drawn = hostsToDraw(limit);
  const traffic = (host) => host.calls || d3.sum(host.outbound, (link) => link.calls);
  const radius = d3.scaleSqrt([0, d3.max(drawn, traffic) || 1], [5, 15]);
  const nodes = new Map([...drawn].map((host) => [host, {host, r: radius(traffic(host))}]));
  const edges = links.filter((link) => drawn.has(link.from) && drawn.has(link.to))
    .map((link) => ({link, source: nodes.get(link.from), target: nodes.get(link.to)}));
  const height = drawn.size <= MAP_SIZES[0] ? 440 : 780;
  const inColumns = layOut([...nodes.values()], edges, frame.clientWidth, height);

  // The scale is that of all hosts, so that a colour means the same wherever the map is centred.
  const [lowMs = 0, slowestMs = 0] = d3.extent(hosts.values(), colour.of);
  const highMs = Math.max(slowestMs, 2 * lowMs, 10);
  const share = d3.scaleSymlog([lowMs, highMs], [0, 1]).constant(highMs / 30).clamp(true);
  const colourOf = (subject) => (colour.of(subject) == null ? NO_COLOUR : heat(share(colour.of(subject))));

  const svg = d3.create('svg').attr('height', height).attr('role', 'group').attr('aria-label', 'Map of hosts');
  const layer = svg.append('g');
  drawEdges(layer, edges, colourOf, inColumns);
  drawNodes(layer, d3.sort(nodes.values(), (node) => node.x, (node) => node.y), colourOf, colour.of, inColumns);
  markSelection(layer);
  fill(frame, svg.node(), makeZoomable(svg, layer, [...nodes.values()], frame.clientWidth, height));
  showMapLegend(colour, lowMs, highMs);
  const which = hosts.has(selection.dst)
    ? 'the selected one and its heaviest neighbours.'
    : 'those that slowed down, had an alert or took most time, and the way in to each.';
  fill(byId('map-note'),
    drawn.size < hosts.size && `${drawn.size} of ${formatAmount(hosts.size, 'host')}: ${which}`);
}

function showMap() {
  const [size, colour] = [byId('map-size'), byId('map-colour')];
  const sizes = [...MAP_SIZES.filter((limit) => limit < hosts.size), hosts.size];
  fillOptions(size, sizes.map((limit) => `${limit < hosts.size ? '' : 'all '}${formatAmount(limit, 'host')}`));
  fillOptions(colour, MAP_COLOURS.map(({label}) => label));
  byId('map-size-label').hidden = sizes.length === 1;
  if (!hosts.size) {
    fill(byId('map-drawing'), emptyState('There are no window figures to draw a map from.'));
    return;
  }
  const draw = () => drawMap(sizes[size.selectedIndex], MAP_COLOURS[colour.selectedIndex]);
  size.onchange = colour.onchange = draw;
  onResize(byId('map-drawing'), draw);
  follow(['src', 'dst'], () => {
    const layer = d3.select('#map-drawing svg > g');
    const showsAll = !layer.empty() && sizes[size.selectedIndex] === hosts.size;
    if (showsAll) markSelection(layer);
    else draw();
  });
}
