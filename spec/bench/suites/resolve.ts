import { Kind, seal, Variant } from 'sealed-kinds';
import { container, injectable, singleton } from 'tsyringe';
import { compare } from '../measure';
import { warmWithOtherKinds } from '../subjects/generated';
import { indexes } from '../subjects/random';

class MailConfig {
  constructor(readonly host: string = '') {}
}
class SmsConfig {
  constructor(readonly number: string = '') {}
}
@singleton()
class Logger {}
@injectable()
class Connection {
  constructor(readonly config: MailConfig) {}
}
@injectable()
class Mailer {
  constructor(
    readonly config: MailConfig,
    readonly connection: Connection,
    readonly logger: Logger,
  ) {}
}
@injectable()
class Texter {
  constructor(
    readonly config: SmsConfig,
    readonly logger: Logger,
  ) {}
}

@Kind()
abstract class Channel {}
@Variant(Channel, { concrete: Mailer, config: MailConfig, scope: 'transient' })
class Mail extends Channel {
  readonly type = 'mail';
  readonly config!: MailConfig;
}
@Variant(Channel, { concrete: Texter, config: SmsConfig, scope: 'transient' })
class Sms extends Channel {
  readonly type = 'sms';
  readonly config!: SmsConfig;
}
const Channels = seal(Channel, { mail: Mail, sms: Sms });

function byHand(channel: Mail | Sms): object {
  const child = container.createChildContainer();
  if (channel.type === 'mail') return child.registerInstance(MailConfig, channel.config).resolve(Mailer);
  return child.registerInstance(SmsConfig, channel.config).resolve(Texter);
}

warmWithOtherKinds();
const inputs = indexes(2, 2000).map((index, at) =>
  Channels.from(index ? new MailConfig(`mx${at}`) : new SmsConfig(`${at}`)),
);
compare(
  'resolve with a config, transient',
  { name: 'resolve', inputs, run: (channel) => Channels.resolve(channel) },
  { name: 'a child container by hand', inputs, run: byHand },
  1,
);
