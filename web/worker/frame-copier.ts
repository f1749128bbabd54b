// Takes the pixels out of VideoFrames without a canvas, into buffers that a whole video shares.
import type { Pixels } from '../../js/types.js';
import type { Size } from './draw.js';
import { hasUprightSize, type OrientedFrame, uprightWalk, type Walk } from './orientation.js';

/** Opaque formats whose first plane is eight-bit luma. */
const LUMA_FIRST = /^(I4\d\d|NV12)$/;
const PACKED = /^(RGB|BGR)[AX]$/;

const atLeast = (buffer: Uint8Array, size: number): Uint8Array =>
  buffer.length < size ? new Uint8Array(size) : buffer;

/** The fourth byte of RGBX may hold anything, which the decoder would take for transparency. */
function makeOpaque({ buffer, length }: Uint8Array): void {
  const pixels = new Int32Array(buffer, 0, length >> 2);
  for (let i = 0; i < pixels.length; i++) (pixels[i] as number) |= 0xff << 24;
}

function gather(from: Uint8Array, { start, right, down }: Walk, to: Uint8Array, size: Size): void {
  for (let y = 0, out = 0; y < size.height; y++) {
    for (let at = start + y * down, end = out + size.width; out < end; at += right) {
      to[out++] = from[at] as number;
    }
  }
}

export class FrameCopier {
  // Not the module's memory, which is detached if it grows while a copy is under way.
  #planes: Uint8Array = new Uint8Array();
  #upright: Uint8Array = new Uint8Array();

  /** Pixels that last until the next call, or nothing for a frame that only a canvas can read. */
  async copy(frame: OrientedFrame): Promise<Pixels | undefined> {
    const format = String(frame.format);
    const size = { width: frame.displayWidth, height: frame.displayHeight };
    const turned = frame.rotation || frame.flip;
    const luma = LUMA_FIRST.test(format);
    if (!hasUprightSize(frame, size) || !(luma || (PACKED.test(format) && !turned))) return;

    this.#planes = atLeast(this.#planes, frame.allocationSize());
    const [plane] = (await frame.copyTo(this.#planes)) as [PlaneLayout];
    if (turned) {
      this.#upright = atLeast(this.#upright, size.width * size.height);
      gather(this.#planes, uprightWalk(frame, plane), this.#upright, size);
      return { ...size, data: this.#upright, stride: size.width, layout: 'gray' };
    }
    if (format.endsWith('X')) makeOpaque(this.#planes);
    const layout = luma ? 'gray' : format.startsWith('R') ? 'rgba' : 'bgra';
    return { ...size, data: this.#planes.subarray(plane.offset), stride: plane.stride, layout };
  }
}
