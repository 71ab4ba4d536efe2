// Latency and traffic over time: of whole chains, or of the selected host or link.

// From Okabe and Ito's and Paul Tol's palettes for colour-blind readers.
const percentileLines = (prefix) => ({
  p50: {label: `${prefix}p50`, stroke: '#0072b2', width: 2},
  p95: {label: `${prefix}p95`, stroke: '#e69f00', width: 2},
  p99: {label: `${prefix}p99`, stroke: '#882255', width: 1.5, dash: [5, 3]},
});
const CALL_LINES = {
  mean: {label: 'mean', stroke: '#333', width: 1.5, dash: [2, 2], show: false},
  max: {label: 'max', stroke: '#777', width: 1, show: false},
};
const HOST_LINES = {meanSelf: {label: 'mean self time', stroke: '#009e73', fill: '#009e7322', width: 1}};

const AXIS = {stroke: '#57606a', grid: {stroke: '#eaedf0', width: 1}, ticks: {show: false}, font: '11px system-ui, sans-serif'};

const LINEAR_AXIS = {scale: {range: (plot, min, max) => [0, 1.05 * max || 1]}};
const COUNT_AXIS = {...LINEAR_AXIS, axis: {space: 20, incrs: d3.cross(d3.range(16), [1, 2, 5], (power, digit) => digit * 10 ** power)}};
const TICK_STEPS_MS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200]
  .map((seconds) => 1000 * seconds)
  .concat(d3.range(16).map((power) => DAY_MS * 2 ** power));

/** Beyond this ratio of the highest p99 to the usual p50, a linear axis would flatten the p50. */
const LOG_AXIS_RATIO = 25;

const LEAST_DRAG_PIXELS = 4;

let plots = [];

/** By label, the lines that the reader has switched on or off. */
const switchedLines = new Map();

/** uPlot's columns. A step is drawn at its middle, and steps without calls break the line. */
function columnsOf({stepMs, points}, fields) {
  const gapless = points.flatMap((point, at) =>
    (points[at + 1]?.time > point.time + stepMs ? [point, {time: point.time + stepMs}] : [point]));
  return [gapless.map((point) => point.time + stepMs / 2),
    ...fields.map((field) => gapless.map((point) => point[field] ?? null))];
}

/** A value with a gap on each side is on no line, and needs a dot to be seen. */
function lonePoints(plot, series) {
  const values = plot.data[series];
  return d3.range(values.length).filter((at) => values[at] !== null && values[at - 1] == null && values[at + 1] == null);
}

/** Shades the selected span, and marks the alerts along the top. */
function drawSpans(plot) {
  const {ctx, bbox} = plot;
  const paint = (from, to, colour, height) => {
    const [left, right] = [from, to].map((time) =>
      Math.min(bbox.left + bbox.width, Math.max(bbox.left, plot.valToPos(time, 'x', true))));
    ctx.fillStyle = colour;
    ctx.fillRect(left, bbox.top, right - left, height);
  };
  ctx.save();
  if (selection.from !== null) paint(selection.from, selection.to, '#0072b21c', bbox.height);
  if (plot === plots[0]) {
    for (const alert of selectedAlerts()) {
      paint(alert.since_ms, alert.ended_ms ?? toMs, '#b3261e', -4 * uPlot.pxRatio);
    }
  }
  ctx.restore();
}

/** uPlot can do this too, but only for a mouse. */
function selectByDragging(plot) {
  const {over} = plot;
  const xOf = (event) => Math.min(over.clientWidth, Math.max(0, event.clientX - over.getBoundingClientRect().left));
  const band = el('div.band', {});
  over.append(band);
  over.onpointerdown = (down) => {
    if (down.button) return;
    const spanTo = (event) => d3.extent([xOf(down), xOf(event)]);
    const stop = () => {
      over.onpointermove = over.onpointerup = null;
      band.style.width = 0;
      over.classList.remove('dragged');
    };
    over.setPointerCapture(down.pointerId);
    over.classList.add('dragged');
    over.onpointercancel = stop;
    over.onpointermove = (event) => {
      const [left, right] = spanTo(event);
      Object.assign(band.style, {left: `${left}px`, width: `${right - left}px`});
    };
    over.onpointerup = (event) => {
      const [left, right] = spanTo(event);
      const [from, to] = [left, right].map((position) => Math.round(plot.posToVal(position, 'x')));
      stop();
      if (right - left >= LEAST_DRAG_PIXELS) narrow({from, to, tops_window: null});
    };
  };
}

function timeRange({stepMs, points}) {
  const whole = [points[0].time, points.at(-1).time + stepMs];
  if (selection.from === null) return whole;
  const margin = Math.max(2 * (selection.to - selection.from), 6 * stepMs);
  const near = [Math.max(whole[0], selection.from - margin), Math.min(whole[1], selection.to + margin)];
  return near[0] < near[1] ? near : whole;
}

/** Ticks at 1, 3, 10, 30 and so on. uPlot's arcsinh scale is logarithmic, but has room for 0. */
function logAxis(lowMs, highMs) {
  const ticks = [0, ...d3.range(0, 16).flatMap((power) => [10 ** power, 3 * 10 ** power])];
  const floor = ticks.findLast((tick) => tick <= lowMs);
  const splits = (plot, axis, min, max) => ticks.filter((tick) => tick >= min && tick <= max);
  return {
    scale: {distr: 4, range: (plot, min, max) => [floor, 1.3 * (max ?? highMs)]},
    axis: {splits, filter: (plot, all) => all},
  };
}

