import { keepsDigits } from '../../columns/index.js';
import { type Data, EncodeError, hasToJson, isObject, readKey } from '../../support/index.js';

const TOKEN = /\\.|"|-?\d[\d.eE+-]*/g;
/** Matches wherever a number might not survive `JSON.parse` and `JSON.stringify`. Other JSON needs no care. */
const UNUSUAL = /[\d.]{16}|\d[eE][+-]?\d+\s*(?:[,\]}]|$)|\.0{6}|(?:\.\d*0|-0)\s*(?:[,\]}]|$)/;

/**
 * Writes JSON with the numbers that it was read with. SQL may have put more digits in a row than JavaScript keeps, and
 * a number that comes back as it was read gets them again.
 */
export class ExactNumbers {
  /** For each number that may have lost digits, every spelling in the row that was read as it. */
  private readonly long = new Map<number, string[]>();
  private readonly unusual = new Map<string, string>();

  /** @param sources - The JSON text of each column that has been read. */
  constructor(sources: Iterable<readonly [column: string, json: string]>) {
    for (const [column, json] of sources) {
      if (!UNUSUAL.test(json)) continue;
      this.unusual.set(column, json);
      mapJsonNumbers(json, (digits) => {
        const value = Number(digits);
        if (isLarge(value) || (digits !== String(value) && String(value).length > 15))
          (this.long.get(value) ?? this.long.set(value, []).get(value))?.push(digits);
        return digits;
      });
    }
    for (const [value, spellings] of this.long) {
      const isAlike = spellings.every((digits) => digits === spellings[0]);
      if (isAlike) this.long.set(value, spellings.slice(0, 1));
    }
  }

  /**
   * The JSON text of a column's new value. Throws an `EncodeError` where it cannot tell which digits a number had.
   *
   * @param label - What messages call the column.
   */
  stringify(value: unknown, column: string | undefined, label: string): string {
    if (this.unusual.size === 0) return JSON.stringify(value);
    const source = (column !== undefined && this.unusual.get(column)) || 'null';
    // Two large integers may round to the same number. They can be told apart only while each stays at its own key.
    const inPlace = new Map<number, number>();

    const printNumber = (number: number, digits: string | undefined): string => {
      const spellings = this.long.get(number);
      if (digits !== undefined && Number(digits) === number) {
        if (spellings && spellings.length > 1) inPlace.set(number, (inPlace.get(number) ?? 0) + 1);
        return digits;
      }
      if (spellings) return spellings.length === 1 ? (spellings[0] as string) : refuseRounding(label);
      const isFromRounded = isLarge(number) && digits !== undefined && isLarge(Number(digits)) && !keepsDigits(digits);
      return isFromRounded ? refuseRounding(label) : JSON.stringify(number);
    };
    const print = (part: unknown, old: unknown, spelled: unknown): string => {
      if (typeof part === 'number') return printNumber(part, typeof old === 'number' ? (spelled as string) : undefined);
      // A number too large for JavaScript was read as Infinity, whose stored form is `{ $number }`.
      if (typeof old === 'number' && partOf(part, '$number') === String(old)) return spelled as string;
      if (typeof part === 'string' && part !== old) this.checkText(part, label);
      if (!isObject(part) || hasToJson(part)) return JSON.stringify(part) ?? 'null';
      const printAt = (key: string, member: unknown): string => print(member, partOf(old, key), partOf(spelled, key));
      if (Array.isArray(part)) return `[${part.map((member, at) => printAt(String(at), member)).join(',')}]`;
      const entries = Object.entries(part)
        .filter(([, member]) => member !== undefined)
        .map(([key, member]) => `${JSON.stringify(key)}:${printAt(key, member)}`);
      return `{${entries.join(',')}}`;
    };

    // The old JSON once more, with each number as a string of its original digits.
    const spelled: unknown = JSON.parse(mapJsonNumbers(source, (digits) => `"${digits}"`));
    const text = print(value, JSON.parse(source), spelled);
    for (const [number, count] of inPlace) if (count < (this.long.get(number)?.length ?? 0)) refuseRounding(label);
    return text;
  }

  /** Refuses a string made from a rounded number of the row, as `String(id)` would make. */
  checkText(text: string, label: string): void {
    const number = Number(text);
    const spellings = isLarge(number) ? this.long.get(number) : undefined;
    if (!spellings || !Number.isFinite(number) || spellings.every(keepsDigits) || spellings.includes(text)) return;
    if (text === String(number) || text === String(BigInt(number))) refuseRounding(label);
  }
}

function refuseRounding(label: string): never {
  throw new EncodeError(
    'NUMBER_WOULD_ROUND',
    `${label} would get a number that has lost digits: the row's JSON has more than JavaScript keeps, as in an integer beyond 2^53. Rewrite it in the row as JSON text, and declare its field as a bigint or a decimal.`,
  );
}

function mapJsonNumbers(json: string, replace: (digits: string) => string): string {
  let isInString = false;
  return json.replace(TOKEN, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' ? token : replace(token);
  });
}

function partOf(whole: unknown, key: string): unknown {
  return isObject(whole) ? readKey(whole as Data, key) : undefined;
}

function isLarge(number: number): boolean {
  return Math.abs(number) > Number.MAX_SAFE_INTEGER;
}
