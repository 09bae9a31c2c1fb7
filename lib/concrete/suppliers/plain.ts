import { classOf, isObject } from '../../support/index.js';
import type { TokenLookup } from '../blueprint.js';
import { askContainer, type BuildStep, type Supplier } from '../build.js';
import type { Container, Token } from '../container.js';
import type { DependencyPath } from '../dependency-path.js';
import { unfilledConfig } from '../errors.js';
import type { Planner } from '../planner.js';
import {
  belongsToValue,
  buildsEmptyConfig,
  findEmptyConfig,
  refuseEmptyConfigInFields,
  refuseEmptyInstance,
} from './empty-configs.js';
import { isDelayed } from './tsyringe-internals.js';

/** A method of `KindResolver.container`, which throws where a Nest provider is or needs an empty config. */
export const CHECK_PROVIDER = Symbol.for('sealed-kinds.check-provider');

/** A container that says only whether it has a token, and what it provides for it. */
export class PlainSupplier implements Supplier {
  constructor(
    protected readonly container: Container & { [CHECK_PROVIDER]?(path: DependencyPath): void },
    protected readonly planner: Planner,
  ) {}

  provided(path: DependencyPath, { multiple }: TokenLookup): BuildStep | undefined {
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
    if (buildsEmptyConfig(container, path)) {
      if (belongsToValue(path)) return undefined;
      throw unfilledConfig(path);
    }
    // Only the instance tells whether the container constructs such a class, or was given one.
    if (findEmptyConfig(container, path)) refuseEmptyInstance(container, path, ask());
    let checkedClass: unknown;
    const step = (): unknown => {
      const given = ask();
      if (!isObject(given) || classOf(given) === checkedClass) return given;
      refuseEmptyInstance(container, path, given);
      refuseEmptyConfigInFields(path, given);
      checkedClass = classOf(given);
      return given;
    };
    planner.sharedSteps.push(step);
    return step;
  }
}
