import { Injectable } from '@nestjs/common';
import { IsInt, IsOptional, IsUrl, Min } from 'class-validator';
import { Holds, Secret, Variant } from 'sealed-kinds';
import { Channel, type Notice, type Notifier } from './channel';

export class HttpConfig {
  @IsUrl({ protocols: ['http', 'https'], require_protocol: true, require_tld: false, disallow_auth: true })
  readonly url!: string;

  /** Sent as a bearer token. */
  @IsOptional()
  @Holds(() => Secret)
  readonly token?: Secret;

  /** How long one attempt may take, in milliseconds. */
  @IsInt()
  @Min(1)
  readonly timeout: number = 5000;
}

/** Posts each notice as JSON. */
@Injectable()
export class HttpNotifier implements Notifier {
  constructor(private readonly config: HttpConfig) {}

  async notify(notice: Notice, key: string): Promise<void> {
    const { url, token, timeout } = this.config;
    const response = await fetch(url, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        'idempotency-key': key,
        ...(token && { authorization: `Bearer ${token.reveal()}` }),
      },
      body: JSON.stringify(notice),
      redirect: 'error',
      signal: AbortSignal.timeout(timeout),
    });
    await response.body?.cancel();
    if (!response.ok) throw new Error(`The endpoint answered ${response.status}.`);
  }
}

@Variant(Channel, { concrete: HttpNotifier, config: HttpConfig })
export class HttpChannel extends Channel {
  readonly type = 'http';
  readonly config!: HttpConfig;
}
