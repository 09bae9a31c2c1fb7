import { IsInt, IsOptional, IsUrl, Min } from 'class-validator';
import { Holds, Secret } from 'sealed-kinds';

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
