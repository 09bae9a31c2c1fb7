/** Thrown where generated code could not give exactly the stock result. The message says why. */
export class NotReproducible extends Error {}

/** Thrown where only this one value is beyond the generated code. It is made once, since its stack is never shown. */
export const UNUSUAL_VALUE = new NotReproducible('A value is neither plain data nor an instance of a DTO.');

/** The function that code compiled to. */
export function orRefuse<F>(compiled: F | undefined): F {
  if (compiled) return compiled;
  throw new NotReproducible('This process forbids code generation.');
}
