import { contract, Kind } from 'sealed-kinds';

@Kind()
export abstract class Exchange {
  declare readonly [contract]?: { describe(): string };
}
