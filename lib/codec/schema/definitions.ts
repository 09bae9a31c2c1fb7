import type { AnyClass } from '../../registry/types.js';
import type { Scope } from '../decode/scope.js';
import type { Schema, Target } from './dialect.js';

/** Gives each described thing a name of its own, although classes may share theirs. */
export class Names {
  private readonly given = new WeakMap<object, Map<string, string>>();
  private readonly taken = new Set<string>();

  /** `flavour` tells apart the schemas that one subject has under different settings. */
  of(subject: object, flavour: string, wanted: string): string {
    const byFlavour = this.given.get(subject) ?? new Map<string, string>();
    let name = byFlavour.get(flavour);
    if (name !== undefined) return name;
    // These are the characters that OpenAPI allows, and none needs escaping in a reference.
    const base = wanted.replace(/[^\w.-]|^_/g, '-') || 'Kind';
    name = base;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${base}${suffix}`;
    this.taken.add(name);
    this.given.set(subject, byFlavour.set(flavour, name));
    return name;
  }
}

/** One named schema. */
export interface Definition {
  schema: Schema;
  readonly described: AnyClass;
  /** The names that its schema refers to. */
  readonly uses: Set<string>;
}

/** Collects the named schemas of one document, for one side. */
export class Definitions {
  readonly byName = new Map<string, Definition>();
  private current: Definition | undefined;

  constructor(
    readonly target: Target,
    readonly side: 'input' | 'output',
    private readonly names: Names,
    /** Turns a name into the value of a `$ref`. */
    private readonly address: (name: string) => string,
  ) {}

  /** A reference to a schema, which is built once, so that it may refer to itself. */
  refer(subject: object, described: AnyClass, wanted: string, scope: Scope, build: () => Schema): { $ref: string } {
    const { mode, override, checked, groups } = scope;
    const name = this.names.of(subject, JSON.stringify([mode, override, checked, groups]), wanted);
    const outer = this.current;
    outer?.uses.add(name);
    if (!this.byName.has(name)) {
      const definition = (this.current = { schema: {}, described, uses: new Set() });
      this.byName.set(name, definition);
      definition.schema = build();
      this.current = outer;
    }
    return { $ref: this.address(name) };
  }
}
