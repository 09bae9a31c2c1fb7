// From instances to plain data or JSON text, without what is hidden: for one value of a kind or a class, and for the
// variants anywhere in a response.

export { encodeDeclared } from './encode-declared.js';
export { type EncodedPart, encodeVariantsIn } from './encode-within.js';
export { encodeField } from './encode.js';
export { type Encoding } from './handle.js';
