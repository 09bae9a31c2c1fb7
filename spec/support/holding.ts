import { Holds, Kind, type OneOfOptions, seal, Variant } from 'sealed-kinds';

/** A kind with one variant, `box`, whose field `it` holds something. */
export function holding(held: any, options?: OneOfOptions, ...others: PropertyDecorator[]): any {
  @Kind()
  abstract class Holder {}
  class Box extends Holder {
    it: any;
  }
  for (const decorate of [Holds(() => held, options), ...others]) (decorate as PropertyDecorator)(Box.prototype, 'it');
  Variant(Holder)(Box);
  return seal(Holder, { box: Box });
}

/** The input of such a kind. */
export const box = (it: unknown) => ({ type: 'box', it });

/** The path and code of each issue that an input gets. */
export function faultsOf(handle: any, input: unknown, options?: object): [string, string][] {
  const result = handle.safeDecode(input, options);
  return result.ok ? [] : result.issues.map(({ path, code }: any) => [path.join('.'), code]);
}

/** A value after a round through JSON text in storage. */
export const reloaded = (handle: any, value: unknown) =>
  handle.fromStored(JSON.parse(JSON.stringify(handle.toStored(value))));
