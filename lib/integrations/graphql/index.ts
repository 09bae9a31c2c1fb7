// Kinds in a code-first GraphQL schema: a union for results, a `@oneOf` input for arguments, and a decorator that decodes one.

import { joinSchemaBuilding } from './schema-building.js';

export { inputOf } from './input-types.js';
export { KindArgs, type KindArgsOptions } from './kind-args.js';
export { unionOf } from './output-types.js';

// On import, since `() => unionOf(Kind)` is not called until the schema is being built.
joinSchemaBuilding();
