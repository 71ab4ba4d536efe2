// The whole view, as the reader has picked it. It is kept in the address bar, so that Back works
// and a view can be passed on. A field such as `map_colour` belongs to the section that it names.

const SUBJECT = ['src', 'dst'];
const RANGE = ['from', 'to'];
const FILTERS = ['service', 'operation', 'failed', 'status', 'min', 'q'];
/** A chain is named by a call in it and its start, since a live one may get another root. */
const OPENED = ['chain', 'at', 'hop'];

const cleared = (...fields) => Object.fromEntries(fields.flat().map((field) => [field, null]));

const views = [];
if (data.view && !location.hash) location.replace(`#${data.view}`);
let selection = readSelection();
let typingIn = null;

function readSelection() {
  const fields = Object.fromEntries([...new URLSearchParams(location.hash.slice(1))].filter(([, value]) => value));
  const number = (name) => (/^-?\d{1,15}(\.\d+)?$/.test(fields[name]) ? Number(fields[name]) : null);
  const isTimed = number('from') !== null && number('to') > number('from');
  return {
    ...cleared(SUBJECT, FILTERS, OPENED, 'alert'),
    ...fields,
    ...(fields.dst ? {} : cleared('src')),
    ...(isTimed ? {from: number('from'), to: number('to')} : cleared(RANGE)),
    min: number('min'),
    at: number('at'),
  };
}

/**
 * Draws a section whenever one of these fields changes, and when new data has come. New data waits
 * while `isHeld` says that the reader is busy with the section. `draw` is told whether that is all.
 */
function follow(id, fields, draw, isHeld = isBeingRead) {
  views.push({section: byId(id), fields: fields.flat(), draw, isHeld, isStale: true});
}

function isBeingRead(section) {
  const text = getSelection();
  return Boolean(section.querySelector('.table:hover, .table :focus-visible')) ||
    (!text.isCollapsed && section.contains(text.anchorNode));
}

function drawView(view, isRefresh) {
  const tables = () => [...view.section.querySelectorAll('.table[data-name]')];
  const scrolls = new Map(tables().map((frame) => [frame.dataset.name, [frame.scrollLeft, frame.scrollTop]]));
  view.draw(isRefresh);
  view.isStale = false;
  for (const frame of tables()) {
    if (scrolls.get(frame.dataset.name)?.some(Boolean)) frame.scrollTo(...scrolls.get(frame.dataset.name));
  }
}

function redrawViews() {
  const before = selection;
  selection = readSelection();
  const changed = Object.keys({...before, ...selection}).filter((field) => before[field] !== selection[field]);
  if (!hasData()) return;
  keepingPlace(() => {
    for (const view of views) {
      const isItsOwn = (field) => view.fields.includes(field) || field.startsWith(`${view.section.id}_`);
      if (changed.some(isItsOwn)) drawView(view, false);
    }
  });
}

/** Draws the sections that do not show the latest data yet, but for those that are being read. */
function refreshViews() {
  byId('nothing').hidden = hasData();
  fill(byId('unread'), !hasData() && data.unread?.map((line) => el('li', {}, line)));
  document.querySelector('main').hidden = !hasData();
  showHeader();
  for (const view of hasData() ? views : []) {
    if (view.isStale && !view.isHeld(view.section)) drawView(view, true);
    view.section.classList.toggle('held', view.isStale);
  }
}

/** Each change is a step for Back, but all that is typed into one box at a go is one. */
function select(change, box = null) {
  const fields = Object.entries({...selection, ...change}).filter(([, value]) => value != null && value !== '');
  const address = `#${new URLSearchParams(fields).toString() || 'all'}`;
  if (address === location.hash) return;
  history[box && box === typingIn ? 'replaceState' : 'pushState'](null, '', address);
  typingIn = box;
  redrawViews();
}

/** Changes which chains are listed, and so lets go of the open one. */
function narrow(change, box) {
  select({...cleared(OPENED), ...change}, box);
}

/** Selects a place or a link from anywhere on the page, and brings its map and charts into view. */
function investigate(src, dst, range = {}) {
  narrow({src, dst, ...range});
  reveal('map');
}

function openChain(chain, hop = null) {
  select({chain: chain.id, at: chain.start, hop});
  reveal('waterfall');
}

function reveal(id) {
  const section = byId(id);
  section.tabIndex = -1;
  section.focus({preventScroll: true});
  section.scrollIntoView({block: 'nearest'});
}

/** Ties a box or a list to a field. */
function bind(control, field, apply = select) {
  if (control.type === 'checkbox') control.onchange = () => apply({[field]: control.checked ? '1' : null});
  else if (control.tagName === 'SELECT') control.onchange = () => apply({[field]: control.value});
  else control.oninput = () => apply({[field]: control.value}, control);
}

/** Leaves a box alone while what is being typed into it is no value yet. */
function showValue(control, value) {
  if (control !== typingIn && control.value !== String(value ?? '')) control.value = value ?? '';
}

const partsNoun = (name) => (machines.has(name) ? 'services' : 'replicas');

/** A service's name comes first. An address follows it if it is one of several, or if asked for. */
function hostName(name, length = 28, withAddress = false) {
  const place = replicas.has(name) ? name : placeOf(name);
  const needsAddress = place !== name && (withAddress || replicas.get(place).length > 1);
  return [nameOf(place, length), needsAddress && [' ', el('span.address', {}, nameOf(name, length))]];
}

function subjectName(src, dst, length) {
  return src ? [hostName(src, length), ' → ', hostName(dst, length)] : hostName(dst, length, true);
}

function subjectButton(src, dst, length) {
  return linkButton(`${src} ${dst}`, () => investigate(src, dst), subjectName(src, dst, length));
}

function drawSelection() {
  const chip = (fields, label) => el('button.chip',
    {type: 'button', 'data-key': String(fields), title: 'Clear', onclick: () => narrow(cleared(fields, 'alert'))}, label, ' ✕');
  const {src, dst, from, to} = selection;
  const count = dst && !src ? hostsNamed(dst).filter((host) => host.whole || !host.machine).length : 0;
  const filters = FILTERS.filter((field) => selection[field] !== null);
  const holdsList = isLive && selection.chain !== null;
  const labels = {failed: 'failed', status: `status ${selection.status}`, min: `≥ ${selection.min} ms`, q: `“${selection.q}”`};
  fill(byId('selection'),
    'Showing ',
    dst ? chip(SUBJECT, [subjectName(src, dst, 32), count > 1 && ` (${count} ${partsNoun(dst)})`]) : el('b', {}, 'all hosts'),
    from !== null && [' during ', chip(RANGE, `${formatTime(from)} to ${formatTime(to)}`)],
    filters.length > 0 && [' and chains with ', filters.map((field) => chip([field], nameOf(labels[field] ?? selection[field], 24)))],
    holdsList && chip(OPENED, 'list held for the open chain'),
    el('span.note', {}, dst || from !== null || filters.length || holdsList
      ? 'Esc clears the selection.'
      : 'Pick a host or a link, or drag over a chart, to see its chains.'));
}

function showSelection() {
  follow('selection', [SUBJECT, RANGE, FILTERS, 'chain'], drawSelection);
  addEventListener('popstate', () => {
    typingIn = null;
    redrawViews();
  });
  addEventListener('focusout', () => {
    typingIn = null;
  });
  addEventListener('keydown', (event) => {
    const clearsItself = event.target.type === 'search' && event.target.value;
    if (event.key === 'Escape' && !clearsItself) narrow(cleared(SUBJECT, RANGE, FILTERS, 'alert'));
  });
}
