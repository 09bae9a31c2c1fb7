import { Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsNumber, IsOptional, IsString, Max } from 'class-validator';
import fc from 'fast-check';
import { DecodeError, Kind, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../../support/errors';
import { kindOf } from '../support';

class Note {
  @IsOptional() @Type(() => String) @IsString() text?: string;
  @IsOptional() @Type(() => BigInt) big?: bigint;
  @IsOptional() @Type(() => BigInt64Array) bigs?: BigInt64Array;
  @IsOptional() @IsInt() count?: number;
  @IsOptional() @IsInt() @Max(10) small?: number;
  @IsOptional() @Type(() => Number) @IsNumber() cast?: number;
  @IsOptional() @Type(() => Float64Array) floats?: Float64Array;
  @IsOptional() @Transform(({ value }) => `#${value}`) label?: string;
  @Allow() anything?: unknown;
}
const { Things } = kindOf(Note);
const parse = (members: string, options?: object) => Things.parse(`{"type":"it",${members}}`, options) as Note;
const faultsOf = (members: string, options?: object) =>
  (thrownBy(() => parse(members, options)) as DecodeError).issues.map(({ path, code }) => `${path.join('.')}:${code}`);

describe('parse, given an integer beyond 2^53', () => {
  it.each([
    ['9007199254740993', '9007199254740993'],
    ['-9007199254740993', '-9007199254740993'],
    ['1152921504606846976', '1152921504606846976'],
    ['1152921504606847000', '1152921504606847000'],
    ['100000000000000000000000', '100000000000000000000000'],
    ['9007199254740993.00', '9007199254740993'],
    ['9.007199254740993E+15', '9007199254740993'],
  ])('gives a string, a bigint and a transform all digits of %s', (number, digits) => {
    const note = parse(`"text":${number},"big": ${number},"label":\n${number}`);
    expect([note.text, note.big, note.label]).toEqual([digits, BigInt(digits), `#${digits}`]);
  });

  it('gives a field without a type, and a kept key, a bigint', () => {
    const note = parse('"anything":[{"__proto__":9007199254740993}],"extra":9007199254740995', { unknownKeys: 'keep' });
    expect(Object.values((note.anything as object[])[0]!)).toEqual([9007199254740993n]);
    expect(Things.encode(note)).toMatchObject({ extra: '9007199254740995' });
  });

  it('refuses it where a number is declared, and says why without showing it', () => {
    const members = '"count":9007199254740993,"cast":9007199254740993,"floats":[1,9007199254740993]';
    expect(faultsOf(members).map((fault) => fault.split(':')[0])).toEqual(['count', 'cast', 'floats.1']);
    const { message, issues } = thrownBy(() => parse(members)) as DecodeError;
    expect(message).toContain('count is an integer beyond 2^53, which a number would round. To take it');
    expect(issues.every((issue) => issue.message.includes('beyond 2^53'))).toBe(true);
    expect(message).not.toContain('90071');
  });

  it('passes a stripped key, however long, and numbers that print back the same', () => {
    const note = parse(`"other":${'9'.repeat(9000)},"count":10000000000000000,"cast":1.2345678901234568e+21`);
    expect([note.count, note.cast]).toEqual([1e16, 1.2345678901234568e21]);
  });

  it('leaves floats and the inside of strings alone', () => {
    const text = '\\\\\\":9007199254740993, [9007199254740993\\\\';
    const floats = '[0.12345678901234567890,6.0221407599999999e23,1e-00000000000000000001,9007199254740993.5]';
    const note = parse(`"text":"${text}","anything":${floats},"big":9007199254740993`);
    expect([note.text, note.anything, note.big]).toEqual([
      JSON.parse(`"${text}"`),
      JSON.parse(floats),
      9007199254740993n,
    ]);
  });

  it('keeps the digits of a text that is nothing but the integer', () => {
    @Kind({ layout: 'untagged' })
    abstract class Id {}
    @Variant(Id, { payload: BigInt, bare: true })
    class Snowflake extends Id {
      value!: bigint;
    }
    expect(seal(Id, { snowflake: Snowflake }).parse('9007199254740993').value).toBe(9007199254740993n);
  });

  it('reads more round ids than maxIssues, and blames only what is wrong', () => {
    const ids = Array.from({ length: 150 }, (_, at) => `${1000 + at}000000000000000`);
    expect([...parse(`"bigs":[${ids}]`).bigs!].map(String)).toEqual(ids);
    expect(faultsOf(`"big":${ids[0]},"small":${ids[0]}`)).toEqual(['small:max']);
  });

  it('finds it wherever it stands in the text', () => {
    const member = fc.oneof(
      fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n }),
      fc.bigInt({ min: 0n, max: 2n ** 54n }),
      fc.string(),
      fc.stringMatching(/^[\d ,"\\]{14,24}$/),
    );
    fc.assert(
      fc.property(fc.array(member), (members) => {
        const list = members.map((it) => (typeof it === 'string' ? JSON.stringify(it) : it));
        expect((parse(`"anything":[${list}]`).anything as unknown[]).map(String)).toEqual(members.map(String));
      }),
      { seed: 11, numRuns: 300 },
    );
  });
});
