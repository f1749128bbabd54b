// Where a video's pixels appear in its element.
import type { Point } from '../../js/types.js';

function scalesOf(fit: string, across: number, down: number): [number, number] {
  if (fit === 'fill') return [across, down];
  const contain = Math.min(across, down);
  const scales = { contain, cover: Math.max(across, down), 'scale-down': Math.min(contain, 1) };
  const scale = scales[fit as keyof typeof scales] ?? 1;
  return [scale, scale];
}

/** One axis of a computed `object-position`: a sum of a share of the slack and a length. */
function offsetOf(position: string, slack: number): number {
  const terms = position.replaceAll(' ', '').match(/-?[\d.]+(%|px)/g) ?? [];
  const lengthOf = (term: string) => parseFloat(term) * (term.endsWith('%') ? slack / 100 : 1);
  return terms.reduce((sum, term) => sum + lengthOf(term), 0);
}

/** Maps points of the frame to CSS pixels from the top left of the element, as it is seen. */
export function toPreview(video: HTMLVideoElement, points: readonly Point[]): Point[] {
  const { videoWidth, videoHeight, clientWidth: width, clientHeight: height } = video;
  const { objectFit, objectPosition, transform, scale } = getComputedStyle(video);
  const [across, down] = scalesOf(objectFit, width / videoWidth, height / videoHeight);
  const [horizontal = '', vertical = ''] = objectPosition.match(/calc\(.*?\)|\S+/g) ?? [];
  const left = offsetOf(horizontal, width - across * videoWidth);
  const top = offsetOf(vertical, height - down * videoHeight);
  const mirrored = /^matrix(3d)?\(-/.test(transform) !== /^-/.test(scale);
  return points.map(({ x, y }) => ({
    x: mirrored ? width - left - across * x : left + across * x,
    y: top + down * y,
  }));
}
