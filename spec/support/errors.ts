/** What a function throws. Fails the test where it returns. */
export function thrownBy(action: () => unknown): any {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected the call to throw.');
}

/** Asserts that a function throws an error with this code, and with these words in its message. */
export function expectFault(action: () => unknown, code: string, ...words: string[]): void {
  const error = thrownBy(action);
  expect({ code: error.code, message: error.message }).toEqual({ code, message: expect.any(String) });
  for (const word of words) expect(error.message).toContain(word);
}
