import { replaceInputField } from './input-types.js';
import { implementInterfaces, variantsBehindInterfaces } from './interfaces.js';
import { allTyped, aroundCompile, discoverTypes, placeDerivedFields } from './nest-metadata.js';
import { deriveVariants, replaceOutputField } from './output-types.js';
import { adaptPluginFields, planPluginFields } from './plugin-fields.js';

/** Adds this package's steps to the building of every code-first schema. */
export function joinSchemaBuilding(): void {
  aroundCompile((compile) => {
    planPluginFields({ input: replaceInputField, output: replaceOutputField });
    // A `@ResolveField` needs its type before the records are compiled, and arguments are listed only afterwards.
    discoverTypes(allTyped());
    for (const entries of variantsBehindInterfaces()) deriveVariants(entries);
    discoverTypes([]);
    compile();
    discoverTypes(allTyped().flatMap(({ methodArgs }) => methodArgs ?? []));
    placeDerivedFields();
    adaptPluginFields();
    implementInterfaces();
  });
}
