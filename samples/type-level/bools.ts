import { Kind, type Of, seal, type Total, Variant } from 'sealed-kinds';

@Kind()
abstract class Bool {
  abstract readonly type: string;
}

@Variant(Bool)
export class True extends Bool {
  readonly type = 'true';
}

@Variant(Bool)
export class False extends Bool {
  readonly type = 'false';
}

export const Bools = seal(Bool, { true: True, false: False });

type NotTable = Total<typeof Bools, { true: False; false: True }>;

/** Negation, on types. */
export type Not<B extends Of<typeof Bools>> = NotTable[B['type']];

/** Negation, on values. Its result has the exact type. */
export const not = Bools.total<NotTable>({ true: () => new False(), false: () => new True() });
