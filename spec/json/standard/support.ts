import { codec, Holds, type OneOfOptions } from 'sealed-kinds';
import { faults, kindOf } from '../support';

/** A schema of no library. */
export const schemaOf = (validate: (value: any) => any, more = {}): any => ({
  '~standard': { version: 1, vendor: 'test', validate, ...more },
});

/** A schema that multiplies numbers by 100, at once or later, and notes its calls. */
export function cents(isAsync = false) {
  const calls: unknown[] = [];
  const convert = (value: unknown) =>
    typeof value === 'number' ? { value: value * 100 } : { issues: [{ message: 'No number' }] };
  const schema = schemaOf((value) => (calls.push(value), isAsync ? Promise.resolve(convert(value)) : convert(value)));
  return { schema, calls };
}

/** A class and a variant whose field `v` has a schema. */
export function described(schema: any, options?: OneOfOptions, ...decorators: PropertyDecorator[]) {
  class Holder {
    declare v: any;
  }
  for (const decorate of [Holds(() => schema, options as object) as any, ...decorators])
    decorate(Holder.prototype, 'v');
  const Holders = codec(Holder);
  return {
    ...kindOf(Holder),
    Holder,
    Holders,
    read: (v: unknown, per?: object) => Holders.decode({ v }, per).v,
    faultsOf: (v: unknown) => faults(Holders.safeDecode({ v })),
    patched: (v: unknown, change: unknown) => Holders.patch(Holders.decode({ v }), { v: change }).v,
  };
}
