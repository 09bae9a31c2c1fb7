// From plain data to validated instances. Each shape has a reader, and each class a generated one too. `decoderFor`
// gives the calls of a handle for any subject, `pipeDecoderFor` follows the options of a Nest pipe, and `validateBuilt`
// checks a value that did not come from JSON.

export { decoderFor, pipeDecoderFor, readResponse, validateBuilt } from './decoder-for.js';
