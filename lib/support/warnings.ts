/** Tells of a likely mistake that a released program may rely on, and that so cannot be an error. */
export function warn(code: string, message: string): void {
  process.emitWarning(message, { type: 'SealedKindsWarning', code });
}
