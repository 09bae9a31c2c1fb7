import { IsInt, IsOptional, IsString, IsUrl, Min } from 'class-validator';

export class HttpConfig {
  @IsUrl({ protocols: ['http', 'https'], require_protocol: true, require_tld: false, disallow_auth: true })
  readonly url!: string;

  /** Sent as a bearer token. */
  @IsOptional()
  @IsString()
  readonly token?: string;

  /** In milliseconds. GitHub waits ten seconds for our own answer. */
  @IsInt()
  @Min(1)
  readonly timeout: number = 5000;
}
