import { byId, setText } from './dom.js';

// Priority is told by rhythm and by how often it comes back, as on a patient monitor. Times are in seconds.
const patterns = {
  high: { beats: [0, 0.2, 0.4, 0.9, 1.1], pitchHz: 880, every: 3 },
  medium: { beats: [0, 0.35, 0.7], pitchHz: 660, every: 8 },
  low: { beats: [0], pitchHz: 520, every: 20 },
};

const audio = new AudioContext();

// A pause is of the alarms that sounded when it began. One that is new, or has escalated, has another onset or severity.
const pauseMs = 120_000;
const onsetOf = alarm => `${alarm.onsetId ?? alarm.id} ${alarm.severity}`;
let pause = { until: 0, onsets: new Set() };
let sounding = [];
let last = { priority: null, at: 0 };

function play({ beats, pitchHz }) {
  for (const beat of beats) {
    const start = audio.currentTime + beat;
    const tone = new OscillatorNode(audio, { type: 'triangle', frequency: pitchHz });
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setTargetAtTime(0.5, start, 0.005).setTargetAtTime(0, start + 0.12, 0.01);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.2);
  }
}

/** Keeps the most urgent of these sounding, but for those whose sound is paused. Call it often. */
export function sound(alarms) {
  sounding = alarms;
  const leftS = Math.ceil((pause.until - performance.now()) / 1000);
  if (leftS <= 0) pause.onsets.clear();
  const paused = pause.onsets.size > 0;
  const priority = alarms.find(alarm => !pause.onsets.has(onsetOf(alarm)))?.priority ?? null;
  Object.assign(byId('pause'), { hidden: !paused && !priority, className: paused ? 'blocked' : '' }).dataset.sounding = priority ?? '';
  const countdown = `Audio paused ${Math.floor(leftS / 60)}:${String(leftS % 60).padStart(2, '0')}`;
  setText('pause', paused ? `${countdown}: ${priority ? 'pause the new alarm too' : 'resume'}` : 'Pause audio 2 min');
  if (audio.state !== 'running') return;
  if (priority && (priority !== last.priority || audio.currentTime - last.at >= patterns[priority].every)) {
    play(patterns[priority]);
    last.at = audio.currentTime;
  }
  last.priority = priority;
}

// A browser keeps a page silent until it is touched, and the user has to know that.
function showState() {
  const blocked = audio.state !== 'running';
  byId('sound').classList.toggle('blocked', blocked);
  setText('sound', blocked ? 'Sound is off: turn on' : 'Test sound');
}

audio.addEventListener('statechange', showState);
addEventListener('click', () => audio.resume());
addEventListener('keydown', () => audio.resume());
byId('sound').addEventListener('click', () => play(patterns.low));
byId('pause').addEventListener('click', () => {
  const onsets = byId('pause').dataset.sounding ? sounding.map(onsetOf) : [];
  pause = { until: performance.now() + pauseMs, onsets: new Set(onsets) };
  sound(sounding);
});
showState();
