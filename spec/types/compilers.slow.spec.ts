import { compilerBehaviour } from './compiler-behaviour';

describe.each(['5.9', '6.0'] as const)('TypeScript %s', (version) => compilerBehaviour(version));
