import { type AnyClass, type Data, perClass } from '../../support/index.js';
import { factoryOf } from './construct.js';

// Only an instance shows a class's defaults, so one is built without fields, and kept. Callers must not change it.

const build = (target: AnyClass): Readonly<Data> => factoryOf(target)({}) as Data;

/** The trial instance of a class. Throws what building it throws. */
export const trialInstanceOf = perClass(build);

/** One more, only for a caller that must tell a constant default from one that differs each time, as an id does. */
export const secondTrialInstanceOf = perClass(build);
