import { optionalIfSetByServer, Secret } from '../../../model/index.js';
import { shared } from '../../../support/index.js';

// Nest's CLI plugin gives each property a field of its TypeScript type, and GraphQL has no type for a Secret.
// `sealed-kinds/graphql` sees to that and more, but an application need not import it.

interface RecordedField {
  readonly name: string;
  readonly target: { _GRAPHQL_METADATA_FACTORY?(): Record<string, { type?: unknown } | undefined> };
  readonly options: { readonly nullable?: unknown };
  typeFn(): unknown;
}

interface RecordedType {
  readonly isAbstract?: boolean;
  properties?: readonly RecordedField[];
}

type Lister = 'getObjectTypesMetadata' | 'getInterfacesMetadata' | 'getInputTypesMetadata' | 'getArgumentsMetadata';

interface Records extends Record<Lister, () => RecordedType[]> {
  compile(...args: unknown[]): void;
}

const patched = shared('graphql records with secrets', () => new WeakSet<object>());

/** Makes the plugin's field for a Secret a `String` in inputs, and leaves it out of results. No input requires a field that the server sets. */
export function typePluginSecrets(): void {
  const records = Reflect.get(globalThis, 'GqlTypeMetadataStorage') as Records | undefined;
  if (!records || patched.has(records)) return;
  patched.add(records);
  const { compile } = records;
  records.compile = function (...args): void {
    compile.apply(this, args);
    const outputs = [...this.getObjectTypesMetadata(), ...this.getInterfacesMetadata()];
    const inputs = [...this.getInputTypesMetadata(), ...this.getArgumentsMetadata()];
    const fields = [...outputs, ...inputs].flatMap(({ properties = [] }) => properties);
    const names = new Set(fields.filter(isPluginMade).map(({ name }) => name));
    // A mapped type, which is abstract, has copies of the plugin's fields.
    const isFromPlugin = (type: RecordedType, field: RecordedField): boolean =>
      names.has(field.name) && (type.isAbstract || isPluginMade(field));
    const needsType = (type: RecordedType, field: RecordedField): boolean =>
      isFromPlugin(type, field) && namesSecret(field);
    for (const type of outputs) type.properties &&= type.properties.filter((field) => !needsType(type, field));
    for (const type of inputs)
      type.properties &&= type.properties
        .map((it) => (needsType(type, it) ? { ...it, typeFn: () => String } : it))
        .map((it) => (isFromPlugin(type, it) ? optionalIfSetByServer(it) : it));
  };
}

function isPluginMade({ target, name }: RecordedField): boolean {
  return target._GRAPHQL_METADATA_FACTORY?.()[name]?.type !== undefined;
}

function namesSecret(field: RecordedField): boolean {
  try {
    return field.typeFn() === Secret;
  } catch {
    // It may belong to another application. Nest calls it again for the schema that needs it.
    return false;
  }
}
