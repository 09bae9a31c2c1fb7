import { type AnyClass, bareUse, DefinitionError, nameOf } from '../support/index.js';
import { kindRecords } from './records.js';

/** The spellings that `naming` can give a field's key in JSON. */
export const NAMINGS = ['camelCase', 'PascalCase', 'snake_case', 'SCREAMING_SNAKE_CASE', 'kebab-case'] as const;

/** How the names of fields are spelled in JSON. */
export type Naming = (typeof NAMINGS)[number];

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- an old row has a shape that no class describes any more
type UpgradeStep = (row: Record<string, any>) => object;

/**
 * One step from a version of a kind's stored data to the next. It is given the tag and the fields as plain data, and
 * returns them as the next version has them. A step that may change tags lists the old ones in `retags`.
 *
 * The step sees an alias as the current tag, nested classes and variants as plain objects, and a scalar or a secret as
 * the JSON that was stored. It may change the object that it is given. A key of your own that is named `$version` is
 * `$$version` inside a step, so that it is not taken for the version.
 */
export type Upgrade = UpgradeStep | { readonly retags: readonly string[]; readonly run: UpgradeStep };

/** The options of {@link Kind}. */
export interface KindOptions {
  /** The name in messages and schemas. Default: the class's name, which a minifier may change. */
  name?: string;
  /** Reaches the JSON Schema and the registry. */
  description?: string;
  /**
   * Where the tag stands in JSON. Default: `internal`. `{ content }` is the adjacent layout.
   *
   * A variant that needs no field may come without its content key, or in the external layout as its tag alone:
   * `"card"`.
   *
   * In an untagged kind, a patch is applied to the value's present variant. If that fails, and the patch by itself is a
   * valid value of another variant that uses all its keys, the value becomes that variant.
   */
  layout?: 'internal' | 'external' | 'untagged' | { content: string };
  /**
   * How the names of fields are spelled in JSON. `@Expose({ name })` overrides it. Default: as in the class.
   *
   * `userID` becomes `user_id` in `snake_case`, `user-id` in `kebab-case`, `USER_ID` in `SCREAMING_SNAKE_CASE` and
   * `UserID` in `PascalCase`, and stays as it is in `camelCase`. A digit begins no new word, and a leading underscore
   * stays. An inner kind inherits the option. Messages, and the `key` of a `@Transform` on input, use the JSON
   * spelling.
   */
  naming?: Naming;
  /** What `decode` does with keys that no decorated field takes. Default: `strip`. */
  unknownKeys?: 'keep' | 'strip' | 'reject';
  /**
   * Makes a state that was left through `send` refuse a second `send`, also while an async event is running. The state
   * stays usable where its event was refused, failed or returned the same object. Default: `false`.
   */
  consumeOnSend?: boolean;
  /**
   * The steps that bring older stored data up to date, oldest first. Only ever add to the end. In data more than 16
   * levels deep, a step may find a getter in place of a nested field, which copies that part when it is first read. So
   * read fields as usual, and not from the `value` of their descriptors.
   */
  upgrades?: readonly Upgrade[];
  /**
   * Keeps every key that no field declares out of `encode`, wherever it came from. Where the compiler leaves no trace
   * of fields (without `useDefineForClassFields`), each then needs a decorator or a default. Default: `false`.
   */
  hideUndeclaredKeys?: boolean;
  /** Makes `JSON.stringify` of a variant give what `encode` gives: its tag, and no hidden field. Default: `false`. */
  toJSON?: boolean;
}

/**
 * Marks an abstract class as the root of a closed hierarchy. Declare its cases with `@Variant`, then `seal` it.
 *
 * The class may extend `Error`. A variant whose constructor takes only the message needs no `create`. Copies keep the
 * `message`, the `cause` and, unless the message changes, the `stack`. Fastify's `reply.send` treats any error as
 * thrown, so encode one before you send it.
 *
 * In a kind that extends Nest's `HttpException`, `response`, `status`, `name` and `message` are ordinary fields, since
 * that class assigns them.
 *
 * @example `@Kind() abstract class Order { abstract readonly type: string }`
 */
export function Kind(options: KindOptions = {}): (target: AnyClass, context?: unknown) => void {
  if (typeof options === 'function') throw bareUse('Kind', options);
  return (kind) => {
    if (kindRecords.has(kind)) {
      throw new DefinitionError('DECORATOR_REPEATED', `${nameOf(kind)} has @Kind() twice. Remove one.`);
    }
    kindRecords.set(kind, { kind, options: Object.freeze({ ...options }) });
  };
}
