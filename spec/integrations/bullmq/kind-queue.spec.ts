import { EncodeError } from 'sealed-kinds';
import { KindQueue } from 'sealed-kinds/bullmq';
import { Emails, Reset, Welcome } from './emails';

// What reaches the queue. spec/services uses a real one.
describe('KindQueue', () => {
  const queue = { add: jest.fn(), addBulk: jest.fn() };
  const emails = new KindQueue(Emails, queue);

  beforeEach(() => jest.clearAllMocks());

  it('names a job by its tag, and keeps the fields that responses hide', async () => {
    await emails.add(new Reset(), { attempts: 2 });
    const [name, data, options] = queue.add.mock.lastCall;
    expect([name, options]).toEqual(['reset', { attempts: 2 }]);
    expect(data).toMatchObject({ type: 'reset', token: 'secret' });
    expect(Emails.fromStored(JSON.parse(JSON.stringify(data)))).toStrictEqual(new Reset());
  });

  it('rejects before it touches the queue where a value could not be restored', async () => {
    const value = Object.assign(new Welcome(), { attachment: () => 1 });
    await expect(emails.add(value)).rejects.toBeInstanceOf(EncodeError);
    await expect(emails.addBulk([{ value: new Reset() }, { value }])).rejects.toBeInstanceOf(EncodeError);
    expect([queue.add.mock.calls, queue.addBulk.mock.calls]).toEqual([[], []]);
  });
});
