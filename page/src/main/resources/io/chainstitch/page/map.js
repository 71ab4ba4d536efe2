// The map of who calls whom: size and width for traffic, colour for latency.

const MAP_SIZES = [30, 80];
const MAP_COLOURS = new Map([
  ['mean', {label: 'mean latency', format: formatMs, least: 10}],
  ['p95', {label: 'p95 of the worst window', format: formatMs, least: 10}],
  ['meanSelf', {label: 'mean self time', format: formatMs, least: 10}],
  ['errorRate', {label: 'error rate', format: formatShare, least: 0.05}],
]);
/** Up to here there is room under each node for the protocol that it speaks. */
const MAX_CAPTIONED_NODES = 12;
/** A link is drawn red from here on. Most links of a large system fail now and then. */
const FAILING_RATE = 0.01;
const NO_COLOUR = '#aab2bd';

/** Where the nodes stand and how the map is zoomed, which new figures must not change. */
let mapLayout = {};

/** From light to dark, so that the order shows without seeing hue. Red is for failures. */
const heat = (share) => d3.interpolateYlGnBu(0.3 + 0.62 * share);

function describe(name, subject) {
  if (!subject.calls) return `${name}: no figures of calls to it`;
  return `${name}: ${formatAmount(subject.calls, 'call')}, mean ${formatMs(subject.mean)}, ` +
    (subject.p95 >= 0 ? `worst p95 ${formatMs(subject.p95)}, ` : '') + `max ${formatMs(subject.max)}` +
    (subject.errors >= 0 ? `, ${formatCount(subject.errors)} failed (${formatShare(subject.errorRate)})` : '') +
    (subject.hops ? `, mean self time ${formatMs(subject.meanSelf)}` : '') +
    (subject.slowedDown ? ', slowed down' : '') +
    (subject.alert ? `, ${subject.alert.level} alert` : '');
}

/** Lets a mouse, a finger or the keyboard pick each of the groups. */
function makePickable(groups, isFocusable, keyOf, pick) {
  groups.attr('role', 'button').attr('tabindex', isFocusable ? 0 : null).attr('data-key', keyOf)
    .on('click', (event, item) => pick(item))
    .on('keydown', (event, item) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      pick(item);
    });
}

function drawEdges(layer, edges, colourOf, inColumns) {
  const width = d3.scaleSqrt([0, d3.max(edges, (edge) => edge.link.calls) || 1], [0.8, inColumns ? 7 : 4]);
  const groups = layer.selectAll('g.edge').data(d3.sort(edges, (edge) => -edge.link.calls)).join('g')
    .attr('class', ({link}) => `edge${link.errorRate >= FAILING_RATE ? ' failing' : ''}${link.calls ? '' : ' idle'}`)
    .attr('color', (edge) => colourOf(edge.link));
  const nameOfLink = ({link}) => `${link.from.name} → ${link.to.name}`;
  makePickable(groups, inColumns, nameOfLink, ({link}) => narrow({src: link.from.name, dst: link.to.name, alert: null}));
  groups.append('title').text((edge) => describe(nameOfLink(edge), edge.link));
  groups.append('path').attr('class', 'line')
    .attr('d', (edge) => edgePath(edge, inColumns))
    .attr('stroke-width', (edge) => width(edge.link.calls));
  if (inColumns) {
    groups.append('path').attr('class', 'target').attr('d', (edge) => edgePath(edge, inColumns));
    groups.append('path').attr('class', 'arrow')
      .attr('d', ({target}) => `M${target.x - target.r},${target.y}l-9,-5v10z`);
  }
}

function drawNodes(layer, nodes, colourOf, textOf, inColumns) {
  const groups = layer.selectAll('g.node').data(nodes).join('g')
    .attr('class', 'node')
    .attr('transform', (node) => `translate(${node.x},${node.y})`);
  makePickable(groups, inColumns, ({host}) => host.name, ({host}) => narrow({src: null, dst: host.name, alert: null}));
  groups.append('title').text(({host}) => describe(host.name, host));
  groups.filter(({host}) => host.slowedDown).append('circle').attr('class', 'ring').attr('r', (node) => node.r + 4);
  groups.append('circle').attr('class', 'disc').attr('r', (node) => node.r).attr('fill', ({host}) => colourOf(host));
  const labels = groups.append('text').attr('y', (node) => node.r + 13);
  labels.append('tspan').attr('class', 'alerted').text(({host}) => (host.alert ? '▲ ' : ''));
  labels.append('tspan').text(({host}) => shorten(host.name, 18));
  labels.append('tspan').attr('class', 'count').text(({host}) => (host.parts.length > 1 ? ` ×${host.parts.length}` : ''));
  groups.filter((node) => node.caption).append('text').attr('class', 'caption').attr('y', (node) => node.r + 24)
    .text((node) => shorten(node.caption, 18));
  groups.append('text').attr('class', 'value').attr('x', (node) => node.r + 3).attr('y', (node) => -node.r / 2 - 2)
    .text(({host}) => textOf(host));
}

