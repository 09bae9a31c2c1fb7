import { Exclude, Type } from 'class-transformer';
import { IsDate, IsOptional, IsString, ValidateNested } from 'class-validator';
import { codec, OneOf } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { defineShapes, faults, Stroke } from './support';

const { Shape, Circle, Shapes, circle } = defineShapes();

class Note {
  @IsString() text!: string;
  @IsDate() @Type(() => Date) at!: Date;
  @IsOptional() @IsString() @Exclude({ toPlainOnly: true }) password?: string;
  @IsOptional() @ValidateNested() @Type(() => Stroke) pen?: Stroke;
  @OneOf(() => Shapes, { optional: true }) shape?: object;

  constructor(fields?: Partial<Note>) {
    Object.assign(this, fields);
  }
}
const Notes = codec(Note);
const wire = { text: 'a', at: '1970-01-01T00:00:00.000Z', shape: { type: 'circle', radius: 1 } };
const note = Object.assign(new Note(), { text: 'a', at: new Date(0), shape: circle(1), password: 'p' });

describe('codec', () => {
  it('decodes plain data and text into an instance, without unknown keys', async () => {
    const input = { ...wire, password: 'p', x: 1 };
    for (const value of [Notes.decode(input), await Notes.decodeAsync(input), Notes.parse(JSON.stringify(input))])
      expect(value).toStrictEqual(note);
  });

  it('reports bad input, under the options of decode', () => {
    expect(faults(Notes.safeDecode({ ...wire, pen: { width: 0 } }))).toEqual(['pen.width:min']);
    expect(faults(Notes.safeDecode({ ...wire, x: 1 }, { unknownKeys: 'reject' }))).toEqual(['x:whitelistValidation']);
    for (const input of [null, 'a', [wire]]) expect(() => Notes.decode(input)).toThrow('not a valid Note');
  });

  it('encodes without hidden fields, as data and as text', () => {
    expect(Notes.encode(note)).toStrictEqual(wire);
    expect([note].map(Notes.stringify)).toEqual([JSON.stringify(wire)]);
  });

  it('patches, and keeps what the patch does not name', () => {
    expect(Notes.patch(note, { text: 'b' })).toMatchObject({ text: 'b', password: 'p' });
    expect(() => Notes.patch(note, { text: 5 })).toThrow('text must be a string');
  });

  it('describes the class, and is a Standard Schema', () => {
    expect(JSON.stringify(Notes.jsonSchema())).toContain('"required":["text","at"]');
    expect(Notes['~standard'].validate({ ...wire, password: 'p' })).toEqual({ value: note });
  });

  it.each([[Shape], [Circle], [Shapes], [Date], [() => Note]])('refuses %p, which is no ordinary class', (given) => {
    expect(thrownBy(() => codec(given as never)).code).toBe('OPTION_INVALID');
  });
});
