import type { Naming } from '../../registry/index.js';
import type { AnyClass } from '../../support/index.js';
import { type DecodeConfig, decodeConfigOf, type DecodeSettings } from '../decode/config.js';
import type { Schema, Target } from './dialect.js';

/** What a schema describes: what `decode` takes, what `encode` gives, or what `patch` takes. */
export type Side = 'input' | 'output' | 'patch';

/** What the maker of an API's document adds. In such a document one schema serves both sides wherever it can. */
export interface ApiHooks {
  /** Adds to the schema of one field. */
  describeField(owner: AnyClass, key: string, schema: Schema, isSecret: boolean): Schema;
  /** The fields that the document's maker knows of. One without a decorator may have left no trace on an instance. */
  keysOf(owner: AnyClass): readonly string[];
  /** Whether the document has another schema under the name of this class. */
  isNameTaken(target: AnyClass, naming: Naming | undefined): boolean;
}

/** What a named schema stands for. */
export interface Topic {
  /** Tells it from all others: a kind's table, a variant's entry or a class. */
  readonly identity: object;
  readonly described: AnyClass;
  readonly name: string;
  readonly isKind?: boolean;
}

let definitionCount = 0;

/** A named schema. Until a document is printed, a `$ref` holds one of these in place of an address. */
export class Definition {
  private readonly id = definitionCount++;
  private built: Schema | undefined;

  constructor(
    readonly topic: Topic,
    readonly view: View,
    private readonly build: (view: View) => Schema,
  ) {}

  /** Built on first use, so that it may refer to itself. */
  get schema(): Schema {
    return (this.built ??= this.build(this.view));
  }

  /** The definition of the same topic for input. */
  get input(): Definition {
    return this.view.on('input').refer(this.topic, this.build).$ref;
  }

  /** Lets schemas be compared as text without following their references. */
  toJSON(): number {
    return this.id;
  }
}

/** All that a schema depends on, beside its topic. The views that one view leads to share their definitions. */
export class View {
  constructor(
    readonly target: Target,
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

  /** A reference to the schema that a topic has in this view. */
  refer(topic: Topic, build: (view: View) => Schema): { $ref: Definition } {
    const known = this.definitions.get(topic.identity) ?? [];
    let definition = known.find(({ view }) => view.side === this.side && view.config === this.config);
    if (!definition)
      this.definitions.set(topic.identity, [...known, (definition = new Definition(topic, this, build))]);
    return { $ref: definition };
  }
}
