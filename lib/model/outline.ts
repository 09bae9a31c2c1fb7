import { nearestVariant } from '../registry/index.js';
import { type AnyClass, lineage, nameOf } from '../support/index.js';
import { heldFieldOf, heldFieldRecords } from './decorators/held-fields.js';
import { transformerDecoratorsOf } from './decorators/transformer-metadata.js';
import { recordsOn, type Validation } from './decorators/validator-metadata.js';
import { shapeOfStockField } from './field-shape.js';
import { leafOf, type Shape } from './shape.js';

// Start-up asks these of every DTO, and most hold nothing of this package's. So it does not build their models.

/** False where a class surely has no held field. It throws where class-transformer's decorators cannot be read. */
export function mayHaveHeldFields(target: AnyClass): boolean {
  transformerDecoratorsOf(target);
  const { config, payload } = nearestVariant(target)?.options ?? {};
  return Boolean(config ?? payload) || lineage(target).some(declaresHeldField);
}

function declaresHeldField(owner: AnyClass): boolean {
  return heldFieldRecords.ownedBy(owner).length > 0 || recordsOn(owner).some(heldFieldOf);
}

const UNNESTED: readonly Validation[] = [];

/** What the fields of a class without held fields hold, inside their collections. Plain data is left out. */
export function stockLeavesOf(target: AnyClass): Shape[] {
  const transformer = transformerDecoratorsOf(target);
  // Of a field's validations, only `@ValidateNested` bears on this.
  const fields = new Map<string, readonly Validation[]>();
  for (const owner of lineage(target)) {
    for (const validation of recordsOn(owner)) {
      const { propertyName: key, type } = validation;
      if (validation.target !== owner || typeof key !== 'string') continue;
      if (type === 'nestedValidation') fields.set(key, [validation]);
      else if (!fields.has(key)) fields.set(key, UNNESTED);
    }
  }
  for (const key of transformer.keys) if (!fields.has(key)) fields.set(key, UNNESTED);
  const [name, { prototype }] = [nameOf(target), target];
  const leaves: Shape[] = [];
  fields.forEach((validations, key) => {
    const reflected: unknown = Reflect.getMetadata('design:type', prototype, key);
    const type = transformer.keys.includes(key) ? transformer.typeOf(key) : undefined;
    const leaf = leafOf(shapeOfStockField({ where: `${name}.${key}`, reflected, type, validations }, 'cast'));
    if (leaf.is !== 'any') leaves.push(leaf);
  });
  return leaves;
}
