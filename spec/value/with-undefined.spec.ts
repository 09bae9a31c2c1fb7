import { IsOptional, ValidateIf } from 'class-validator';
import { Holds, Kind, make, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { z } from 'zod';
import { expectFault } from '../support/errors';

class Settings {}

@Kind()
abstract class Gateway {}
abstract class Keyed extends Gateway {
  @Holds(() => Secret) inherited = new Secret('k');
}
@Variant(Gateway)
class Manual extends Gateway {}
@Variant(Gateway, { config: Settings, payload: String })
class Hosted extends Keyed {
  config = new Settings();
  value = 'a';
  @OneOf(() => Gateway) backup = new Manual();
  @OneOf(() => Gateway, { as: 'array' }) chain = [];
  @Holds(() => Date, { nullable: true }) until = null;
  @Holds(() => z.string()) name = 'a';
  @Holds(() => z.string().default('a')) filled = 'b';
  @Holds(() => Date, { optional: true }) optional? = new Date(0);
  @Holds(() => Date) @IsOptional() excused? = new Date(0);
  @Holds(() => Date) @IsOptional({ groups: ['draft'] }) grouped? = new Date(0);
  @Holds(() => Date) @ValidateIf(() => false) conditional? = new Date(0);
  @Holds(() => z.string().optional()) bySchema? = 'a';
  region? = 'north';
}
@Variant(Gateway, { create: ({ key }) => new Created(key) })
class Created extends Gateway {
  @Holds(() => Secret) key: Secret;
  constructor(key: Secret) {
    super();
    this.key = key;
  }
}
const Gateways: any = seal(Gateway, { manual: Manual, hosted: Hosted, created: Created });

describe.each<[string, () => Hosted]>([
  ['generated', () => new Hosted()],
  ['interpreted', () => new (class extends Hosted {})()],
])('with, %s,', (_, hosted) => {
  it.each(['inherited', 'config', 'value', 'backup', 'chain', 'until', 'name', 'filled'])(
    'refuses undefined for the required held field %s',
    (key) => {
      const change = () => Gateways.with(hosted(), { region: 'south', [key]: undefined });
      expectFault(change, 'CHANGE_INVALID', `"${key}" is required`, 'Leave the key out');
    },
  );

  it.each(['optional', 'excused', 'grouped', 'conditional', 'bySchema', 'region'])('clears %s', (key) =>
    expect(Gateways.with(hosted(), { [key]: undefined })).toHaveProperty(key, undefined),
  );

  it('takes undefined for a field that has no value yet', () => {
    const unset = Object.assign(hosted(), { backup: undefined });
    expect(Gateways.with(unset, { ...unset, region: 'south' }).region).toBe('south');
  });
});

it('refuses it before a create runs, and from an instance of a DTO', () => {
  class Form {
    key?: Secret;
  }
  const created = make(Created, { key: new Secret('k') });
  expectFault(() => Gateways.with(created, new Form()), 'CHANGE_INVALID', '"key" is required');
});
