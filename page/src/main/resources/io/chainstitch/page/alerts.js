// The alerts of the selected host or link, or all of them: one row each, from start to end.

/** A host's alerts include those of its services, and of the links into it. */
function selectedAlerts() {
  const {src, dst} = selection;
  return alerts.filter((alert) => !dst || servicesAt.get(dst)?.includes(alert.service) ||
    (machineOf(alert.dst_ip) === dst && (!src || alert.src_ip === src)));
}

function alertEnd(alert) {
  if (alert.ended_ms === undefined) {
    return el('b', {}, alert.last_level === alert.level ? 'still open' : `still open, now ${alert.last_level}`);
  }
  return `${formatTime(alert.ended_ms)}, ${alert.end_reason.replace('_', ' ')}`;
}

function alertSubject(alert) {
  if (alert.service) return nameOf(alert.operation ? `${alert.service}: ${alert.operation}` : alert.service, 40);
  if (!alert.dst_ip) return 'input';
  const until = Math.max(alert.ended_ms ?? toMs, alert.window_end_ms) || alert.window_end_ms;
  const show = () => investigate(alert.src_ip ?? null, machineOf(alert.dst_ip), alert.since_ms, until);
  return linkButton(`${alert.rule} ${alert.since_ms}`, show, subjectName(alert.src_ip, alert.dst_ip, 20));
}

const ALERT_COLUMNS = [
  {title: 'Worst level', cell: (alert) => el('span.level', {'data-level': alert.level}, alert.level)},
  {title: 'Rule', value: (alert) => alert.rule, cell: (alert) => nameOf(alert.rule)},
  {title: 'On', value: (alert) => alert.dst_ip ?? alert.service ?? '', cell: alertSubject},
  {title: 'Since', value: (alert) => alert.since_ms, cell: (alert) => formatTime(alert.since_ms)},
  {title: 'Until', value: (alert) => alert.ended_ms ?? Infinity, cell: alertEnd},
  {title: 'Message', cell: (alert) => el('span.message', {}, alert.message)},
];

function showAlerts() {
  byId('alerts').hidden = !alerts.length;
  follow(['src', 'dst'], () => {
    const shown = selectedAlerts();
    fill(byId('alert-list'), shown.length ? table(ALERT_COLUMNS, shown, {firstRows: 8})
      : emptyState('None for the selection.'));
  });
}
