import type { AnyClass } from '../../support/index.js';
import type { Qualifier } from '../inversify-metadata.js';

/** One token in one of Inversify's plans, as its `inspectCurrentPlan` shows it. */
export interface PlannedService {
  readonly serviceIdentifier: unknown;
  readonly name: PropertyKey | undefined;
  readonly tags: ReadonlyMap<PropertyKey, unknown>;
  readonly binding?: PlannedBinding;
  readonly bindings?: readonly PlannedBinding[];
}

/** One binding in a plan. Which members it has depends on its type. */
export interface PlannedBinding {
  readonly id: number;
  readonly scope?: 'Singleton' | 'Request' | 'Transient';
  readonly implementationType?: AnyClass;
  readonly constructorArguments?: readonly (PlannedService | undefined)[];
  readonly properties?: ReadonlyMap<unknown, PlannedService>;
  readonly arguments?: readonly PlannedService[];
  readonly redirection?: PlannedService;
}

/** The methods of an Inversify container that are used here. All are public. */
export interface Inversify {
  inspectCurrentPlan(token: unknown, options: Qualifier & { isMultiple: boolean }): { root: PlannedService };
  isBound(token: unknown, options?: Qualifier): boolean;
  get(token: unknown, options?: Qualifier): unknown;
  getAll(token: unknown, options?: Qualifier): unknown[];
}

/** The bindings that answer a token. */
export function bindingsOf({
  binding,
  bindings,
}: Pick<PlannedService, 'binding' | 'bindings'>): readonly PlannedBinding[] {
  return bindings ?? (binding ? [binding] : []);
}

/** What a binding asks for. */
export function servicesOf(binding: PlannedBinding): PlannedService[] {
  const { constructorArguments = [], properties = new Map(), arguments: args = [], redirection } = binding;
  return [...constructorArguments, ...properties.values(), ...args, redirection].filter((service) => !!service);
}

/** Whether a container or one of its parents has this binding for a token, even if a child's binding shadows it. */
export function isOffered(
  id: number,
  { serviceIdentifier, name, tags }: Pick<PlannedService, 'serviceIdentifier' | 'name' | 'tags'>,
  inversify: Inversify,
): boolean {
  const [tag] = [...tags].map(([key, value]) => ({ key, value }));
  const { root } = inversify.inspectCurrentPlan(serviceIdentifier, { name, tag, chained: true, isMultiple: true });
  return bindingsOf(root).some((binding) => binding.id === id);
}
