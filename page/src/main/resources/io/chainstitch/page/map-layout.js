// Places the map's nodes with D3's force layout, which gives the same picture every time.

const ROW_HEIGHT = 46;
const MIN_COLUMN_WIDTH = 130;
const MAX_COLUMNS = 9;
const MAX_NODES_IN_COLUMNS = 120;

/** Gives each node a column to the right of all its callers, but for calls that close a cycle. */
function assignColumns(nodes, edges) {
  const outbound = d3.group(edges, (edge) => edge.source);
  const called = new Set(edges.map((edge) => edge.target));
  const seen = new Set();
  const callersFirst = [];
  const visit = (node) => {
    if (seen.has(node)) return;
    node.order = seen.size;
    seen.add(node);
    outbound.get(node)?.forEach((edge) => visit(edge.target));
    callersFirst.unshift(node);
  };
  d3.sort(nodes, (node) => called.has(node)).forEach(visit);
  const done = new Set();
  for (const node of callersFirst) {
    done.add(node);
    node.column ??= 0;
    for (const {target} of outbound.get(node) ?? []) {
      if (!done.has(target)) target.column = Math.max(target.column ?? 0, node.column + 1);
    }
  }
  if (nodes.some((node) => node.column >= MAX_COLUMNS)) assignNearestColumns(callersFirst, outbound, called);
}

/** Many cycles make very long paths. Then each node stands right after its nearest caller. */
function assignNearestColumns(nodes, outbound, called) {
  const placed = new Set();
  for (const entry of d3.sort(nodes, (node) => called.has(node))) {
    if (placed.has(entry)) continue;
    entry.column = 0;
    placed.add(entry);
    const queue = [entry];
    for (const node of queue) {
      for (const {target} of outbound.get(node) ?? []) {
        if (placed.has(target)) continue;
        target.column = node.column + 1;
        placed.add(target);
        queue.push(target);
      }
    }
  }
}

/**
 * Forces only tend to keep nodes apart, and labels need it guaranteed. A column too tall for the
 * frame is dealt out over several lanes, so that links to the later lanes pass between the others.
 */
function spaceOut(columns, width, height) {
  const reach = (height - 70) / 2;
  const rowsPerLane = Math.floor(2 * reach / ROW_HEIGHT) + 1;
  const lanesOf = (members) => Math.ceil(members.length / rowsPerLane);
  const laneWidth = Math.max(MIN_COLUMN_WIDTH, width / d3.sum(columns, lanesOf));
  let firstLane = 0;
  for (const members of columns) {
    const lanes = lanesOf(members);
    const gap = ROW_HEIGHT / lanes;
    let floor = -reach;
    d3.sort(members, (node) => node.y).forEach((node, row) => {
      node.x = (firstLane + (row % lanes)) * laneWidth;
      node.y = Math.max(floor, Math.min(node.y, reach - (members.length - 1 - row) * gap));
      floor = node.y + gap;
    });
    firstLane += lanes;
  }
}

/** Calls run left to right. The forces choose only the heights. */
function layOutInColumns(nodes, edges, width, height) {
  assignColumns(nodes, edges);
  const columns = d3.groups(d3.sort(nodes, (node) => node.column, (node) => node.order), (node) => node.column)
    .map(([, members]) => members);
  const rowHeight = Math.min(3 * ROW_HEIGHT, height / d3.max(columns, (members) => members.length));
  columns.forEach((members, column) => members.forEach((node, row) => {
    node.x = node.fx = column * Math.max(MIN_COLUMN_WIDTH, width / columns.length);
    node.y = (row - (members.length - 1) / 2 + (column % 2) / 4) * rowHeight;
  }));
  d3.forceSimulation(nodes)
    .force('link', d3.forceLink(edges).distance((edge) => Math.abs(edge.source.fx - edge.target.fx)).strength(0.4))
    .force('apart', d3.forceManyBody().strength(-rowHeight * 4))
    .force('middle', d3.forceY(0).strength(0.06))
    .stop()
    .tick(120);
  spaceOut(columns, width, height);
}

function layOutFreely(nodes, edges) {
  const ticks = 80;
  d3.forceSimulation(nodes)
    .force('link', d3.forceLink(edges).distance(70))
    .force('apart', d3.forceManyBody().strength(-200).theta(1.4))
    .force('room', d3.forceCollide(28))
    .force('x', d3.forceX().strength(0.15))
    .force('y', d3.forceY().strength(0.15))
    .alphaDecay(1 - 0.01 ** (1 / ticks))
    .stop()
    .tick(ticks);
}

/** Sets x and y of each node, and returns whether they stand in columns. */
function layOut(nodes, edges, width, height) {
  const between = edges.filter((edge) => edge.source !== edge.target);
  const inColumns = nodes.length <= MAX_NODES_IN_COLUMNS;
  (inColumns ? layOutInColumns : layOutFreely)(nodes, between, width, height);
  return inColumns;
}
