// The curves of the map's links, and the figures that stand on them.

/** With more links than this, only those with failed calls have their figures on them. */
const MAX_LABELLED_LINKS = 60;
const BOWS = [-52, 52, -100, 100];
const LABEL_LINE_HEIGHT = 11;
const LABEL_LETTER_WIDTH = 5.4;

/** The four points of a curve that ends at an arrowhead on the callee's rim. */
function edgeCurve({source, target, bow}, inColumns) {
  if (!inColumns) return [source, source, target, target].map(({x, y}) => [x, y]);
  const [x0, y0, x1, y1] = [source.x + source.r, source.y, target.x - target.r - 7, target.y];
  if (source === target) return [[x0, y0], [x0 + 30, y0 - 60], [x1 - 36, y1 - 60], [x1, y1]];
  const pull = Math.max(40, Math.min(90, Math.abs(x1 - x0) / 2));
  return [[x0, y0], [x0 + pull, y0 + bow], [x1 - pull, y1 + bow], [x1, y1]];
}

/** The boxes of a node's disc, and of the text under it. */
function boxesOf({x, y, r, host, caption}) {
  const height = caption ? 23 : 12;
  return [{x, y, width: 2 * r + 8, height: 2 * r}, {x, y: y + r + 3 + height / 2, width: 6 * Math.min(20, host.name.length), height}];
}

const overlap = (a, b) => Math.abs(a.x - b.x) <= (a.width + b.width) / 2 && Math.abs(a.y - b.y) <= (a.height + b.height) / 2;

/** A link that goes back or skips a column bows, so as not to seem to pass through other hosts. */
function bendAround(edge, nodes) {
  const {source, target} = edge;
  const [left, right] = d3.extent([source.x, target.x]);
  const boxes = nodes.filter(({x}) => x > left && x < right).flatMap(boxesOf);
  const isClear = (bow) => {
    const curve = edgeCurve({source, target, bow}, true);
    return d3.range(0.05, 1, 0.05).map((share) => pointOn(curve, share))
      .every(([x, y]) => !boxes.some((box) => overlap(box, {x, y, width: 10, height: 16})));
  };
  const mayBeStraight = target.column === source.column + 1 || Math.abs(target.y - source.y) > 40;
  const bows = mayBeStraight ? [0, ...BOWS] : BOWS;
  edge.bow = bows.find(isClear) ?? bows[0];
}

function edgePath(edge, inColumns) {
  const [start, ...rest] = edgeCurve(edge, inColumns);
  return `M${start}C${rest.join(' ')}`;
}

function pointOn(curve, share) {
  const weights = [(1 - share) ** 3, 3 * share * (1 - share) ** 2, 3 * share ** 2 * (1 - share), share ** 3];
  return [0, 1].map((axis) => d3.sum(curve, (point, at) => point[axis] * weights[at]));
}

/** Each label takes the first free spot along its link. One of failures is drawn even without. */
function placeLabels(edges, nodes, inColumns, latency) {
  const taken = nodes.flatMap(boxesOf);
  const isFree = (box) => !taken.some((other) => overlap(box, other));
  const wanted = edges.filter(({link}) => link.errors || (link.calls && edges.length <= MAX_LABELLED_LINKS));
  return d3.sort(wanted, ({link}) => -(link.errors ?? 0)).slice(0, MAX_LABELLED_LINKS).flatMap((edge) => {
    const {link} = edge;
    const figures = `${formatRoughly(link.calls)} · ${formatMs(link[latency])}`;
    const failures = link.errors ? `✕ ${formatRoughly(link.errors)} (${formatShare(link.errorRate)})` : '';
    const size = {width: LABEL_LETTER_WIDTH * Math.max(figures.length, failures.length), height: LABEL_LINE_HEIGHT * (failures ? 2 : 1)};
    const spots = [0, size.height / 2 + 3, -size.height / 2 - 3].flatMap((shift) => [0.5, 0.62, 0.38, 0.74, 0.26].map((share) => {
      const [x, y] = pointOn(edgeCurve(edge, inColumns), share);
      return {x, y: y + shift, ...size};
    }));
    const box = spots.find(isFree) ?? (failures && spots[0]);
    if (!box) return [];
    taken.push(box);
    return [{link, box, figures, failures}];
  });
}

function drawLinkFigures(layer, edges, nodes, inColumns, latency) {
  const groups = layer.selectAll('g.figures').data(placeLabels(edges, nodes, inColumns, latency)).join('g')
    .attr('class', ({link}) => (link.errorRate >= FAILING_RATE ? 'figures failing' : 'figures'))
    .attr('transform', ({box}) => `translate(${box.x},${box.y - box.height / 2 + 9})`)
    .on('click', (event, {link}) => narrow({src: link.from.name, dst: link.to.name, alert: null}));
  groups.append('rect').attr('x', ({box}) => -box.width / 2).attr('y', -9.5).attr('rx', 3)
    .attr('width', ({box}) => box.width).attr('height', ({box}) => box.height + 1);
  groups.append('text').text((label) => label.figures);
  groups.filter((label) => label.failures).append('text').attr('class', 'failures').attr('y', LABEL_LINE_HEIGHT)
    .text((label) => label.failures);
}