function addPlot(timeline, seriesByField, format, height, y) {
  const frame = byId('charts-drawing');
  const value = (plot, number) => (number == null ? NO_VALUE : format(number));
  const formatTick = (ms) => (ms % DAY_MS === 0 && toMs - fromMs > DAY_MS ? formatDate : formatClock)(ms);
  const options = {
    width: frame.clientWidth,
    height,
    padding: [10, 24, 0, 0],
    scales: {x: {time: false, range: timeRange(timeline)}, y: y.scale},
    axes: [
      {...AXIS, size: 26, space: 76, incrs: TICK_STEPS_MS, values: (plot, ticks) => ticks.map(formatTick)},
      {...AXIS, size: 58, space: 30, values: (plot, ticks) => ticks.map(format), ...y.axis},
    ],
    series: [
      {label: 'UTC', value: (plot, ms) => (ms == null ? NO_VALUE : formatTime(ms - timeline.stepMs / 2))},
      ...Object.values(seriesByField).map((series) => ({
        value, points: {filter: lonePoints, show: true}, ...series, show: switchedLines.get(series.label) ?? series.show ?? true,
      })),
    ],
    cursor: {y: false, drag: {x: false}},
    hooks: {drawClear: [drawSpans], setSeries: [(plot, at, {show}) => switchedLines.set(plot.series[at].label, show)]},
  };
  plots.push(new uPlot(options, columnsOf(timeline, Object.keys(seriesByField)), frame));
  // uPlot takes its size a moment later, and until then all that is below would have moved.
  Object.assign(plots.at(-1).over.parentElement.style, {width: `${options.width}px`, height: `${height}px`});
  makeLegendFocusable(plots.at(-1));
  selectByDragging(plots.at(-1));
}

/** uPlot's legend switches lines on and off, but only for a mouse. */
function makeLegendFocusable(plot) {
  for (const label of [...plot.root.querySelectorAll('.u-series th')].slice(1)) {
    label.tabIndex = 0;
    label.addEventListener('keydown', (event) => event.key === 'Enter' && label.click());
  }
}

function addCharts(timeline, lines, counted) {
  const fields = Object.keys(lines);
  const lowMs = d3.min(timeline.points, (point) => d3.min(fields, (field) => point[field]));
  const highMs = d3.max(timeline.points, (point) => point.p99 ?? point.max);
  const isLog = highMs > LOG_AXIS_RATIO * Math.max(1, d3.median(timeline.points, (point) => point.p50 ?? point.mean));
  addPlot(timeline, lines, formatMs, 260, isLog ? logAxis(lowMs, highMs) : LINEAR_AXIS);
  if (isLog) byId('charts-title').append(el('span.note', {}, ' (log scale)'));
  const bars = {
    label: `${counted} per ${formatMs(timeline.stepMs)}`,
    fill: '#9aa7b5',
    width: 0,
    points: {show: false},
    paths: uPlot.paths.bars({size: [0.85, 60]}),
  };
  const errors = timeline.points.some((point) => point.errors) && {errors: {...bars, label: 'failed', fill: '#b3261e'}};
  addPlot(timeline, {[counted]: bars, ...errors}, formatCount, 104, COUNT_AXIS);
}

function drawChainCharts() {
  addCharts(chainTimeline, percentileLines(''), 'chains');
  const {p50, p95, p99} = data.chain_totals;
  return `Over the whole time: p50 ${formatMs(p50)}, p95 ${formatMs(p95)}, p99 ${formatMs(p99)}.` +
    (data.own_chains ? ` Left out: ${formatAmount(data.own_chains, 'chain')} of hosts’ own calls.` : '');
}

function drawSubjectCharts(timeline, isHost, parts) {
  if (timeline.points.some((point) => point.calls && point.p50 === undefined)) {
    addCharts(timeline, {mean: {...CALL_LINES.mean, show: true}, max: {...CALL_LINES.max, show: true}}, 'calls');
    return 'The links of a machine with several services have no percentiles. Pick the service to see its own.';
  }
  const isMerged = timeline.stepMs > data.window_ms || parts.length > 1;
  const lines = {...percentileLines(isMerged ? 'worst ' : ''), ...CALL_LINES, ...(isHost && HOST_LINES)};
  addCharts(timeline, lines, 'calls');
  return isMerged &&
    `A step holds several ${parts.length > 1 ? `${partsNoun(selection.dst)}’ ` : ''}windows of ${formatMs(data.window_ms)}, and shows the highest p50, p95 and p99 among them.`;
}

function drawCharts() {
  const {src, dst} = selection;
  plots.forEach((plot) => plot.destroy());
  plots = [];
  fill(byId('charts-drawing'));
  fill(byId('charts-title'), dst ? ['Latency of ', subjectName(src, dst, 20)] : 'Total time of chains, by their start');
  const parts = dst ? partsOf(src, dst) : [];
  const timeline = dst ? timelineOf(parts) : chainTimeline;
  if (!timeline?.points.length) {
    const reason = !dst ? 'There are no chains. Pick a host to see its latency.'
      : parts.length && !parts.some((part) => part.whole) ? 'The page has no figures of calls to this host.'
      : 'Its figures over time are not in this page.';
    fill(byId('charts-drawing'), emptyState(reason));
    fill(byId('charts-note'));
    return;
  }
  fill(byId('charts-note'), dst ? drawSubjectCharts(timeline, !src, parts) : drawChainCharts(),
    selectedAlerts().length > 0 && ' Red along the top: an alert was open.');
}

function showCharts() {
  onResize(byId('charts-drawing'), () => hasData() && drawCharts());
  follow('charts', [SUBJECT, RANGE], drawCharts,
    (section) => Boolean(section.querySelector('.u-over:hover, .dragged, :focus-visible')));
}
