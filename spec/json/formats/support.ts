import { forbidCodeGeneration } from '../support';

/** Runs some tests on the generated code, and again on the interpreter. Kinds must be defined inside them. */
export function onBothEngines(tests: () => void): void {
  describe('with generated code', tests);
  describe('without code generation', () => {
    let allow: () => void;
    beforeAll(() => void (allow = forbidCodeGeneration()));
    afterAll(() => allow());
    tests();
  });
}

/** Decodes JSON, and expects it back from `encode` and `stringify`, also after a round through storage. */
export function expectRoundTrip(handle: any, json: unknown, options?: object): any {
  const value = handle.decode(json, options);
  const restored = handle.fromStored(JSON.parse(JSON.stringify(handle.toStored(value))));
  for (const copy of [value, restored, handle.clone(value)]) {
    expect(handle.encode(copy)).toStrictEqual(json);
    expect(handle.stringify(copy)).toBe(JSON.stringify(handle.encode(copy)));
  }
  return value;
}

/** The messages of the issues that an input gets. */
export function messages(handle: any, input: unknown): string[] {
  return handle.safeDecode(input).issues.map(({ message }: { message: string }) => message);
}
