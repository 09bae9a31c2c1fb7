// From JSON text or the bytes of a file to validated instances, with no digit of a large integer lost.

export { createParser } from './parse.js';
