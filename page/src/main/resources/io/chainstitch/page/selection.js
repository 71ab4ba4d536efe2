// What the reader has picked: a host (dst) or a link (src and dst), a span of time (from and to)
// and a chain. It is kept in the address bar, so that Back works and a view can be passed on.

const views = [];
let selection = readSelection();

function readSelection() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const number = (name) => (/^-?\d+$/.test(fields.get(name)) ? Number(fields.get(name)) : null);
  const timed = number('from') !== null && number('to') > number('from');
  return {
    src: (fields.get('dst') && fields.get('src')) || null,
    dst: fields.get('dst') || null,
    from: timed ? number('from') : null,
    to: timed ? number('to') : null,
    chain: number('chain'),
  };
}

/** Draws a view now, and again whenever one of these fields of the selection changes. */
function follow(fields, draw) {
  views.push({fields, draw});
  draw();
}

function redrawViews() {
  const before = selection;
  selection = readSelection();
  for (const {fields, draw} of views) {
    if (fields.some((field) => before[field] !== selection[field])) draw();
  }
}

/** Any change but that of the chain lets go of the chain. */
function select(change) {
  const fields = Object.entries({...selection, chain: null, ...change});
  location.hash = new URLSearchParams(fields.filter(([, value]) => value != null)).toString() || 'all';
  redrawViews();
}

/** Selects a host or link from anywhere on the page, and brings its map and charts into view. */
function investigate(src, dst, from = null, to = null) {
  select({src, dst, from, to});
  reveal('map');
}

function openChain(chain) {
  select({src: null, dst: null, from: null, to: null, chain: chain.index});
  reveal('waterfall');
}

function reveal(id) {
  const section = byId(id);
  section.tabIndex = -1;
  section.focus({preventScroll: true});
  section.scrollIntoView({block: 'nearest'});
}

function subjectName(src, dst, length) {
  return src ? [nameOf(src, length), ' → ', nameOf(dst, length)] : nameOf(dst, length);
}

function subjectButton(src, dst, length) {
  return linkButton(`${src} ${dst}`, () => investigate(src, dst), subjectName(src, dst, length));
}

function showSelection() {
  const chip = (key, change, label) =>
    el('button.chip', {type: 'button', 'data-key': key, title: 'Clear', onclick: () => select(change)},
      label, ' ✕');
  follow(['src', 'dst', 'from', 'to'], () => {
    const {src, dst, from, to} = selection;
    fill(byId('selection'),
      'Showing ',
      dst ? chip('subject', {src: null, dst: null}, subjectName(src, dst, 48)) : el('b', {}, 'all hosts'),
      from !== null && [' during ', chip('span', {from: null, to: null}, `${formatTime(from)} to ${formatTime(to)}`)],
      el('span.note', {}, dst || from !== null
        ? 'Esc clears the selection.'
        : 'Pick a host or a link, or drag over a chart, to see its chains.'));
  });
  addEventListener('hashchange', redrawViews);
  addEventListener('keydown', (event) => {
    if (event.key === 'Escape' && !event.target.value) select({src: null, dst: null, from: null, to: null});
  });
}
