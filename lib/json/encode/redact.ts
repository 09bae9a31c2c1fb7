import { type Ancestors, descend } from '../../codec-runtime/index.js';
import {
  declaredKeysOf,
  holdsSecrets,
  type KindShape,
  type OutputField,
  type Shape,
  shapeOfEmitted,
  shapeOfSubject,
  wasStrayIn,
} from '../../model/index.js';
import { classOf, type Data, hasToJson, isObject, isPlainObject, shared } from '../../support/index.js';
import { type EncodeConfig, inSharedConfig } from './encode-config.js';
import { type KeyProfile, recognise, type Recognition } from './recognise.js';
import { shapeIn } from './write-field.js';

// Plain data may stand where a variant is promised: a spread copy, or what a cache made of one with `JSON.stringify`.
// It may as well be what `encode` gave, so that has to pass through here unchanged.

const encodedUnderGroups = shared('encoded under groups', () => new WeakSet<object>());

/** Notes data that `encode` gave under groups, whose fields were asked for. */
export function noteGroups(data: unknown): unknown {
  if (isObject(data)) encodedUnderGroups.add(data);
  return data;
}

/** Takes the hidden fields of a shape out of plain data. Instances, and data that has none, are returned as they are. */
export function withoutHidden(data: unknown, shape: Shape, config: EncodeConfig): unknown {
  return new Redaction(false).ofRoot(data, shape, config);
}

/** Like {@link withoutHidden} for what an instance's own `toJSON` gave, which may add keys to the instance's. */
export function jsonWithoutHidden(json: Data, instance: object, config: EncodeConfig): unknown {
  return new Redaction(false, [], instance).ofRoot(json, shapeOfSubject(classOf(instance)), config);
}

/** Like {@link withoutHidden}, and takes out the keys that no class declares. */
export function onlyDeclared(data: unknown, shape: Shape, config: EncodeConfig): unknown {
  return new Redaction(true).ofRoot(data, shape, config);
}

class Redaction {
  constructor(
    private readonly isExact: boolean,
    private readonly ancestors: Ancestors = [],
    private readonly instance?: object,
  ) {}

  ofRoot(data: unknown, shape: Shape, config: EncodeConfig): unknown {
    return inSharedConfig(config, (shared) => this.redact(data, shape, shared, false, 0));
  }

  /** For a part that may have any keys. */
  private lenient(): Redaction {
    return this.isExact ? new Redaction(false, this.ancestors) : this;
  }

  /** @param isRaw - Whether something around the data has shown that it was never encoded. */
  redact(data: unknown, shape: Shape, config: EncodeConfig, isRaw: boolean, depth: number): unknown {
    const isList = Array.isArray(data);
    if (!isList && (!isPlainObject(data) || hasToJson(data) || encodedUnderGroups.has(data))) return data;
    if (shape.is === 'any' || shape.is === 'standard' || shape.is === 'scalar') return data;
    descend(data as object, this.ancestors, depth);
    const element = 'element' in shape ? shape.element : shape;
    const inner = (member: unknown): unknown => this.redact(member, element, config, isRaw, depth + 1);
    if (isList) {
      const members = data.map(inner);
      return members.every((member, at) => member === data[at]) ? data : members;
    }
    const recognised = recognise(data as Data, shape, config);
    if (this.isExact && shape.is === 'kind' && isOpen(shape, recognised))
      return this.lenient().redact(data, shape, config, isRaw, depth);
    if (!recognised) return mapEntries(data as Data, (key, member) => [key, inner(member)]);
    const { contentKey } = recognised;
    if (contentKey === undefined) return this.redactAs(data as Data, recognised, inner, isRaw, depth);
    return mapEntries(data as Data, (key, member) => [
      key,
      key === contentKey && isPlainObject(member) ? this.redactAs(member, recognised, inner, isRaw, depth + 1) : member,
    ]);
  }

  /** @param inner - Searches a key that none of the classes has. Data without a tag may be an envelope. */
  private redactAs(
    data: Data,
    { candidates, isCertain }: Recognition,
    inner: (member: unknown) => unknown,
    isInRaw: boolean,
    depth: number,
  ): Data {
    const isRaw = isInRaw || Object.keys(data).some((key) => candidates.some(({ rawKeys }) => rawKeys.has(key)));
    return mapEntries(data, (key, member) => {
      if (candidates.some(({ hiddenKeys }) => hiddenKeys.has(key))) return undefined;
      const owner = candidates.find(({ fields }) => fields.has(key));
      if (owner) return this.redactField(owner, key, data, isRaw, depth);
      if (candidates.some(({ plan }) => wasStrayIn(plan.target, key))) return undefined;
      const isAdded = depth === 0 && this.instance !== undefined && !Object.hasOwn(this.instance, key);
      // Without a tag, an object under a key that no class knows may be the content of an envelope.
      const mayBeContent = !isCertain && isObject(member);
      if (!isAdded && candidates.every((it) => isWithheld(it, key, mayBeContent))) return undefined;
      if (this.isExact && !candidates.some((it) => it.tagKeys.has(key) || declaredKeysOf(it.plan.target).has(key)))
        return undefined;
      if (!isCertain) return [key, inner(member)];
      const [{ plan, tagKeys }] = candidates as [KeyProfile];
      if (tagKeys.has(key)) return [key, member];
      return plan.passes(key) ? [plan.nameOf(key), member] : undefined;
    });
  }

  private redactField({ fields, config }: KeyProfile, key: string, data: Data, isRaw: boolean, depth: number): Entry {
    const field = fields.get(key) as OutputField;
    if (holdsSecrets(field.shape)) return undefined;
    let member = data[key];
    try {
      for (const transform of isRaw ? field.transforms : []) member = transform(member, data);
    } catch {
      // The `@Transform` threw on plain data. It may be a mask, so the field is left out.
      return undefined;
    }
    const declared = shapeIn(field, data);
    const shape = declared.is === 'any' && field.emitted ? shapeOfEmitted(field.emitted) : declared;
    const redaction = field.transforms.length > 0 ? this.lenient() : this;
    return [isRaw ? field.name : key, redaction.redact(member, shape, config, isRaw, depth + 1)];
  }
}

function isWithheld({ plan, tagKeys, undecoratedNames }: KeyProfile, key: string, mayBeContent: boolean): boolean {
  if (tagKeys.has(key) || undecoratedNames.has(key)) return false;
  const reason = plan.withholds(key);
  return reason === 'hidden' || (reason === 'undeclared' && !mayBeContent);
}

/** Whether a variant's data may have keys that its class does not declare. */
function isOpen({ table }: KindShape, recognised: Recognition | undefined): boolean {
  const entries = recognised?.isCertain ? recognised.candidates.map(({ entry }) => entry) : table.entries;
  return table.unknownKeys === 'keep' || entries.some((it) => it === table.fallback || it?.options.bare);
}

type Entry = readonly [key: string, member: unknown] | undefined;

/** An object with its entries changed or dropped, or the same one where none is. */
function mapEntries(data: Data, change: (key: string, member: unknown) => Entry): Data {
  const before = Object.entries(data);
  const after = before.map(([key, member]) => change(key, member));
  const isSame = before.every(([key, member], at) => after[at]?.[0] === key && after[at][1] === member);
  return isSame ? data : Object.fromEntries(after.filter((entry) => entry !== undefined));
}
