// The peers' decorators and parameter decorators, which exist only as legacy ones. It needs no emitted metadata.
import assert from 'node:assert/strict';
import { contract, InjectVariant, Kind, lazy, type Ref, seal, Variant } from 'sealed-kinds';
import { Exclude, Expose, Type } from 'class-transformer';
import { IsDate, IsInt, IsOptional, IsString, Min, ValidateNested } from 'class-validator';
import { inject, injectable } from 'tsyringe';

class Limit {
  @IsInt() @Min(1) perHour = 10;
}
class MailConfig {
  @IsString() @Expose({ name: 'smtp_host' }) host!: string;
  @IsString() @Exclude({ toPlainOnly: true }) password!: string;
  @IsOptional() @ValidateNested() @Type(() => Limit) limit?: Limit;
}

@Kind()
abstract class Channel {
  declare readonly [contract]?: Mailer;
}
@Variant(Channel, { concrete: lazy(() => Mailer), config: MailConfig })
class Mail extends Channel {
  readonly type = 'mail';
  readonly config!: MailConfig;
  @IsDate() @Type(() => Date) since!: Date;
}
const Channels = seal(Channel, { mail: Mail });

@injectable()
class Mailer {
  constructor(
    @inject(MailConfig) readonly config: MailConfig,
    @InjectVariant() readonly channel: Ref<Mail>,
  ) {}
}

const since = '2020-01-02T00:00:00.000Z';
const mail = Channels.decode({ type: 'mail', since, config: { smtp_host: 'mx', password: 'p', limit: {} } });
assert.ok(mail.config.limit instanceof Limit && mail.since instanceof Date);
assert.deepEqual(Channels.encode(mail), { type: 'mail', since, config: { smtp_host: 'mx', limit: { perHour: 10 } } });
assert.equal(Channels.resolve(mail).config.password, 'p');
assert.equal(Channels.resolve(mail).channel, mail);

const refused = Channels.safeDecode({
  type: 'mail',
  since,
  config: { smtp_host: 'mx', password: 'p', limit: { perHour: 0 } },
});
assert.deepEqual(refused.ok || refused.issues.map(({ path, code }) => [...path, code].join(' ')), [
  'config limit perHour min',
]);
console.log('done');
