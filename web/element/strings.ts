/** All that the element shows or says. Hints and errors go by their codes. */
export const ENGLISH = {
  label: 'Barcode scanner',
  start: 'Start camera',
  stop: 'Stop',
  torch: 'Torch',
  zoom: 'Zoom',
  camera: 'Camera',
  photo: 'Photo',
  starting: 'Starting the camera…',
  scanning: 'Point at a barcode',
  paused: 'Paused',
  suspended: 'Waiting for the camera…',
  /** For screen readers. `{text}` stands for the payload. */
  scanned: 'Scanned {text}',
  'not-found': 'No barcode in that picture',
  'too-dark': 'More light, please',
  glare: 'Tilt it to avoid the glare',
  blurred: 'Hold still, a little further away',
  'too-small': 'Move closer',
  'cut-off': 'Show the whole barcode',
  'insecure-context': 'The camera needs an HTTPS page',
  'permission-denied': 'Allow the camera, or choose a photo',
  'no-camera': 'No camera was found',
  'camera-busy': 'The camera is in use elsewhere',
  'unsupported-image': 'That picture cannot be opened',
  'image-too-large': 'That picture is too large',
  /** Any other error. */
  failed: 'The scanner could not run',
};

export type ScannerStrings = typeof ENGLISH;
