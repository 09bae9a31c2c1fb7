import { ObjectId } from 'bson';
import Decimal from 'decimal.js';
import { DateTime } from 'luxon';
import { scalar } from 'sealed-kinds';

export const Decimals = scalar(Decimal, {
  decode: (text: string) => new Decimal(text),
  encode: (amount) => amount.toString(),
  schema: { type: 'string', format: 'decimal' },
});

export const ObjectIds = scalar(ObjectId, {
  decode: (hex) => ObjectId.createFromHexString(hex),
  encode: (id) => id.toHexString(),
  schema: { type: 'string', pattern: '^[0-9a-f]{24}$' },
});

export const DateTimes = scalar(DateTime, {
  decode: (text) => DateTime.fromISO(text, { setZone: true }),
  encode: (time) => time.toISO(),
  schema: { type: 'string', format: 'date-time' },
});

export const Urls = scalar(URL, {
  decode: (text) => new URL(text),
  encode: (url) => url.href,
  schema: { type: 'string', format: 'uri' },
});
