// Takes what an element or a canvas shows, in the cheapest form that a worker can read.
import type { Size } from './worker/draw.js';
import { hasUprightSize } from './worker/orientation.js';
import type { Picture } from './worker/reader.js';

export const sizeOfVideo = (video: HTMLVideoElement): Size => ({
  width: video.videoWidth,
  height: video.videoHeight,
});

/** A reference to the video's current frame, which costs no pixel work, if one can be had. */
export function frameOf(video: HTMLVideoElement): VideoFrame | undefined {
  try {
    const frame = new VideoFrame(video, { timestamp: 0 });
    // Where the sizes differ, the browser turns or stretches the picture without saying how.
    if (hasUprightSize(frame, sizeOfVideo(video))) return frame;
    frame.close();
  } catch {
    // There is no WebCodecs, or it refuses this video.
  }
  return undefined;
}

/** A bitmap for the worker's canvas; where workers have none, pixels from a canvas here. */
export async function snapshot(source: CanvasImageSource, size: Size): Promise<Picture> {
  if (globalThis.OffscreenCanvas) return createImageBitmap(source);
  const { draw } = await import('./worker/draw.js');
  return draw(source, size);
}

/** Lends `send` the list of what to transfer, and closes a picture that did not leave. */
export async function handOver<T>(
  picture: Picture,
  send: (transfer: Transferable[]) => Promise<T>,
): Promise<T> {
  if ('data' in picture) return send([picture.data.buffer as ArrayBuffer]);
  if (!('close' in picture)) return send([]);
  try {
    return await send([picture]);
  } finally {
    picture.close();
  }
}
