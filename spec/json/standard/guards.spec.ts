import { Exclude, Transform } from 'class-transformer';
import { codec, Holds, make } from 'sealed-kinds';
import * as v from 'valibot';
import { z } from 'zod';
import { thrownBy } from '../../support/errors';

it('refuses a partial patch where the output has lost the keys of the input', () => {
  const Size = z.object({ w: z.number().default(1), h: z.number().default(1) }).transform(({ w, h }) => `${w}x${h}`);
  class Box {
    @Holds(() => Size) size!: string;
  }
  const { decode, patch } = codec(Box);
  const box = decode({ size: { w: 3, h: 2 } });
  expect(thrownBy(() => patch(box, { size: { h: 5 } })).issues).toMatchObject([
    { path: ['size'], code: 'partialPatch' },
  ]);
  expect(patch(box, { size: { w: 3, h: 5 } }).size).toBe('3x5');
});

it("checks the client's data in an instance that a transform has made, but not the class's default", () => {
  class Contact {
    @Holds(() => v.pipe(v.string(), v.email())) email!: string;
    @Holds(() => v.pipe(v.string(), v.transform(Number))) rank: number = 1;
  }
  class Form {
    @Transform(({ value }) => make(Contact, JSON.parse(value)), { toClassOnly: true })
    @Holds(() => Contact)
    contact!: Contact;
  }
  const { safeDecode, decode } = codec(Form);
  expect(safeDecode({ contact: '{"email":{"$ne":1}}' })).toMatchObject({ issues: [{ path: ['contact', 'email'] }] });
  expect(decode({ contact: '{"email":"a@example.com"}' }).contact).toEqual({ email: 'a@example.com', rank: 1 });
});

it.each(['draft-2020-12', 'openapi-3.0'] as const)("keeps a hidden field's value out of a schema for %s", (target) => {
  class Door {
    @Exclude({ toPlainOnly: true }) @Holds(() => z.literal('sesame').default('sesame')) word!: string;
    @Holds(() => z.string().default('oak')) wood!: string;
  }
  const text = JSON.stringify(codec(Door).jsonSchema({ target }));
  expect(text).not.toContain('sesame');
  expect(text).toContain('oak');
});
