import { InjectVariant, Kind, type ResolveError, seal, Variant } from 'sealed-kinds';
import { inject, injectable } from 'tsyringe';

class Config {
  readonly key = 'k';
}

@injectable()
class Implicit {
  constructor(readonly config: Config) {}
}

@injectable()
class Explicit {
  constructor(
    @inject(Config) readonly config: Config,
    @InjectVariant() readonly value: object,
  ) {}
}

@Kind()
abstract class Exchange {
  readonly config = new Config();
}
@Variant(Exchange, { concrete: Implicit, config: Config })
class Broken extends Exchange {}
@Variant(Exchange, { concrete: Explicit, config: Config })
class Cured extends Exchange {}
const Exchanges = seal(Exchange, { broken: Broken, cured: Cured });

try {
  Exchanges.resolve(new Broken());
} catch (error) {
  console.log((error as ResolveError).code);
}
console.log(JSON.stringify(Exchanges.resolve(new Cured())));
