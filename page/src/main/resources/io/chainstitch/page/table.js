// A table that sorts by any column with a value, and shows a few rows at first.

const MORE_ROWS = 100;

/**
 * A column is {title, cell, value, number}: `cell` draws a row's cell, `value` makes the column
 * sortable, and `number` aligns it right and sorts it downwards first.
 */
function table(columns, rows, {sortBy = null, firstRows = 10, decorate = () => {}} = {}) {
  const frame = el('div.table', {});
  let descending = sortBy?.number ?? false;
  let shown = firstRows;

  function heading(column) {
    const sort = () => {
      descending = column === sortBy ? !descending : Boolean(column.number);
      sortBy = column;
      draw();
    };
    const order = column === sortBy ? (descending ? 'descending' : 'ascending') : null;
    return el(column.number ? 'th.number' : 'th', {scope: 'col', 'aria-sort': order},
      column.value ? linkButton(`sort ${column.title}`, sort, column.title) : column.title);
  }

  function line(row) {
    const cells = columns.map((column) => el(column.number ? 'td.number' : 'td', {}, column.cell(row)));
    const element = el('tr', {}, cells);
    decorate(element, row);
    return element;
  }

  function draw() {
    const compare = descending ? d3.descending : d3.ascending;
    const value = (row) => sortBy.value(row) ?? -1;
    const sorted = sortBy ? d3.sort(rows, (a, b) => compare(value(a), value(b))) : rows;
    const showMore = () => {
      shown += MORE_ROWS;
      draw();
    };
    fill(frame,
      el('table', {},
        el('thead', {}, el('tr', {}, columns.map(heading))),
        el('tbody', {}, sorted.slice(0, shown).map(line))),
      rows.length > shown &&
        el('p.more', {}, linkButton('more', showMore, `Show more (${formatCount(rows.length - shown)} left)`)));
  }

  draw();
  return frame;
}

function numberColumn(title, value, format) {
  return {title, value, number: true, cell: (row) => format(value(row))};
}
