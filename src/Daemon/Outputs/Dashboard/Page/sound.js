import { byId, setText } from './dom.js';

// Priority is told by rhythm and by how often it comes back, as on a patient monitor. Times are in seconds.
const patterns = {
  high: { beats: [0, 0.2, 0.4, 0.9, 1.1], pitchHz: 880, every: 3 },
  medium: { beats: [0, 0.35, 0.7], pitchHz: 660, every: 8 },
  low: { beats: [0], pitchHz: 520, every: 20 },
};

const audio = new AudioContext();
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

/** Keeps the given priority sounding; null is silence. Call it often. */
export function sound(priority) {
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
showState();
