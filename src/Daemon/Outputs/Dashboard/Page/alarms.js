import { ask } from './api.js';
import { byId, element, reconcile, setText } from './dom.js';

const marks = { high: '!!! HIGH', medium: '!! MEDIUM', low: '! LOW' };
const rank = { high: 0, medium: 1, low: 2 };
const states = { active: '', acknowledged: ' (acknowledged)', latched: ' (has passed, not yet seen)' };

// A button that has just moved under the pointer is another alarm's, so for this long it takes no click.
const settleMs = 700;
const settledAt = new Map();
const narrow = matchMedia('(max-width: 640px)');
let places = [];
let expanded = false;

const byUrgency = (a, b) => (a.state === 'acknowledged') - (b.state === 'acknowledged')
  || rank[a.priority] - rank[b.priority] || (a.state === 'latched') - (b.state === 'latched');

/** The priority of a scanner's worst physiological alarm that is present now, which colours its temperature. */
export const toneOf = alarms => alarms
  .filter(alarm => alarm.kind === 'physiological' && alarm.state !== 'latched')
  .sort((a, b) => rank[a.priority] - rank[b.priority])[0]?.priority ?? '';

const titleOf = alarm => alarm.name[0].toUpperCase() + alarm.name.slice(1).replaceAll('-', ' ');

/** A scanner's gravest alarm and the count of the rest, for its tile. */
export function badgeOf(alarms) {
  const [gravest] = alarms.toSorted(byUrgency);
  if (!gravest) return { className: '', textContent: '' };
  const rest = alarms.length > 1 ? ` +${alarms.length - 1}` : '';
  return { className: `${gravest.priority} ${gravest.state}`, textContent: `${marks[gravest.priority].split(' ')[0]} ${titleOf(gravest)}${rest}` };
}

/** Shows the gravest alarms and counts the rest. Gives all that nobody has acknowledged, the most urgent first. */
export function showAlarms(scanners, chosen, online) {
  const all = scanners.flatMap(scanner => scanner.alarms.map(alarm => ({ ...alarm, scanner: scanner.name }))).sort(byUrgency);
  const few = all.filter((alarm, index) => index === 0 || alarm.scanner === chosen).slice(0, narrow.matches ? 1 : 2);
  expanded &&= all.length > few.length;
  const alarms = expanded ? all : few;
  const unseen = all.filter(alarm => !few.includes(alarm) && alarm.state !== 'acknowledged').length;
  const rest = all.length - few.length;
  Object.assign(byId('more'), { hidden: rest === 0, ariaExpanded: String(expanded) });
  setText('more', expanded ? 'Show fewer alarms' : `${rest} more ${rest === 1 ? 'alarm' : 'alarms'}, ${unseen} not acknowledged`);

  const now = performance.now();
  const before = places;
  places = alarms.map(alarm => alarm.id);
  places.forEach((id, index) => index < before.length && before[index] !== id && settledAt.set(id, now + settleMs));
  settledAt.forEach((time, id) => time <= now && settledAt.delete(id));
  reconcile(byId('alarms'), alarms, alarm => alarm.id, row, (item, alarm) => {
    item.querySelector('button')?.toggleAttribute('disabled', !online || settledAt.has(alarm.id));
    const words = item.querySelector('.words');
    const text = `${alarm.at ? new Date(alarm.at).toLocaleTimeString() : ''}${alarm.by ? `, by ${alarm.by}` : ''} · ${alarm.message}`;
    if (words.textContent !== text) words.textContent = text;
  });
  return all.filter(alarm => alarm.state !== 'acknowledged');
}

// The words change with every reading, which a screen reader must not repeat each time.
function row(alarm) {
  const item = element('li', { className: `${alarm.priority} ${alarm.state}` },
    element('span', { className: 'priority' }, marks[alarm.priority]),
    element('span', { className: 'what' },
      element('strong', {}, `${titleOf(alarm)} · ${alarm.scanner}${alarm.earlierExam ? ' (earlier exam, not yet seen)' : states[alarm.state]}`),
      element('span', { className: 'words', ariaLive: 'off' })));
  item.dataset.alarm = alarm.name;
  if (alarm.state !== 'acknowledged') {
    const onclick = event => event.detail < 2 && acknowledge(alarm, event.target);
    const words = alarm.state === 'latched' ? { textContent: 'Dismiss', ariaLabel: 'Acknowledge and dismiss' } : { textContent: 'Acknowledge' };
    item.append(element('button', { type: 'button', onclick, ...words }));
  }
  return item;
}

// The row changes only when the daemon says so.
async function acknowledge(alarm, button) {
  if (await ask(alarm.scanner, 'ack', { name: alarm.name, id: alarm.id })) button.textContent = 'Acknowledge failed: try again';
}

byId('more').addEventListener('click', () => { expanded = !expanded; });
