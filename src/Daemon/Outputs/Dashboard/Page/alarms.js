import { byId, element, reconcile } from './dom.js';

const marks = { high: '!!! HIGH', medium: '!! MEDIUM', low: '! LOW' };
const rank = { high: 0, medium: 1, low: 2 };
const states = { active: '', acknowledged: ' (acknowledged)', latched: ' (has passed, not yet seen)' };

// A button that has just moved under the pointer is another alarm's, so for this long it takes no click.
const settleMs = 700;
const settledAt = new Map();
let places = [];

const byUrgency = (a, b) => (a.state === 'acknowledged') - (b.state === 'acknowledged') || rank[a.priority] - rank[b.priority];

/** The priority of a scanner's worst physiological alarm that is present now, which colours its temperature. */
export const toneOf = alarms => alarms
  .filter(alarm => alarm.kind === 'physiological' && alarm.state !== 'latched')
  .sort((a, b) => rank[a.priority] - rank[b.priority])[0]?.priority ?? '';

/** Lists the alarms of every scanner, and gives the most urgent of those that nobody has acknowledged. */
export function showAlarms(scanners, online) {
  const alarms = scanners.flatMap(scanner => scanner.alarms.map(alarm => ({ ...alarm, scanner: scanner.name }))).sort(byUrgency);
  const now = performance.now();
  const before = places;
  places = alarms.map(alarm => alarm.id);
  places.forEach((id, index) => index < before.length && before[index] !== id && settledAt.set(id, now + settleMs));
  settledAt.forEach((time, id) => time <= now && settledAt.delete(id));
  reconcile(byId('alarms'), alarms, alarm => alarm.id, row,
    (item, alarm) => item.querySelector('button')?.toggleAttribute('disabled', !online || settledAt.has(alarm.id)));
  return alarms.find(alarm => alarm.state !== 'acknowledged');
}

function row(alarm) {
  const title = alarm.name[0].toUpperCase() + alarm.name.slice(1).replaceAll('-', ' ');
  const item = element('li', { className: `${alarm.priority} ${alarm.state}` },
    element('span', { className: 'priority' }, marks[alarm.priority]),
    element('span', { className: 'what' }, element('strong', {}, `${title} · ${alarm.scanner}${alarm.earlierExam ? ' (earlier exam, not yet seen)' : states[alarm.state]}`), alarm.message));
  item.dataset.alarm = alarm.name;
  if (alarm.state !== 'acknowledged') {
    item.append(element('button', { type: 'button', onclick: event => event.detail < 2 && acknowledge(alarm, event.target) }, 'Acknowledge'));
  }
  return item;
}

// The row changes only when the daemon says so.
async function acknowledge(alarm, button) {
  const answer = await fetch(new URL(`api/scanners/${encodeURIComponent(alarm.scanner)}/ack`, location.origin + location.pathname), {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ name: alarm.name, id: alarm.id }),
  }).catch(() => null);
  if (!answer?.ok) button.textContent = 'Acknowledge failed: try again';
}
