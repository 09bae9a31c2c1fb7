import { compilerBehaviour } from './compiler-behaviour';

// The fastest compiler. compilers.slow.spec.ts runs the others.
describe('TypeScript 7', () => compilerBehaviour('7'));
