// Plays a stream in a video element, and says when there is a new frame or when frames have ceased.

/** The timer's period: about a frame. */
const TICK_MS = 40;
/** Silence from `requestVideoFrameCallback`, which skips unseen videos, before the timer steps in. */
const CALLBACK_SILENCE_MS = 500;
/** Time without a frame that makes a stall. It is counted in ticks, so a busy page is no stall. */
const STALL_MS = 6000;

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
  let [silentMs, idleMs, lastTime, lastCount, callbacks] = [CALLBACK_SILENCE_MS, 0, -1, 0, 0];
  let callback: number | undefined;

  function awaitCallback(): void {
    callback = video.requestVideoFrameCallback?.(() => {
      silentMs = 0;
      callbacks++;
      awaitCallback();
      onFrame();
    });
  }

  function tick(): void {
    // Browsers pause a video that is moved in the document or interrupted. A refusal is a stall.
    if (video.paused) video.play().catch(() => {});
    const { currentTime, readyState } = video;
    const running =
      readyState >= video.HAVE_CURRENT_DATA && !track.muted && currentTime !== lastTime;
    // A stream's clock runs on when its frames cease, so it is believed only where nothing counts them.
    const count = callbacks + (video.getVideoPlaybackQuality?.().totalVideoFrames ?? 0);
    const alive = count > 0 ? count !== lastCount : running;
    [lastTime, lastCount] = [currentTime, count];
    idleMs = alive ? 0 : idleMs + TICK_MS;
    silentMs += TICK_MS;
    if (running && silentMs > CALLBACK_SILENCE_MS) onFrame();
    if (idleMs > STALL_MS) onStall();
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
