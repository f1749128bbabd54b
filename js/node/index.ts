export * from '../index.js';
export { decode, type Source } from './decode.js';
