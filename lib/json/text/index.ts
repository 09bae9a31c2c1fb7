// From JSON text or the bytes of a file to validated instances, with no digit of a large integer or of a scalar lost.

export { createParser } from './parse.js';
