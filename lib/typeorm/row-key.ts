import { types } from 'node:util';
import { type EntityMetadata, InstanceChecker, type ObjectLiteral } from 'typeorm';
import { KindError } from '../registry/errors.js';
import { describe } from '../registry/wording.js';

/** The primary key of one row. */
export interface RowKey {
  /** As a condition for TypeORM. */
  readonly where: ObjectLiteral;
  /** As the history stores it. */
  readonly text: string;
}

/** Reads a primary key from its value, or from an object that has its properties. Refuses an incomplete one. */
export function rowKeyOf(entity: EntityMetadata, id: unknown): RowKey {
  const { primaryColumns } = entity;
  const isBare = typeof id !== 'object' && primaryColumns.length === 1;
  const where = entity.getEntityIdMap(isBare ? entity.ensureEntityIdMap(id) : (id as ObjectLiteral));
  const parts = primaryColumns.map((column): unknown => column.getEntityValue(where ?? {}));
  if (!where || !parts.every(isKeyPart)) {
    const properties = primaryColumns.map((column) => column.propertyPath).join(', ');
    throw new KindError(
      'ROW_ID_INVALID',
      `KindStore needs the primary key of one ${entity.name} but was given ${describe(id)}. Pass a value for each of { ${properties} }.`,
    );
  }
  const texts = primaryColumns.map((column) => textOf(column.getEntityValue(where, true)));
  return { where, text: texts.length === 1 ? texts[0]! : JSON.stringify(texts) };
}

// A find operator in place of a value could match many rows.
function isKeyPart(part: unknown): boolean {
  return part !== undefined && part !== null && !InstanceChecker.isFindOperator(part);
}

function textOf(part: unknown): string {
  if (types.isDate(part)) return part.toISOString();
  return types.isUint8Array(part) ? Buffer.from(part).toString('hex') : String(part);
}
