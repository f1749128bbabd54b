// Plays a stream in a video element, and says when there is a new frame or when frames have ceased.

/** The timer's period: about a frame. */
const TICK_MS = 40;
/** Silence from `requestVideoFrameCallback`, which skips unseen videos, before the timer steps in. */
const CALLBACK_SILENCE_MS = 500;
/** Time without a frame that makes a stall. It is counted in ticks, so a busy page is no stall. */
const STALL_MS = 8000;

export interface FrameListener {
  onFrame(): void;
  onStall(): void;
}

function show(video: HTMLVideoElement, stream: MediaStream, signal: AbortSignal): void {
  // iOS plays only a muted, inline video by itself.
  video.muted = video.playsInline = true;
  video.srcObject = stream;
  signal.addEventListener('abort', () => {
    if (video.srcObject === stream) video.srcObject = null;
  });
}

/** Runs until the signal aborts. */
export function playFrames(
  video: HTMLVideoElement,
  track: MediaStreamTrack,
  { onFrame, onStall }: FrameListener,
  signal: AbortSignal,
): void {
  let [silentMs, idleMs, shownTime] = [CALLBACK_SILENCE_MS, 0, -1];
  let callback: number | undefined;

  function announce(): void {
    idleMs = 0;
    shownTime = video.currentTime;
    onFrame();
  }

  function awaitCallback(): void {
    callback = video.requestVideoFrameCallback?.(() => {
      silentMs = 0;
      awaitCallback();
      announce();
    });
  }

  function tick(): void {
    // Browsers pause a video that is moved in the document or interrupted. A refusal is a stall.
    if (video.paused) video.play().catch(() => {});
    silentMs += TICK_MS;
    idleMs += TICK_MS;
    const playing = video.readyState >= video.HAVE_CURRENT_DATA && !track.muted;
    if (silentMs > CALLBACK_SILENCE_MS && playing && video.currentTime !== shownTime) announce();
    else if (idleMs > STALL_MS) onStall();
  }

  show(video, new MediaStream([track]), signal);
  const timer = setInterval(tick, TICK_MS);
  signal.addEventListener('abort', () => {
    clearInterval(timer);
    if (callback) video.cancelVideoFrameCallback(callback);
  });
  awaitCallback();
  tick();
}
