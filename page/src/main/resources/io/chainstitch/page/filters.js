// The filters of the chains, and which hops they match.

const formatInput = d3.utcFormat('%Y-%m-%dT%H:%M:%S');

function hasText(hop, text) {
  const fields = [hop.id, hop.trace, hop.address, hop.sent, hop.name, hop.operation, hop.failed && 'failed',
    !hop.depth && hop.caller];
  return fields.some((field) => field && field.toLowerCase().includes(text));
}

/** An x stands for any digit, as in 5xx. */
function hasStatus(hop, wanted) {
  const status = hop.status?.toLowerCase() ?? '';
  return /^\dx+$/.test(wanted) ? status.length === wanted.length && status[0] === wanted[0] : status === wanted;
}

const searchText = () => selection.q?.trim().toLowerCase() ?? '';

/** What one and the same hop must pass, or null if nothing is asked of any. */
function hopFilter() {
  const {src, dst, service, operation, failed, min} = selection;
  const status = selection.status?.trim().toLowerCase();
  const [callers, callees] = [src && addressesOf(src), dst && addressesOf(dst)];
  const tests = [
    // A host that only makes calls is never called, so it is found as the caller of a root.
    dst && ((hop) => (src
      ? callers.has(hop.caller) && callees.has(hop.host)
      : callees.has(hop.host) || (!hop.depth && callees.has(hop.caller)))),
    service && ((hop) => hop.name === service),
    operation && ((hop) => hop.operation === operation),
    failed && ((hop) => hop.failed),
    status && ((hop) => hasStatus(hop, status)),
    min && ((hop) => hop.latency >= min),
  ].filter(Boolean);
  return tests.length ? (hop) => tests.every((test) => test(hop)) : null;
}

/** Lists the chains of these filters in place of the present ones. */
function findChains(filters) {
  narrow({...cleared(FILTERS), ...filters});
  reveal('chains');
}

function fillChoices(id, field, names) {
  const all = d3.sort(new Set([...names, selection[field]].filter(Boolean)));
  fillOptions(byId(id), [['', 'any'], ...all.map((name) => [name, shorten(name, 70)])], selection[field] ?? '');
}

function drawFilters() {
  const {service, failed, status, min, q, from, to} = selection;
  const offered = operations.filter((row) => !service || row.name === service);
  fillChoices('filter-service', 'service', [...operations.map((row) => row.name),
    ...[...hosts.values()].filter((host) => host.whole && !host.services.length).map((host) => host.address)]);
  fillChoices('filter-operation', 'operation', offered.map((row) => row.operation));
  byId('filter-failed').checked = Boolean(failed);
  showValue(byId('filter-status'), status);
  showValue(byId('filter-min'), min);
  showValue(byId('chain-search'), q);
  const asInput = (ms) => (Number.isFinite(ms) ? formatInput(ms) : '');
  showValue(byId('filter-from'), asInput(from ?? fromMs));
  showValue(byId('filter-to'), asInput(Math.ceil((to ?? toMs) / 1000) * 1000));
}

function showFilters() {
  for (const field of FILTERS) bind(byId(field === 'q' ? 'chain-search' : `filter-${field}`), field, narrow);
  const ends = [byId('filter-from'), byId('filter-to')];
  for (const end of ends) {
    end.addEventListener('input', () => {
      const [from, to] = ends.map((box) => box.valueAsNumber);
      ends.forEach((box) => box.setCustomValidity(to <= from ? 'The range must end after it starts.' : ''));
      if (from < to) narrow({from, to}, end);
    });
  }
  follow('filters', [FILTERS, RANGE], drawFilters, (section) => section.matches(':has([type^=date]:focus)'));
}
