import { showAlarms } from './alarms.js';
import { byId, setText } from './dom.js';
import { Feed } from './feed.js';
import { duration, showScanner, showState, showTiles } from './scanner.js';
import { listSessions } from './sessions.js';
import { sound } from './sound.js';

let latest = { scanners: [] };
const feed = new Feed(showFrame, showLost);

function showFrame(frame) {
  const { site, scanners, detail } = latest = frame;
  const faults = [site.brokerConnected ? '' : 'The MQTT broker cannot be reached: subscribers get no readings or alarms.', site.brokerRefusal, site.storageFault];
  byId('lost').hidden = true;
  byId('faults').hidden = !faults.some(Boolean);
  byId('empty').hidden = Boolean(detail);
  byId('detail').hidden = !detail;
  setText('faults', faults.filter(Boolean).join(' '));
  setText('site', `${site.station} · ${site.profile} profile`);

  const socket = site.socket.replace(/^(0\.0\.0\.0|\[::\])/, location.hostname);
  setText('socket', socket);
  setText('replay', `thermomonitor replay FILE --to ${socket}`);

  const urgent = showAlarms(scanners, true);
  sound(urgent?.priority ?? null);
  document.title = urgent ? `ALARM ${urgent.name} · ThermoMonitor` : 'ThermoMonitor';
  showTiles(scanners, detail?.scanner.name, true);
  if (detail) showScanner(detail, site.limits);
}

function showLost(silentS) {
  byId('lost').hidden = false;
  setText('lost', `Connection to the daemon lost for ${duration(silentS)}. Nothing here is live. Reconnecting…`);
  document.title = 'NO CONNECTION · ThermoMonitor';
  sound(showAlarms(latest.scanners, false)?.priority === 'high' ? 'high' : 'medium');
  showTiles(latest.scanners, latest.detail?.scanner.name, false);
  showState('offline');
}

// Alarms stay in view and in earshot on either tab.
function route() {
  const past = location.hash === '#sessions';
  byId('live').hidden = past;
  byId('sessions').hidden = !past;
  byId('live-tab').ariaCurrent = String(!past);
  byId('sessions-tab').ariaCurrent = String(past);
  if (past) listSessions();
  feed.follow(new URLSearchParams(location.hash.slice(1)).get('scanner') ?? '');
}

addEventListener('hashchange', route);
route();
