// What each service was asked to do, over all its hosts or at the selected ones.

function operationTable(rows) {
  const filtersOf = (row) => ({service: row.name, operation: row.operation});
  const errors = errorColumns(filtersOf);
  const total = numberColumn('Total time', (row) => row.totalMs, formatMs, true);
  const columns = [
    {title: 'Service', value: (row) => row.name, cell: (row) => nameOf(row.name)},
    {
      title: 'Operation',
      value: (row) => row.operation,
      cell: (row) => linkButton(`${row.name} ${row.operation}`, () => findChains(filtersOf(row)),
        row.operation ? nameOf(row.operation, 60) : NO_VALUE),
    },
    numberColumn('Calls', (row) => row.calls, formatCount),
    ...errors,
    total,
    numberColumn('Mean', (row) => row.mean, formatMs),
    numberColumn('Mean self', (row) => row.meanSelf, formatMs, true),
    numberColumn('Max', (row) => row.max, formatMs, true),
  ];
  const slowestFirst = d3.sort(rows, (row) => -row.totalMs);
  return table('operations', columns, slowestFirst, {sortBy: rows.some((row) => row.errors) ? errors[0] : total, firstRows: 12});
}

function drawOperations() {
  const {dst} = selection;
  const addresses = dst && addressesOf(dst);
  const here = operations.filter((row) => !dst || addresses.has(row.host));
  const rows = d3.flatGroup(here, (row) => row.name, (row) => row.operation)
    .map(([name, operation, parts]) => ({name, operation, ...figuresOf(parts, selection, SUMS)}))
    .filter((row) => row.calls);
  byId('operations').hidden = !operations.length;
  fill(byId('operations-title'), dst ? ['Operations of ', subjectName(null, dst)] : 'Services and operations');
  fill(byId('operation-list'), rows.length ? operationTable(rows) : emptyState('None for the selection.'));
  fill(byId('operations-note'), rangeNote(here));
}

function showOperations() {
  follow('operations', ['dst', RANGE], drawOperations);
}
