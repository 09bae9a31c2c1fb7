import { forbidCodeGeneration } from './support';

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
  '../stored/stored',
  'properties',
  'real-data',
  'standard/decode',
  'standard/async',
  'standard/values',
];
describe.each(topics)('without code generation: %s', (topic) => void require(`./${topic}.spec`));
