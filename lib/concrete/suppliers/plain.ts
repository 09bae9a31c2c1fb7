import { classOf, isObject } from '../../support/index.js';
import type { Lookup } from '../blueprint.js';
import { askContainer, type Step, type Supplier } from '../build.js';
import type { Container, Token } from '../container.js';
import type { DependencyPath } from '../dependency-path.js';
import type { Planner } from '../planner.js';
import { unfilledConfig } from '../problems.js';
import { belongsToValue, findMadeUp, makesUp, refuseKeptEmpty, refuseMadeUp } from './made-up-configs.js';
import { isDelayed } from './tsyringe-internals.js';

/** The key of a method by which a container of the package's own finds the faults below one of its providers. */
export const CHECK_PROVIDER = Symbol.for('sealed-kinds.check-provider');

/** A container that says only whether it has a token, and what it provides for it. */
export class PlainSupplier implements Supplier {
  constructor(
    protected readonly container: Container & { [CHECK_PROVIDER]?(path: DependencyPath): void },
    protected readonly planner: Planner,
  ) {}

  provided(path: DependencyPath, { multiple }: Lookup): Step | undefined {
    const { container, planner } = this;
    const token = path.token as Token;
    if (multiple || isDelayed(token)) return undefined;
    const isRegistered = container.isRegistered(token, true);
    planner.assumptions.push(() => container.isRegistered(token, true) === isRegistered);
    if (!isRegistered) return undefined;
    const ask = (): unknown => askContainer(path, () => container.resolve(token));
    if (container[CHECK_PROVIDER]) {
      container[CHECK_PROVIDER](path);
      return ask;
    }
    if (makesUp(container, path)) {
      if (belongsToValue(path)) return undefined;
      throw unfilledConfig(path);
    }
    // Only the instance tells whether the container constructs such a class, or was given one.
    if (findMadeUp(container, path)) refuseMadeUp(container, path, ask());
    let checkedClass: unknown;
    const step = (): unknown => {
      const given = ask();
      if (!isObject(given) || classOf(given) === checkedClass) return given;
      refuseMadeUp(container, path, given);
      refuseKeptEmpty(path, given);
      checkedClass = classOf(given);
      return given;
    };
    planner.sharedSteps.push(step);
    return step;
  }
}
