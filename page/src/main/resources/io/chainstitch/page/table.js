// A table that sorts by any column with a value, and shows a few rows at first.

const MORE_ROWS = 100;

/** By a table's name, so that they last when it is drawn anew. */
const extraRows = new Map();

/**
 * A column is {title, cell, value, number, minor}: `cell` draws a row's cell, `value` makes the
 * column sortable, `number` aligns it right and sorts it downwards first, and a narrow page leaves
 * a `minor` one out. The name starts with its section's. `under` gives the rows that stay with one.
 */
function table(name, columns, rows, {sortBy = null, firstRows = 10, decorate = () => {}, under = () => []} = {}) {
  const frame = el('div.table', {'data-name': name});
  const field = `${name}_sort`;
  const chosen = columns.find((column) => column.value && column.title === selection[field]?.replace(/^-/, ''));
  const sorter = chosen ?? sortBy;
  const descending = chosen ? selection[field].startsWith('-') : Boolean(sortBy?.number || sortBy?.latestFirst);
  const classes = (column) => `${column.number ? '.number' : ''}${column.minor ? '.minor' : ''}`;

  function heading(column) {
    const downwards = column === sorter ? !descending : column.number || column.latestFirst;
    const sort = () => select({[field]: `${downwards ? '-' : ''}${column.title}`});
    const order = column === sorter ? (descending ? 'descending' : 'ascending') : null;
    return el(`th${classes(column)}`, {scope: 'col', 'aria-sort': order},
      column.value ? linkButton(`${field} ${column.title}`, sort, column.title) : column.title);
  }

  function line(row) {
    const element = el('tr', {}, columns.map((column) => el(`td${classes(column)}`, {}, column.cell(row))));
    decorate(element, row);
    return element;
  }

  const compare = descending ? d3.descending : d3.ascending;
  const value = (row) => sorter.value(row) ?? -1;
  const sorted = (some) => (sorter ? d3.sort(some, (a, b) => compare(value(a), value(b))) : some);

  function draw() {
    const shown = firstRows + (extraRows.get(name) ?? 0);
    const showMore = () => {
      extraRows.set(name, shown - firstRows + MORE_ROWS);
      draw();
    };
    fill(frame,
      el('table', {},
        el('thead', {}, el('tr', {}, columns.map(heading))),
        el('tbody', {}, sorted(rows).slice(0, shown).map((row) => [row, ...sorted(under(row))].map(line)))),
      rows.length > shown &&
        el('p.more', {}, linkButton(`${name} more`, showMore, `Show more (${formatCount(rows.length - shown)} left)`)));
  }

  draw();
  return frame;
}

function numberColumn(title, value, format, minor = false) {
  return {title, value, minor, number: true, cell: (row) => format(value(row))};
}

/** The columns of failed calls. Their number leads to the chains, with the filters of its row. */
function errorColumns(filtersOf) {
  const cell = (row) => (row.errors
    ? linkButton(`failed ${JSON.stringify(filtersOf(row))}`, () => findChains({...filtersOf(row), failed: '1'}),
      el('span.failure', {}, formatCount(row.errors)))
    : row.errors ?? NO_VALUE);
  return [
    {...numberColumn('Errors', (row) => row.errors), cell},
    numberColumn('Error rate', (row) => row.errorRate, formatShare, true),
  ];
}
