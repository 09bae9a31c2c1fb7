import { inspect } from 'node:util';
import 'reflect-metadata';
import { Channels } from '../../samples/pull-requests/notifiers/channels';
import { readSettings } from '../../samples/pull-requests/settings';

describe('the settings', () => {
  it('default to port 3000 on loopback, also where a variable is empty', () => {
    expect(readSettings({ PORT: '', HOST: '' })).toMatchObject({
      HOST: '127.0.0.1',
      PORT: 3000,
      channel: { type: 'console' },
    });
  });

  it.each(['0.0.0.0', '::', '192.0.2.1', '127.example.com', '0'])('allow the host %s only with a secret', (HOST) => {
    expect(() => readSettings({ HOST })).toThrow('set WEBHOOK_SECRET');
    expect(() => readSettings({ HOST, WEBHOOK_SECRET: '' })).toThrow('set WEBHOOK_SECRET');
    expect(readSettings({ HOST, WEBHOOK_SECRET: 's' }).HOST).toBe(HOST);
  });

  it.each(['127.0.0.2', '::1', 'localhost'])('allow the host %s without one', (HOST) => {
    expect(readSettings({ HOST }).HOST).toBe(HOST);
  });

  it('give a channel that shows its token neither in JSON nor in a log', () => {
    const url = 'http://127.0.0.1/';
    const channel = Channels.decode(
      readSettings({ NOTIFIER: 'http', NOTIFIER_URL: url, NOTIFIER_TOKEN: 'hunter2' }).channel,
    );
    expect(JSON.parse(JSON.stringify(channel))).toEqual({ type: 'http', config: { url, timeout: 5000 } });
    expect(inspect(channel)).not.toContain('hunter2');
  });

  it('give a channel no token where the variable is empty', () => {
    const { channel } = readSettings({ NOTIFIER: 'http', NOTIFIER_URL: 'http://127.0.0.1/', NOTIFIER_TOKEN: '' });
    expect(channel).toEqual({ type: 'http', config: { url: 'http://127.0.0.1/' } });
  });

  it('report all their faults at once', () => {
    expect(() => readSettings({ PORT: 'http', REDIS_URL: 'redis://127.0.0.1' })).toThrow(
      /PORT.*REDIS_URL needs DATABASE_URL/s,
    );
  });
});
