// Focus, torch and zoom, after the MediaStream Image Capture specification.

/** What the open camera can do. */
export interface Capabilities {
  torch: boolean;
  zoom?: { min: number; max: number; step: number };
}

/** What the user has asked for. Cameras report their torch wrongly, so this is the only record. */
export interface Settings {
  torch?: boolean;
  zoom?: number;
}

interface ImageCapabilities extends MediaTrackCapabilities {
  focusMode?: string[];
  /** A list by the specification, but a flag in Chromium. */
  torch?: boolean | boolean[];
  zoom?: { min: number; max: number; step?: number };
}

/** Firefox before 132 has no such method. */
export const capabilitiesOf = (track: MediaStreamTrack | undefined): ImageCapabilities =>
  track?.getCapabilities?.() ?? {};

export function controlsOf(track: MediaStreamTrack | undefined): Capabilities {
  const { torch, zoom } = capabilitiesOf(track);
  return {
    torch: [torch].flat().includes(true),
    ...(zoom && zoom.max > zoom.min && { zoom: { ...zoom, step: zoom.step || 0.1 } }),
  };
}

/**
 * Each call replaces the last, so all settings go together. A set with one member that the camera
 * lacks is dropped whole, so those are left out.
 */
export async function applySettings(track: MediaStreamTrack, { torch, zoom }: Settings) {
  const can = controlsOf(track);
  const set = {
    ...(capabilitiesOf(track).focusMode?.includes('continuous') && { focusMode: 'continuous' }),
    ...(can.torch && torch !== undefined && { torch }),
    ...(can.zoom && zoom !== undefined && { zoom }),
  };
  if (Object.keys(set).length === 0) return;
  await track.applyConstraints({ advanced: [set as MediaTrackConstraintSet] });
}
