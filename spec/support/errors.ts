/** What a function throws. Fails the test where it returns. */
export function thrownBy(action: () => unknown): any {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected the call to throw.');
}