/** Fits the drawing in its frame, and lets it be dragged and zoomed. */
function makeZoomable(svg, layer, nodes, width, height) {
  const [left, right] = d3.extent(nodes, (node) => node.x);
  const [top, bottom] = d3.extent(nodes, (node) => node.y);
  const scale = Math.min(1, width / (right - left + 130), height / (bottom - top + 60));
  const zoom = d3.zoom()
    .extent([[0, 0], [width, height]])
    .scaleExtent([scale / 2, 4])
    // A plain wheel, or one finger, must go on scrolling the page.
    .filter((event) => (event.type === 'wheel' ? event.ctrlKey || event.metaKey : !event.button && event.touches?.length !== 1))
    .on('zoom', ({transform}) => {
      mapLayout.transform = transform;
      layer.attr('transform', transform).classed('far', transform.k < (nodes.length > MAX_NODES_IN_COLUMNS ? 0.8 : 0.3));
    });
  svg.call(zoom).call(zoom.transform, mapLayout.transform ?? d3.zoomIdentity
    .translate(width / 2, height / 2).scale(scale).translate(-(left + right) / 2, -(top + bottom) / 2));
  const button = (label, text, factor) =>
    el('button', {type: 'button', 'aria-label': label, 'data-key': label, onclick: () => svg.call(zoom.scaleBy, factor)}, text);
  return el('div.zoom', {}, button('Zoom in', '+', 1.6), button('Zoom out', '−', 1 / 1.6));
}

function markSelection(layer, places) {
  const [centres, callers] = [selection.dst, selection.src].map((name) => placesNamed(places, name));
  const isNear = ({link: {from, to}}) =>
    (callers.size ? callers.has(from) && centres.has(to) : centres.has(from) || centres.has(to));
  layer.selectAll('g.edge, g.figures').classed('faded', (edge) => centres.size > 0 && !isNear(edge));
  layer.selectAll('g.node').classed('selected', ({host}) => centres.has(host) || callers.has(host));
}

function showMapLegend(colour, low, high) {
  const ramp = `linear-gradient(to right, ${d3.quantize(heat, 6).join()})`;
  fill(byId('map-legend'),
    el('span', {}, colour.format(low), el('i.ramp', {style: {background: ramp}}), `${colour.format(high)} ${colour.label}`),
    el('span', {}, 'On a link: calls · latency, ', el('span.failure', {}, '✕ failed')),
    slowdowns().length > 0 && el('span', {}, el('i.ring', {}), ' slowed down'),
    alerts.length > 0 && el('span', {}, el('span.alerted', {}, '▲'), ' had an alert'));
}

function markedGraph() {
  const graph = graphOf();
  const {from, to} = selection;
  const isInRange = (start, end) => from === null || (start < to && end > from);
  for (const slowdown of slowdowns()) {
    if (isInRange(slowdown.from, slowdown.to)) graph.places.get(slowdown.host.place).slowedDown = true;
  }
  // Alerts come gravest first, so the first of a place is the one to mark it with.
  for (const alert of alerts.filter((it) => isInRange(it.since_ms, it.ended_ms ?? Infinity))) {
    for (const place of placesNamed(graph.places, alertTarget(alert))) place.alert ??= alert;
  }
  return graph;
}

/** New figures alone do not swap the hosts of a map that shows only some, unless one needs a look. */
function placesToDraw(places, limit, isRefresh) {
  const chosen = hostsToDraw(places, limit);
  const before = new Set([...mapLayout.nodes?.keys() ?? []].map((name) => places.get(name)));
  const hasNews = [...chosen].some((place) => !before.has(place) && (place.alert || place.slowedDown));
  const stays = isRefresh && places.size > limit && before.size > limit / 2 && !before.has(undefined) && !hasNews;
  return stays ? before : chosen;
}

