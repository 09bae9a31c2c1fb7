import { DefinitionError } from './errors.js';

/** One mistake in a definition. Its message names the culprit and the cure. */
export interface DefinitionFault {
  readonly code: string;
  readonly message: string;
}

/** Reports all faults in one error, which takes the code of the first. Does nothing where there are none. */
export function throwFaults(heading: string, faults: readonly DefinitionFault[]): void {
  const [first] = faults;
  if (first === undefined) return;
  throw new DefinitionError(first.code, [heading, ...faults.map(({ message }) => `  - ${message}`)].join('\n'));
}

/** A class that was `undefined` when it was read. */
export function importCycle(subject: string, cure: string): DefinitionFault {
  return {
    code: 'IMPORT_CYCLE',
    message: `${subject} is undefined. This usually means an import cycle: its file had not finished loading. ${cure}`,
  };
}
