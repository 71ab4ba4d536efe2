// What `diagnose --alert` says, for the gravest alerts.

const CHANGE_COLUMNS = [
  {title: 'Calls', cell: (row) => row.label},
  {title: 'Count', number: true, cell: (row) => beforeAndDuring(row, (it) => formatCount(it.calls))},
  {title: 'Own time', number: true, cell: (row) => beforeAndDuring(row, (it) => formatMs(it.calls ? it.avg_self_ms : NaN))},
  {title: 'Failed', number: true, cell: (row) => beforeAndDuring(row, (it) => formatShare(it.errors / it.calls))},
];

function beforeAndDuring({before, during}, format) {
  return [format(before), ' → ', el('b', {}, format(during))];
}

function exampleButton(example) {
  const chain = chainWithCall(example.root_id, example.start_at_ms);
  const label = [idOf(example.root_id), ` (${example.error ? 'failed' : formatMs(example.self_ms)})`];
  return [' ', chain ? linkButton(`example ${chain.id}`, () => openChain(chain), label) : label];
}

function suspectCard({host, evidence}, rank, diagnosis) {
  const rows = [
    ...(evidence.during ? [{...evidence, label: 'all that it received'}] : []),
    ...evidence.operations.map((it) => ({...it, label: nameOf(it.name, 48)})),
    ...evidence.callees.map((it) => ({...it, label: ['sent to ', hostName(it.name)]})),
  ];
  const show = () => investigate(null, host, {from: diagnosis.from_ms, to: diagnosis.to_ms});
  const name = evidence.service && evidence.service !== host
    ? [nameOf(evidence.service, 40), ' ', el('span.address', {}, nameOf(host, 40))]
    : hostName(host, 40, true);
  return el('div.suspect', {},
    el('h3', {}, `${rank + 1}. `, linkButton(`suspect ${host}`, show, name)),
    el('p.message', {}, evidence.summary),
    table(`diagnosis_${rank}`, CHANGE_COLUMNS, rows, {firstRows: 11}),
    evidence.tags.map((tag) => el('p.message', {}, 'Tag ', nameOf(tag.key), ' = ', nameOf(tag.value, 48),
      `: on ${formatShare(tag.share_of_bad)} of its bad calls, and ${formatShare(tag.share_of_others)} of its others`)),
    evidence.examples.length > 0 && el('p.note', {}, 'Example chains:', evidence.examples.map(exampleButton)));
}

function alertLabel(alert) {
  return `${shorten(alert.rule, 28)} on ${el('span', {}, alertSubject(alert)).textContent}, ${formatTime(alert.since_ms)}`;
}

function diagnosisBody(diagnosis) {
  return [
    el('p.message', {}, diagnosis.summary),
    el('p.note', {}, `Outside the alert → during it, ${formatTime(diagnosis.from_ms)} to ${formatTime(diagnosis.to_ms)}.`,
      data.diagnosed_share < 1 && ` Counted in a sample of ${formatShare(data.diagnosed_share)} of the chains.`),
    diagnosis.suspects.map((suspect, rank) => suspectCard(suspect, rank, diagnosis)),
    diagnosis.quiet_hosts.length > 0 && el('p.note', {}, 'Hosts with a far smaller share of the calls:',
      diagnosis.quiet_hosts.map((host) => [' ', subjectButton(null, host.name)])),
  ];
}

let diagnosedAlert;

/** Of the picked alert, else of the selection's gravest. A new alert does not take its place. */
function drawDiagnosis(isRefresh) {
  const diagnoses = new Map(data.diagnoses.map((diagnosis) => [alertKey(diagnosis.alert), diagnosis]));
  const wanted = selection.alert ?? (isRefresh && diagnosedAlert && alertKey(diagnosedAlert));
  const alert = alerts.find((it) => alertKey(it) === wanted) ??
    [...selectedAlerts(), ...alerts].find((it) => diagnoses.has(alertKey(it)));
  diagnosedAlert = alert;
  byId('diagnosis').hidden = !alert;
  if (!alert) return;
  const offered = alerts.filter((it) => it === alert || diagnoses.has(alertKey(it)));
  fillOptions(byId('diagnosis-alert'), offered.map((it) => [alertKey(it), alertLabel(it)]), alertKey(alert));
  const diagnosis = diagnoses.get(alertKey(alert));
  fill(byId('diagnosis-body'), diagnosis ? diagnosisBody(diagnosis) : emptyState(alertTarget(alert)
    ? 'The page diagnoses only the gravest alerts. For this one, use the command diagnose.'
    : 'An alert about the input has no diagnosis.'));
}

function showDiagnoses() {
  const picker = byId('diagnosis-alert');
  picker.onchange = () => {
    const alert = alerts.find((it) => alertKey(it) === picker.value);
    if (alert) selectAlert(alert);
  };
  follow('diagnosis', [SUBJECT, 'alert'], drawDiagnosis);
}
