import { IsInt, IsString, ValidateBy } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../../support/errors';
import { defineShapes, faults } from '../support';
import { messages, onBothEngines } from './support';

onBothEngines(() => {
  describe('an untagged kind', () => {
    it('takes the fitting variant that loses fewest keys', () => {
      const { Shapes, Blank, Circle } = defineShapes({ layout: 'untagged' });
      expect(Shapes.decode({})).toBeInstanceOf(Blank);
      expect(Shapes.decode({ text: 'a', radius: 1, stroke: {} })).toBeInstanceOf(Circle);
    });

    it('leaves a variant that is passed in the variant that it is', () => {
      const { Shapes, Blank } = defineShapes({ layout: 'untagged' });
      expect(Shapes.decode(Object.assign(new Blank(), { radius: 1 }))).toBeInstanceOf(Blank);
    });

    it('explains the nearest variant', () => {
      const { Shapes } = defineShapes({ layout: 'untagged', unknownKeys: 'reject' });
      expect(faults(Shapes.safeDecode({ text: 5 }))).toEqual([':noVariantFits', 'text:isString']);
      expect(thrownBy(() => Shapes.decode({ text: 5 })).message).toContain('The nearest is Label');
    });

    it.each([
      ['valid', 'x'],
      ['invalid', null],
    ])('checks each level of a nested %s input a fixed number of times', (_, end) => {
      let checks = 0;
      const Counted = () => ValidateBy({ name: 'counted', validator: { validate: () => ++checks > 0 } });
      @Kind({ layout: 'untagged' })
      abstract class Link {}
      @Variant(Link)
      class Numbered extends Link {
        @OneOf(() => Link, { optional: true }) next?: Link;
        @IsInt() @Counted() id!: number;
      }
      @Variant(Link)
      class Named extends Link {
        @OneOf(() => Link, { optional: true }) next?: Link;
        @IsString() @Counted() id!: string;
      }
      let input: object = { id: end };
      for (let level = 1; level < 200; level++) input = { id: 'x', next: input };
      const result = seal(Link, { numbered: Numbered, named: Named }).safeDecode(input);
      expect(checks).toBe(400);
      expect(faults(result).at(-1)).toBe(end ? undefined : `${'next.'.repeat(199)}id:isInt`);
    });
  });
});

it('names the tags that are allowed where neither a tagged variant nor another fits', () => {
  @Kind({ layout: 'untagged' })
  abstract class Message {}
  @Variant(Message, { taggedBy: { method: 'exit' } })
  class Exit extends Message {}
  @Variant(Message)
  class Reply extends Message {
    @IsString() result!: string;
  }
  const Messages = seal(Message, { exit: Exit, reply: Reply });
  expect(messages(Messages, { method: 'quit' })).toContain('method must be "exit", but is "quit"');
  expect(messages(Messages, {})).toContain('method is missing, and must be "exit"');
  expect(messages(Messages, { result: 1 })).toEqual(['result must be a string']);
});
