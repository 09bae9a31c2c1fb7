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
  'limits',
  'encode',
  'parse',
  'stored',
  'properties',
  'real-data',
];
describe.each(topics)('without code generation: %s', (topic) => void require(`./${topic}.spec`));
