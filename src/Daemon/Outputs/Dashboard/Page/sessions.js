import { byId, element, fixed, setText } from './dom.js';

const pageSize = 100;
const downloads = { CSV: 'readings.csv', 'JSON Lines': 'readings.jsonl', MRD: 'recording.mrd', 'NIfTI-MRS': 'recording.nii.gz' };

export async function listSessions(skip = 0) {
  const rows = byId('session-rows');
  try {
    const { sessions } = await (await fetch(new URL(`api/sessions?skip=${skip}`, location.origin + location.pathname))).json();
    rows.replaceChildren(...[...rows.children].slice(0, skip), ...sessions.map(row));
    byId('older').hidden = sessions.length < pageSize;
    setText('sessions-note', rows.children.length ? '' : 'No sessions have been recorded yet.');
  } catch {
    setText('sessions-note', 'The sessions cannot be read. Check the daemon and its data folder.');
  }
}

function row({ session, scanner, startedAt, outcome, summary }) {
  const link = (label, file, more) => element('a', { href: `api/sessions/${encodeURIComponent(session)}/${file}`, ...more }, label);
  const cells = [
    new Date(startedAt).toLocaleString(), scanner, outcome ?? 'running',
    fixed(summary?.transients, 0), fixed(summary?.temperatureC, 1), fixed(summary?.maxC, 1), fixed(summary?.maxT10C, 1),
    link('Report', 'report.html', { target: '_blank' }),
  ];
  return element('tr', {},
    ...cells.map(cell => element('td', {}, cell)),
    element('td', {}, ...Object.entries(downloads).map(([label, file]) => link(label, file, { download: '' }))));
}

byId('older').addEventListener('click', () => listSessions(byId('session-rows').children.length));