/** Lays the nodes out only if they or their links are others than the last time. */
function placeNodes(nodes, edges, width, height) {
  const key = JSON.stringify([width, d3.sort(nodes.map((node) => node.host.name)),
    d3.sort(edges.map(({link}) => `${link.from.name} ${link.to.name}`))]);
  if (key !== mapLayout.key) {
    const inColumns = layOut(nodes, edges, width, height);
    mapLayout = {key, inColumns, nodes: new Map(nodes.map((node) => [node.host.name, node]))};
  }
  for (const node of nodes) {
    const {x, y, column} = mapLayout.nodes.get(node.host.name);
    Object.assign(node, {x, y, column});
  }
  return mapLayout.inColumns;
}

function drawMap({places, links}, drawn, field) {
  const frame = byId('map-drawing');
  const colour = MAP_COLOURS.get(field);
  const traffic = (host) => host.calls || d3.sum(host.outbound, (link) => link.calls);
  const radius = d3.scaleSqrt([0, d3.max(drawn, traffic) || 1], [5, 15]);
  const captionOf = (host) => drawn.size <= MAX_CAPTIONED_NODES && host.parts[0].protocol;
  const nodeOf = new Map([...drawn].map((host) => [host, {host, r: radius(traffic(host)), caption: captionOf(host)}]));
  const nodes = [...nodeOf.values()];
  const edges = links.filter((link) => drawn.has(link.from) && drawn.has(link.to))
    .map((link) => ({link, source: nodeOf.get(link.from), target: nodeOf.get(link.to)}));
  const height = Math.min(drawn.size <= MAP_SIZES[0] ? 440 : 780, Math.max(260, frame.clientWidth));
  const inColumns = placeNodes(nodes, edges, frame.clientWidth, height);
  edges.forEach((edge) => bendAround(edge, edges.length <= MAX_LABELLED_LINKS ? nodes : []));

  // The scale is that of all hosts, so that a colour means the same wherever the map is centred.
  const [low = 0, highest = 0] = d3.extent(places.values(), (place) => place[field]);
  const high = Math.max(highest, field === 'errorRate' ? 0 : 2 * low, colour.least);
  const share = d3.scaleSymlog([low, high], [0, 1]).constant(high / 30).clamp(true);
  const colourOf = (subject) => (subject[field] == null ? NO_COLOUR : heat(share(subject[field])));
  // Where the links have their figures, a host's would only repeat them.
  const hasValues = field === 'meanSelf' || edges.length > MAX_LABELLED_LINKS;
  const textOf = (subject) => (hasValues && subject[field] != null ? colour.format(subject[field]) : '');

  const svg = d3.create('svg').attr('height', height).attr('role', 'group').attr('aria-label', 'Map of hosts');
  const layer = svg.append('g');
  drawEdges(layer, edges, colourOf, inColumns);
  drawLinkFigures(layer, edges, nodes, inColumns, field === 'p95' ? 'p95' : 'mean');
  drawNodes(layer, d3.sort(nodes, (node) => node.x, (node) => node.y), colourOf, textOf, inColumns);
  markSelection(layer, places);
  fill(frame, svg.node(), makeZoomable(svg, layer, nodes, frame.clientWidth, height));
  showMapLegend(colour, low, high);
}

function drawMapSection(isRefresh) {
  const graph = markedGraph();
  const count = graph.places.size;
  const [size, colour] = [byId('map-size'), byId('map-colour')];
  const sizes = [...MAP_SIZES.filter((limit) => limit < count).map((limit) => [limit, `${limit} hosts`]),
    ['all', `all ${formatAmount(count, 'host')}`]];
  fillOptions(size, sizes, selection.map_size);
  fillOptions(colour, [...MAP_COLOURS].map(([field, {label}]) => [field, label]), selection.map_colour);
  byId('map-size-label').hidden = sizes.length === 1;
  if (!count) {
    fill(byId('map-drawing'), emptyState('There are no window figures to draw a map from.'));
    return;
  }
  const drawn = placesToDraw(graph.places, Number(size.value) || count, isRefresh);
  drawMap(graph, drawn, colour.value);
  const which = placeNamed(graph.places, selection.dst)
    ? 'the selected one and its heaviest neighbours.'
    : 'those that slowed down, had an alert, failed or took most time, and the way in to each.';
  fill(byId('map-note'), drawn.size < count && `${drawn.size} of ${formatAmount(count, 'host')}: ${which} `, rangeNote(hostLinks));
}

function showMap() {
  bind(byId('map-colour'), 'map_colour');
  bind(byId('map-size'), 'map_size');
  onResize(byId('map-drawing'), () => hasData() && drawMapSection(true));
  follow('map', [SUBJECT, RANGE], drawMapSection,
    (section) => Boolean(section.querySelector('svg:active, .node:hover, .edge:hover')));
}
