import type { Naming } from '../../registry/index.js';
import { type AnyClass, perObject } from '../../support/index.js';
import { type DecodeConfig, decodeConfigOf, type DecodeSettings } from '../decode/config.js';
import type { Dialect, Schema } from './dialect.js';

/** What a schema describes: what `decode` takes, what `encode` gives, or what `patch` takes. */
export type Side = 'input' | 'output' | 'patch';

/** What the Swagger integration adds. With these hooks, one schema serves requests and responses wherever it can. */
export interface ApiHooks {
  /** Adds to the schema of one field. */
  describeField(owner: AnyClass, key: string, schema: Schema, isSecret: boolean): Schema;
  /** The fields that Swagger has metadata for. An instance may not show one that has no other decorator. */
  keysOf(owner: AnyClass): readonly string[];
  /** Whether the document has another schema under the name of this class. */
  isNameTaken(target: AnyClass, naming: Naming | undefined): boolean;
}

/** What a named schema describes. */
interface SchemaSubject {
  /** Tells it from all others: a kind's table, a variant's entry or a class. */
  readonly identity: object;
  readonly described: AnyClass;
  readonly name: string;
  readonly isKind?: boolean;
}

const identities = perObject((_: object) => new Map<string, object>());

/** The `identity` for one of several schemas that a class or a Standard Schema has. Equal arguments give one object. */
export function identityOf(owner: object, key: string): object {
  const byKey = identities(owner);
  if (!byKey.has(key)) byKey.set(key, {});
  return byKey.get(key) as object;
}

/** The `identity` of one of a `@Type`'s subtypes. Another field may list the same class under another tag. */
export function subtypeIdentityOf(target: AnyClass, property: string, tag: unknown): object {
  return identityOf(target, `${JSON.stringify(property)} ${typeof tag} ${String(tag)}`);
}

let definitionCount = 0;

/** A named schema. Until a document is printed, a `$ref` holds one of these in place of an address. */
export class Definition {
  private readonly id = definitionCount++;
  private built: Schema | undefined;

  constructor(
    readonly subject: SchemaSubject,
    readonly view: View,
    private readonly build: (view: View) => Schema,
  ) {}

  /** Built on first use, so that it may refer to itself. */
  get schema(): Schema {
    return (this.built ??= this.build(this.view));
  }

  /** The definition of the same subject for input. */
  get input(): Definition {
    return this.view.on('input').refer(this.subject, this.build).$ref;
  }

  /** Lets schemas be compared as text without following their references. */
  toJSON(): number {
    return this.id;
  }
}

/** The dialect, side and decode config that a schema is built for. Views derived from one another share definitions. */
export class View {
  constructor(
    readonly target: Dialect,
    readonly side: Side,
    readonly config: DecodeConfig,
    readonly api?: ApiHooks,
    private readonly definitions = new Map<object, Definition[]>(),
  ) {}

  /** This view, of another side. */
  on(side: Side): View {
    return new View(this.target, side, this.config, this.api, this.definitions);
  }

  /** This view, with other settings. */
  within(settings: Partial<DecodeSettings>): View {
    return new View(
      this.target,
      this.side,
      decodeConfigOf({ ...this.config, ...settings }),
      this.api,
      this.definitions,
    );
  }

  /** A reference to the schema that a subject has in this view. */
  refer(subject: SchemaSubject, build: (view: View) => Schema): { $ref: Definition } {
    const known = this.definitions.get(subject.identity) ?? [];
    let definition = known.find(({ view }) => view.side === this.side && view.config === this.config);
    if (!definition)
      this.definitions.set(subject.identity, [...known, (definition = new Definition(subject, this, build))]);
    return { $ref: definition };
  }
}
