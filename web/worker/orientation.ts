// How a VideoFrame's stored pixels relate to the picture that it shows.
import type { Size } from './draw.js';

/** Degrees clockwise, then a horizontal flip. Only Chromium reports them. */
export type OrientedFrame = VideoFrame & { rotation?: number; flip?: boolean };

/** Whether the stored pixels, turned as the frame says, have this size. */
export function hasUprightSize({ visibleRect, rotation = 0 }: OrientedFrame, size: Size): boolean {
  const [width, height] = rotation % 180 ? [size.height, size.width] : [size.width, size.height];
  return visibleRect?.width === width && visibleRect.height === height;
}

/** A walk over a stored plane: where the picture's top left is, and the steps right and down. */
export interface Walk {
  start: number;
  right: number;
  down: number;
}

export function uprightWalk(frame: OrientedFrame, { offset, stride }: PlaneLayout): Walk {
  let [right, down] = [1, stride];
  for (let turned = 0; turned < (frame.rotation ?? 0); turned += 90) [right, down] = [-down, right];
  if (frame.flip) right = -right;
  // A step backwards starts from the far side.
  const back = Math.min(right, 0) * (frame.displayWidth - 1);
  const up = Math.min(down, 0) * (frame.displayHeight - 1);
  return { start: offset - back - up, right, down };
}
