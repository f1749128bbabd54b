export type ErrorCode =
  | 'invalid-argument'
  | 'unsupported-image'
  | 'image-too-large'
  | 'load-failed'
  | 'closed'
  | 'insecure-context'
  | 'permission-denied'
  | 'no-camera'
  | 'camera-busy';

/** The message names the cause and the remedy, and may change; `code` is stable. */
export class QuietzoneError extends Error {
  override readonly name = 'QuietzoneError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Object(value) !== value) return String(value);
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function invalidArgument(name: string, expected: string, actual: unknown): QuietzoneError {
  const message = `${name} must be ${expected}; got ${describe(actual)}.`;
  return new QuietzoneError('invalid-argument', message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
