// The floor for `stringify`: code that knows these classes, trusts their types and checks no keys, but escapes text.

// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/;

function text(held: string): string {
  if (held.length > 12) return NEEDS_ESCAPE.test(held) ? JSON.stringify(held).slice(1, -1) : held;
  for (let at = 0; at < held.length; at++) {
    const code = held.charCodeAt(at);
    if (code < 0x20 || code === 0x22 || code === 0x5c || code >= 0xd800) return JSON.stringify(held).slice(1, -1);
  }
  return held;
}

const digit = (number: number, place: number) => 48 + (((number / place) | 0) % 10);

export function date(held: Date): string {
  const [year, month, day] = [held.getUTCFullYear(), held.getUTCMonth() + 1, held.getUTCDate()];
  const ms = (held.getTime() % 86_400_000) | 0;
  const hour = (ms / 3_600_000) | 0;
  const minute = ((ms / 60_000) | 0) % 60;
  const second = ((ms / 1000) | 0) % 60;
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), 45, digit(month, 10), digit(month, 1), 45,
    digit(day, 10), digit(day, 1), 84, digit(hour, 10), digit(hour, 1), 58, digit(minute, 10), digit(minute, 1), 58,
    digit(second, 10), digit(second, 1), 46, digit(ms, 100), digit(ms, 10), digit(ms, 1), 90,
  );
}

export function byHand(invoice: any): string {
  const { type, note, positions } = invoice;
  let json =
    type === 'open'
      ? '{"type":"open","id":"'
      : type === 'settled'
        ? '{"type":"settled","id":"'
        : '{"type":"voided","id":"';
  json = json + text(invoice.id) + '","email":"' + text(invoice.email) + '","issuedAt":"' + date(invoice.issuedAt);
  json = json + '","currency":"' + text(invoice.currency);
  if (note !== undefined) json = json + '","note":"' + text(note);
  // An invoice of the benchmark has at least one position.
  for (let at = 0; at < positions.length; at++) {
    const { sku, quantity, price } = positions[at];
    json = json + (at === 0 ? '","positions":[{"sku":"' : '},{"sku":"') + text(sku);
    json = json + '","quantity":' + quantity + ',"price":' + price;
  }
  if (type === 'open') return json + '}],"dueInDays":' + invoice.dueInDays + '}';
  if (type === 'settled') return json + '}],"reference":"' + text(invoice.reference) + '"}';
  return json + '}],"reason":"' + text(invoice.reason) + '"}';
}
