import { node } from '../../support/processes';

// These libraries are ES modules, so the built package meets them in a process of its own.
const program = `
  import 'reflect-metadata';
  import { type } from 'arktype';
  import { Schema } from 'effect';
  import { codec, Holds } from 'sealed-kinds';
  import * as S from 'sury';

  const schemas = [
    type({ n: 'string.numeric.parse' }),
    Schema.toStandardJSONSchemaV1(Schema.toStandardSchemaV1(Schema.Struct({ n: Schema.NumberFromString }))),
    S.schema({ n: S.to(S.string, S.number) }),
  ];
  for (const schema of schemas) {
    class Holder {}
    Holds(() => schema)(Holder.prototype, 'v');
    const Holders = codec(Holder);
    const { issues } = Holders.safeDecode({ v: { n: true } });
    const { properties, required } = Holders.jsonSchema({ target: 'openapi-3.0' }).components.schemas.Holder;
    const { v } = Holders.patch(Holders.decode({ v: { n: '1' } }), { v: { n: '2' } });
    console.log(JSON.stringify([v, issues[0].path, required, properties.v.properties?.n.type]));
  }`;

it('works with ArkType, Effect and Sury', async () => {
  const { output } = await node(['--input-type=module', '--eval', program]);
  const same = '[{"n":2},["v","n"],["v"]';
  expect(output.trim().split('\n')).toEqual([`${same},"string"]`, `${same},"string"]`, `${same},null]`]);
});
