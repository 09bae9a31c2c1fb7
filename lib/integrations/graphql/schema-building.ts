import { inputReplacing } from './input-types.js';
import { implementInterfaces, variantsBehindInterfaces } from './interfaces.js';
import { allTyped, aroundCompile, discover, placeDerivedFields } from './nest-metadata.js';
import { deriveVariants, outputReplacing } from './output-types.js';
import { adaptPluginFields, planPluginFields } from './plugin-fields.js';

/** Adds this package's steps to the building of every code-first schema. */
export function joinSchemaBuilding(): void {
  aroundCompile((compile) => {
    planPluginFields({ input: inputReplacing, output: outputReplacing });
    // A `@ResolveField` needs its type before the records are compiled, and arguments are listed only afterwards.
    discover(allTyped());
    for (const entries of variantsBehindInterfaces()) deriveVariants(entries);
    discover([]);
    compile();
    discover(allTyped().flatMap(({ methodArgs }) => methodArgs ?? []));
    placeDerivedFields();
    adaptPluginFields();
    implementInterfaces();
  });
}
