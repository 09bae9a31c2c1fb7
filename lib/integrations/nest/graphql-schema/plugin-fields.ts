import { optionalIfSetByServer, Secret } from '../../../model/index.js';
import { patcherOf } from '../../../support/index.js';
import { ENTRY_POINT } from '../peers.js';
import {
  type FieldMetadata,
  hasMetadataStorage,
  type MetadataStorage,
  metadataStorage,
  NEST_GRAPHQL,
  type TypeMetadata,
} from './type-metadata.js';

// Nest's CLI plugin gives each property a field of its TypeScript type, and GraphQL has no type for a Secret.
// `sealed-kinds/graphql` handles that and more, but an application need not import it.

/**
 * Makes the plugin's field for a Secret a `String` in inputs, and leaves it out of results. Also makes a field that the
 * server sets optional in inputs.
 */
export function patchPluginFields(): void {
  if (!hasMetadataStorage()) return;
  // `sealed-kinds/graphql` wraps the same method under the storage's other name, so that both patches apply.
  patcherOf(ENTRY_POINT, NEST_GRAPHQL)('GqlTypeMetadataStorage', metadataStorage(), 'compile', retypeAfter);
}

function retypeAfter(compile: MetadataStorage['compile']): MetadataStorage['compile'] {
  return function (this: MetadataStorage, ...args) {
    compile.apply(this, args);
    const outputs = [...this.getObjectTypesMetadata(), ...this.getInterfacesMetadata()];
    const inputs = [...this.getInputTypesMetadata(), ...this.getArgumentsMetadata()];
    const fields = [...outputs, ...inputs].flatMap(({ properties = [] }) => properties);
    const names = new Set(fields.filter(isPluginMade).map(({ name }) => name));
    // A mapped type, which is abstract, has copies of the plugin's fields.
    const isFromPlugin = (type: TypeMetadata, field: FieldMetadata): boolean =>
      names.has(field.name) && (type.isAbstract || isPluginMade(field));
    const needsType = (type: TypeMetadata, field: FieldMetadata): boolean =>
      isFromPlugin(type, field) && namesSecret(field);
    for (const type of outputs) type.properties &&= type.properties.filter((field) => !needsType(type, field));
    for (const type of inputs)
      type.properties &&= type.properties
        .map((it) => (needsType(type, it) ? { ...it, typeFn: () => String } : it))
        .map((it) => (isFromPlugin(type, it) ? optionalIfSetByServer(it) : it));
  };
}

function isPluginMade({ target, name }: FieldMetadata): boolean {
  return target._GRAPHQL_METADATA_FACTORY?.()[name]?.type !== undefined;
}

function namesSecret(field: FieldMetadata): boolean {
  try {
    return field.typeFn() === Secret;
  } catch {
    // It may belong to another application. Nest calls it again for the schema that needs it.
    return false;
  }
}
