import { createHmac, timingSafeEqual } from 'node:crypto';

/** The `X-Hub-Signature-256` header for a body. */
export function sign(body: string | Buffer, secret: string): string {
  return `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;
}

/** Whether a header is the body's signature. The time it takes does not depend on where the two differ. */
export function isSigned(body: Buffer, secret: string, header: string): boolean {
  const expected = Buffer.from(sign(body, secret));
  const given = Buffer.from(header);
  return given.length === expected.length && timingSafeEqual(given, expected);
}
