import { Injectable } from '@nestjs/common';
import type { Notice, Notifier } from '../notifier';
import { HttpConfig } from './http-config';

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
