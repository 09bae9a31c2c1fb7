import { BlockList, isIPv6 } from 'node:net';
import { plainToInstance, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, Matches, Max, Min, validateSync } from 'class-validator';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

/** The service's environment variables, checked. */
export class Settings {
  @IsString()
  readonly HOST: string = '127.0.0.1';

  @Type(() => Number)
  @IsInt()
  @Min(0)
  @Max(65535)
  readonly PORT: number = 3000;

  @IsOptional()
  readonly WEBHOOK_SECRET?: string;

  @IsOptional()
  readonly DATA_DIR?: string;

  @IsOptional()
  @Matches(/^postgres(ql)?:\/\//, { message: '$property must begin with postgres://' })
  readonly DATABASE_URL?: string;

  @IsOptional()
  @Matches(/^rediss?:\/\//, { message: '$property must begin with redis:// or rediss://' })
  readonly REDIS_URL?: string;

  @IsString()
  readonly QUEUE_PREFIX: string = 'pull-requests';

  @Type(() => Number)
  @IsInt()
  @Min(1)
  readonly QUEUE_RETRY_MS: number = 250;

  /** `NOTIFIER` and `NOTIFIER_*` as the plain data of a `Channel`. `KindModule` checks it. */
  channel: object = {};
}

/** Reads the settings, or throws an error that lists all that is wrong with them. An empty variable counts as unset. */
export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const variables = Object.entries(environment).filter(([, value]) => value);
  const settings = plainToInstance(Settings, Object.fromEntries(variables));
  const faults = validateSync(settings, { whitelist: true }).flatMap((error) => Object.values(error.constraints ?? {}));
  if (!settings.WEBHOOK_SECRET && !isLoopback(settings.HOST)) {
    faults.push('HOST reaches beyond loopback, where anyone could post deliveries: set WEBHOOK_SECRET');
  }
  if (settings.REDIS_URL && !settings.DATABASE_URL) {
    faults.push('REDIS_URL needs DATABASE_URL, since replicas cannot share an embedded database');
  }
  if (faults.length > 0) throw new Error(['The settings are not valid.', ...faults].join('\n  - '));

  const config = variables.flatMap(([name, value]) => {
    const key = /^NOTIFIER_(.+)/.exec(name)?.[1];
    return key ? [[key.toLowerCase(), value]] : [];
  });
  settings.channel = { type: environment.NOTIFIER || 'console', config: Object.fromEntries(config) };
  return settings;
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || loopback.check(host, isIPv6(host) ? 'ipv6' : 'ipv4');
}
