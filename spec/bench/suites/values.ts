import isEqual from 'fast-deep-equal';
import { compare } from '../measure';
import { Invoices, invoices } from '../subjects/everyday';
import { warmWithOtherKinds } from '../subjects/generated';

warmWithOtherKinds();
const decodeAll = () => invoices(300).map((input) => Invoices.decode(input));
const [values, twins] = [decodeAll(), decodeAll()];
const pairs = values.map((value, at) => [value, twins[at]]);

compare(
  'equals of equal values',
  { name: 'equals', inputs: pairs, run: (pair) => Invoices.equals(pair[0], pair[1]) },
  { name: 'fast-deep-equal', inputs: pairs, run: (pair) => isEqual(pair[0], pair[1]) },
  1,
);

compare(
  'with',
  { name: 'with', inputs: values, run: (value) => Invoices.with(value, { note: 'Reminded' }) },
  {
    name: 'new and Object.assign',
    inputs: values,
    run: (value) => Object.assign(new value.constructor(), value, { note: 'Reminded' }),
  },
  2,
);

const view = (result: unknown) => JSON.parse(JSON.stringify(result));
compare(
  'clone',
  { name: 'clone', inputs: values, run: (value) => Invoices.clone(value), view },
  { name: 'structuredClone', inputs: values, run: (value) => structuredClone(value), view },
);
