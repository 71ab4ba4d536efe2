// Keeps a live page current, says when it is not, and saves a view of it as the offline page.

const POLL_MS = 1000;
const PATIENCE_MS = 20_000;
const STALE_MS = 60_000;
/** The jobs need longer than that for their first figures. */
const FIRST_DATA_MS = 180_000;
const DATA_TAG = '<script id="data" type="application/json">';

/** The page as it came, before anything was drawn. */
const blankPage = isLive && `<!DOCTYPE html>\n${document.documentElement.outerHTML}`;

let isPaused = false;
let sourceWarnings = data.warnings ?? [];
let heardAtMs = Date.now();

async function ask(path) {
  // Without the password that the address may hold, which fetch refuses.
  const url = new URL(path, location.origin + location.pathname);
  const response = await fetch(url, {signal: AbortSignal.timeout(PATIENCE_MS)});
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.json();
}

function showBanners(state, ...more) {
  const messages = [...more, ...sourceWarnings].filter(Boolean);
  // Drawn again, they would be read aloud again.
  if (byId('banners').textContent !== messages.join('')) {
    fill(byId('banners'), messages.map((message) => el('p.banner', {}, message)));
  }
  byId('live-state').dataset.state = state;
  fill(byId('live-state'), state);
}

/** The server's status and, if it has other data, that. Null if it does not answer. */
async function fetchNews() {
  try {
    const status = await ask('api/status');
    return {status, newData: !isPaused && status.version !== data.version && await ask('api/page')};
  } catch {
    return null;
  }
}

function showNews(news) {
  if (!news) {
    showBanners('Offline', `The server does not answer. This is what it had at ${formatClock(heardAtMs)} UTC. ` +
      'The page keeps trying.');
    return;
  }
  const {status, newData} = news;
  heardAtMs = Date.now();
  sourceWarnings = status.warnings;
  const isStale = status.idle_ms >= STALE_MS && (hasData() || status.idle_ms >= FIRST_DATA_MS);
  const state = isPaused ? 'Paused' : isStale ? 'Stale' : sourceWarnings.length ? 'Connected' : 'Live';
  const since = d3.utcFormat('%Y-%m-%d %H:%M')(heardAtMs - status.idle_ms);
  showBanners(state, isStale && `The source has given nothing since ${since} UTC.`);
  if (isPaused) return;
  if (newData) {
    load(newData);
    for (const view of views) view.isStale = true;
  }
  if (views.some((view) => view.isStale)) refreshViews();
}

async function poll() {
  const beganMs = performance.now();
  try {
    if (!document.hidden) {
      const news = await fetchNews();
      keepingPlace(() => showNews(news));
    }
  } finally {
    // A page that takes long to fetch and draw must leave its reader time too.
    setTimeout(poll, POLL_MS + Math.min(2 * POLL_MS, performance.now() - beganMs));
  }
}

/** The open chain may be gone from the data by now. */
function savedData() {
  const isGone = openedChain && !chains.some(isOpen);
  const opened = openedChain ? {chain: openedChain.id, at: openedChain.start} : {};
  const view = new URLSearchParams({...Object.fromEntries(new URLSearchParams(location.hash.slice(1))), ...opened});
  return {...data, view: String(view), warnings: sourceWarnings, chains: [...data.chains, ...(isGone ? [openedChain.row] : [])]};
}

function saveView() {
  const start = blankPage.indexOf(DATA_TAG) + DATA_TAG.length;
  const parts = [
    blankPage.slice(0, start).replace(LIVE_POLICY, ''),
    JSON.stringify(savedData()).replaceAll('<', '\\u003c'),
    blankPage.slice(blankPage.indexOf('<', start)),
  ];
  const href = URL.createObjectURL(new Blob(parts, {type: 'text/html'}));
  el('a', {href, download: `chainstitch-${d3.utcFormat('%Y-%m-%d-%H%M%S')(Date.now())}.html`}).click();
  setTimeout(() => URL.revokeObjectURL(href), PATIENCE_MS);
}

function showLive() {
  showBanners('Live');
  if (!isLive) return;
  byId('live').hidden = false;
  fill(byId('nothing'), 'Waiting for the first calls. They will appear here by themselves: within seconds under watch, ' +
    'and from the jobs after a minute or two, once an agent or send feeds them.');
  byId('save').onclick = saveView;
  byId('pause').onclick = () => {
    isPaused = !isPaused;
    fill(byId('pause'), isPaused ? 'Resume' : 'Pause');
    fill(byId('live-state'), byId('live-state').dataset.state = isPaused ? 'Paused' : 'Live');
  };
  setTimeout(poll);
}
