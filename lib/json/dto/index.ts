// Ordinary DTOs at the speed of generated code, with exactly the results of class-transformer and class-validator.
// The two libraries themselves are this code's interpreted twin: whatever it cannot reproduce is left to them.

export { type CompiledDto, DtoCompiler, type StockOutcome } from './compile.js';
export { errorsOf } from './failures.js';
export { isPlainInput, NotReproducible, UNUSUAL_VALUE } from './not-reproducible.js';
