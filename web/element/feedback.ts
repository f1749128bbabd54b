// The beep of a shop's scanner.

const PITCH_HZ = 1800;
const LOUDNESS = 0.1;
const BEEP_SECONDS = 0.08;

let audio: AudioContext | undefined;

/** Safari lets sound start only from a gesture, so call this from one. */
export function wakeAudio(): AudioContext {
  audio ??= new AudioContext();
  audio.resume().catch(() => {});
  return audio;
}

export function beep(): void {
  const context = wakeAudio();
  // Beeps queued while sound is blocked would all play at the first gesture.
  if (context.state !== 'running' && !navigator.userActivation?.hasBeenActive) return;
  const tone = new OscillatorNode(context, { frequency: PITCH_HZ });
  tone.connect(new GainNode(context, { gain: LOUDNESS })).connect(context.destination);
  tone.start();
  tone.stop(context.currentTime + BEEP_SECONDS);
}
