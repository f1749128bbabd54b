// The messages between a page and its worker. Each request gets one reply, in order.
import type { ErrorCode } from '../../js/error.js';
import type { DecoderOptions } from '../../js/types.js';
import type { Reader } from './reader.js';

/** `open` comes first. */
export type Methods = Reader & { open(options: DecoderOptions): Promise<void> };

export type Request = {
  [Name in keyof Methods]: { method: Name; args: Parameters<Methods[Name]> };
}[keyof Methods];

/** An error loses its class on the way, so it travels as its parts. */
export type Reply = { value: unknown } | { message: string; code: ErrorCode | undefined };
