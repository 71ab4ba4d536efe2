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
  const chain = chains.find((it) => it.id === example.root_id && it.start === example.start_at_ms);
  const label = [nameOf(example.root_id, 16), ` (${example.error ? 'failed' : formatMs(example.self_ms)})`];
  return [' ', chain ? linkButton(`example ${chain.index}`, () => openChain(chain), label) : label];
}

function suspectCard({host, evidence}, rank, diagnosis) {
  const rows = [
    ...(evidence.during ? [{...evidence, label: 'all that it received'}] : []),
    ...evidence.operations.map((it) => ({...it, label: nameOf(it.name, 48)})),
    ...evidence.callees.map((it) => ({...it, label: ['sent to ', nameOf(it.name)]})),
  ];
  const show = () => investigate(null, host, diagnosis.from_ms, diagnosis.to_ms);
  return el('div.suspect', {style: {marginTop: '10px'}},
    el('h3', {}, `${rank + 1}. `, linkButton(`suspect ${host}`, show, nameOf(host, 40)),
      evidence.service && evidence.service !== host ? [' (', nameOf(evidence.service), ')'] : null),
    el('p.message', {}, evidence.summary),
    table(CHANGE_COLUMNS, rows, {firstRows: 11}),
    evidence.tags.map((tag) => el('p.message', {}, 'Tag ', nameOf(tag.key), ' = ', nameOf(tag.value, 48),
      `: on ${formatShare(tag.share_of_bad)} of its bad calls, and ${formatShare(tag.share_of_others)} of its others`)),
    evidence.examples.length > 0 && el('p.note', {}, 'Example chains:', evidence.examples.map(exampleButton)));
}

function diagnosisLabel({alert}) {
  const subject = alert.service
    ? [alert.service, alert.operation].filter(Boolean).join(': ')
    : [alert.src_ip, alert.dst_ip].filter(Boolean).join(' → ');
  return `${shorten(alert.rule, 28)} on ${shorten(subject, 40)}, ${formatTime(alert.since_ms)}`;
}

function showDiagnoses() {
  const picker = byId('diagnosis-alert');
  byId('diagnosis').hidden = !data.diagnoses.length;
  if (!data.diagnoses.length) return;
  fillOptions(picker, data.diagnoses.map(diagnosisLabel));
  picker.onchange = () => {
    const diagnosis = data.diagnoses[picker.selectedIndex];
    fill(byId('diagnosis-body'),
      el('p.message', {}, diagnosis.summary),
      el('p.note', {}, `Outside the alert → during it, ${formatTime(diagnosis.from_ms)} to ${formatTime(diagnosis.to_ms)}.`),
      diagnosis.suspects.map((suspect, rank) => suspectCard(suspect, rank, diagnosis)),
      diagnosis.quiet_hosts.length > 0 && el('p.note', {}, 'Hosts with a far smaller share of the calls:',
        diagnosis.quiet_hosts.map((host) => [' ', subjectButton(null, host.name)])));
  };
  picker.onchange();
}
