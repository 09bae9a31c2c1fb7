import { keepsDigits } from '../../columns/index.js';
import { type Data, EncodeError, isObject, readKey } from '../../support/index.js';

const TOKEN = /\\.|"|-?\d[\d.eE+-]*/g;
/** Every number that prints differently has one of these. Most rows have none, and are spared the search. */
const UNUSUAL = /[\d.]{16}|\d[eE][+-]?\d+\s*(?:[,\]}]|$)|\.0{6}|(?:\.\d*0|-0)\s*(?:[,\]}]|$)/;

/**
 * Writes JSON with the numbers that it was read with. SQL may have put more digits in a row than JavaScript keeps, and
 * a number that comes back as it was read gets them again.
 */
export class ExactNumbers {
  /** For each number beyond 2^53, every spelling in the row that was read as it. */
  private readonly large = new Map<number, string[]>();
  private readonly unusual = new Map<string, string>();

  /** @param sources - The JSON text of each column that has been read. */
  constructor(sources: Iterable<readonly [column: string, json: string]>) {
    for (const [column, json] of sources) {
      if (!UNUSUAL.test(json)) continue;
      this.unusual.set(column, json);
      replaceNumbers(json, (digits) => {
        const value = Number(digits);
        if (isLarge(value)) (this.large.get(value) ?? this.large.set(value, []).get(value))?.push(digits);
        return digits;
      });
    }
    for (const [value, spellings] of this.large) {
      const isAlike = spellings.every((digits) => digits === spellings[0]);
      if (isAlike) this.large.set(value, spellings.slice(0, 1));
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
    const refuse = (): never => {
      throw new EncodeError(
        'NUMBER_WOULD_ROUND',
        `${label} holds an integer beyond 2^53, which this change would round. Rewrite it in the row as JSON text, and declare its field with @Holds(() => BigInt).`,
      );
    };
    // Neighbours that were read as one number can be told apart only while all of them stay in their places.
    const inPlace = new Map<number, number>();

    const printNumber = (number: number, digits: string | undefined): string => {
      const spellings = this.large.get(number);
      if (digits !== undefined && Number(digits) === number) {
        if (spellings && spellings.length > 1) inPlace.set(number, (inPlace.get(number) ?? 0) + 1);
        return digits;
      }
      if (spellings) return spellings.length === 1 ? (spellings[0] as string) : refuse();
      const isFromRounded = isLarge(number) && digits !== undefined && isLarge(Number(digits)) && !keepsDigits(digits);
      return isFromRounded ? refuse() : JSON.stringify(number);
    };
    const print = (part: unknown, old: unknown, spelled: unknown): string => {
      if (typeof part === 'number') return printNumber(part, typeof old === 'number' ? (spelled as string) : undefined);
      if (!isObject(part)) return JSON.stringify(part);
      const printAt = (key: string, held: unknown): string => print(held, partOf(old, key), partOf(spelled, key));
      if (Array.isArray(part)) return `[${part.map((member, at) => printAt(String(at), member)).join(',')}]`;
      const entries = Object.entries(part).map(([key, held]) => `${JSON.stringify(key)}:${printAt(key, held)}`);
      return `{${entries.join(',')}}`;
    };

    // Parsed twice, the source has one structure, and differs only where a number has become its digits.
    const spelled: unknown = JSON.parse(replaceNumbers(source, (digits) => `"${digits}"`));
    const text = print(JSON.parse(JSON.stringify(value)), JSON.parse(source), spelled);
    for (const [number, count] of inPlace) if (count < (this.large.get(number)?.length ?? 0)) refuse();
    return text;
  }
}

function replaceNumbers(json: string, replace: (digits: string) => string): string {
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
