// What each service was asked to do, over all its hosts or at the selected one.

function sumOperations(rows) {
  const sum = (name) => d3.sum(rows, (row) => row[name]);
  const [{host, service, operation}] = rows;
  const [calls, judged, errors] = ['calls', 'judged', 'errors'].map(sum);
  return {
    name: service || host,
    operation,
    calls,
    errors: judged ? errors : null,
    errorRate: judged ? errors / judged : null,
    totalMs: sum('totalMs'),
    mean: sum('totalMs') / calls,
    meanSelf: sum('selfMs') / calls,
    max: d3.max(rows, (row) => row.max),
  };
}

function operationTable(rows) {
  const errors = numberColumn('Errors', (row) => row.errors, (count) =>
    (count ? el('span.failure', {}, formatCount(count)) : count ?? NO_VALUE));
  const total = numberColumn('Total time', (row) => row.totalMs, formatMs);
  const findChainsOf = (row) => () => searchChains(row.operation || row.name);
  const columns = [
    {title: 'Service', value: (row) => row.name, cell: (row) => nameOf(row.name)},
    {
      title: 'Operation',
      value: (row) => row.operation,
      cell: (row) => linkButton(null, findChainsOf(row), row.operation ? nameOf(row.operation, 60) : NO_VALUE),
    },
    numberColumn('Calls', (row) => row.calls, formatCount),
    errors,
    numberColumn('Error rate', (row) => row.errorRate, formatShare),
    total,
    numberColumn('Mean', (row) => row.mean, formatMs),
    numberColumn('Mean self', (row) => row.meanSelf, formatMs),
    numberColumn('Max', (row) => row.max, formatMs),
  ];
  const slowestFirst = d3.sort(rows, (row) => -row.totalMs);
  return table(columns, slowestFirst, {sortBy: rows.some((row) => row.errors) ? errors : total, firstRows: 12});
}

function showOperations() {
  byId('operations').hidden = !operations.length;
  follow(['dst'], () => {
    const here = operations.filter((row) => !selection.dst || row.host === selection.dst);
    const rows = d3.flatRollup(here, sumOperations, (row) => row.service || row.host, (row) => row.operation)
      .map((group) => group.at(-1));
    fill(byId('operations-title'), selection.dst ? ['Operations of ', nameOf(selection.dst)] : 'Services and operations');
    fill(byId('operation-list'), rows.length ? operationTable(rows) : emptyState('None in this page.'));
  });
}
