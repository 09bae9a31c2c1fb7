import { z } from 'zod';
import { forbidCodeGeneration } from './support';

// Zod generates code too, and asks whether it may before that is forbidden here.
z.config({ jitless: true });

// The codec's tests again, on the interpreter.
let allow: () => void;
beforeAll(() => void (allow = forbidCodeGeneration()));
afterAll(() => allow());

const topics = [
  'layouts',
  'keys',
  'decorators',
  'one-of',
  'coerce',
  'transforms',
  'create',
  'codec',
  'limits',
  'encode',
  'parse',
  '../stored-form/stored',
  'properties',
  'real-data',
  'standard/decode',
  'standard/async',
  'standard/values',
];
describe.each(topics)('without code generation: %s', (topic) => void require(`./${topic}.spec`));
