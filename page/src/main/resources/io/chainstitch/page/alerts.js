// The alerts of the selected host or link, or all of them: one row each, from start to end.

const alertKey = (alert) =>
  [alert.rule, alert.since_ms, alert.src_ip, alert.dst_ip, alert.service, alert.operation].filter(Boolean).join(' ');

/** The service or host that an alert is about, if any. */
const alertTarget = (alert) => alert.service ?? alert.dst_ip;

/** A host's alerts include those of its services, and of the links into it. */
function selectedAlerts() {
  const {src, dst} = selection;
  if (!dst) return alerts;
  const isAmong = (addresses, name) => name && [...addressesOf(name)].some((address) => addresses.has(address));
  const [callers, callees] = [src && addressesOf(src), addressesOf(dst)];
  return alerts.filter((alert) => isAmong(callees, alertTarget(alert)) && (!src || isAmong(callers, alert.src_ip)));
}

/** The whole page turns to the alert: its subject, its time and its diagnosis. */
function selectAlert(alert) {
  const dst = alertTarget(alert);
  const to = Math.max(alert.ended_ms ?? toMs, alert.window_end_ms) || alert.window_end_ms;
  const filters = alert.operation ? {service: alert.service, operation: alert.operation} : {};
  narrow({...cleared(FILTERS), ...filters, alert: alertKey(alert), src: alert.src_ip, dst, from: alert.since_ms, to});
}

function alertEnd(alert) {
  if (alert.ended_ms === undefined) {
    return el('b', {}, alert.last_level === alert.level ? 'still open' : `still open, now ${alert.last_level}`);
  }
  return `${formatTime(alert.ended_ms)}, ${alert.end_reason.replace('_', ' ')}`;
}

function alertSubject(alert) {
  if (alert.service) return nameOf(alert.operation ? `${alert.service}: ${alert.operation}` : alert.service, 40);
  return alert.dst_ip ? subjectName(alert.src_ip, alert.dst_ip, 20) : 'input';
}

const ALERT_COLUMNS = [
  {title: 'Worst level', cell: (alert) => el('span.level', {'data-level': alert.level}, alert.level)},
  {title: 'Rule', value: (alert) => alert.rule, cell: (alert) => nameOf(alert.rule)},
  {
    title: 'On',
    value: (alert) => placeOf(alertTarget(alert) ?? ''),
    cell: (alert) => el('button.link', {type: 'button', 'data-key': alertKey(alert)}, alertSubject(alert)),
  },
  {title: 'Since', value: (alert) => alert.since_ms, cell: (alert) => formatTime(alert.since_ms)},
  {title: 'Until', value: (alert) => alert.ended_ms ?? Infinity, cell: alertEnd},
  {title: 'Message', minor: true, cell: (alert) => el('span.message', {}, alert.message)},
];

function drawAlerts() {
  // Picking one alert must not hide the next.
  const shown = selection.alert ? alerts : selectedAlerts();
  const decorate = (row, alert) => {
    row.classList.add('choice');
    row.ariaCurrent = alertKey(alert) === selection.alert ? 'true' : null;
    row.onclick = () => selectAlert(alert);
  };
  byId('alerts').hidden = !alerts.length;
  fill(byId('alert-list'), shown.length ? table('alerts', ALERT_COLUMNS, shown, {firstRows: 8, decorate})
    : emptyState('None for the selection.'));
}

function showAlerts() {
  follow('alerts', [SUBJECT, 'alert'], drawAlerts);
}
