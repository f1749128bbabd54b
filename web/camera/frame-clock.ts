// Plays a stream in a video element, and says when there is a new frame or when frames have ceased.

/** `requestVideoFrameCallback` may skip a video that is out of sight. A timer checks this often. */
const CHECK_MS = 500;
/** The timer's period while it stands in for the callback: about a frame. */
const STAND_IN_MS = 40;
/** Time without a frame that makes a stall. It is summed from periods, so a busy page is no stall. */
const STALL_MS = 6000;

export interface FrameListener {
  onFrame(): void;
  onStall(): void;
}

/** Runs until the signal aborts. */
export function playFrames(
  video: HTMLVideoElement,
  track: MediaStreamTrack,
  { onFrame, onStall }: FrameListener,
  signal: AbortSignal,
): void {
  let last = { callbacks: 0, count: 0, time: -1 };
  let [callbacks, idleMs] = [0, 0];
  let callback: number | undefined;
  let timer: ReturnType<typeof setTimeout>;

  function awaitCallback(): void {
    callback = video.requestVideoFrameCallback?.(() => {
      callbacks++;
      awaitCallback();
      onFrame();
    });
  }

  function check(): void {
    // Browsers pause a video that is moved in the document or interrupted. A refusal is a stall.
    if (video.paused) video.play().catch(() => {});
    const time = video.currentTime;
    const count = callbacks + (video.getVideoPlaybackQuality?.().totalVideoFrames ?? 0);
    const running =
      video.readyState >= video.HAVE_CURRENT_DATA && !track.muted && time !== last.time;
    // A stream's clock runs on when its frames cease, so it is believed only if nothing counts them.
    const alive = count > 0 ? count !== last.count : running;
    const standingIn = callbacks === last.callbacks;
    const periodMs = standingIn ? STAND_IN_MS : CHECK_MS;
    last = { callbacks, count, time };
    idleMs = alive ? 0 : idleMs + periodMs;
    timer = setTimeout(check, periodMs);
    if (standingIn && running) onFrame();
    if (idleMs > STALL_MS) onStall();
  }

  const stream = new MediaStream([track]);
  // iOS plays only a muted, inline video by itself.
  video.muted = video.playsInline = true;
  video.srcObject = stream;
  signal.addEventListener('abort', () => {
    clearTimeout(timer);
    if (callback) video.cancelVideoFrameCallback(callback);
    if (video.srcObject === stream) video.srcObject = null;
  });
  awaitCallback();
  check();
}
