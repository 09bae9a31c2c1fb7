import { Test } from '@nestjs/testing';
import { evaluate } from './load';

afterEach(() => jest.restoreAllMocks());

async function mailerUnder(variables: Record<string, string>) {
  jest.replaceProperty(process, 'env', variables);
  const module = await Test.createTestingModule({ imports: [evaluate('mail').MailModule] }).compile();
  return module.get('MAILER');
}

it('builds the chosen driver, with a number for its port', async () => {
  const mailer = await mailerUnder({ MAILER: 'smtp', SMTP_PORT: '587', SMTP_PASSWORD: 'hunter2' });
  const { port, password } = mailer.config;
  expect([mailer.constructor.name, port, password.reveal()]).toEqual(['SmtpMailer', 587, 'hunter2']);
});

it("needs none of another driver's settings", async () => {
  expect((await mailerUnder({ MAILER: 'log' })).constructor.name).toBe('LogMailer');
});

it.each([
  [{}, /- type:/],
  [{ MAILER: 'pigeon' }, /- type:/],
  [{ MAILER: 'smtp', SMTP_PORT: 'x', SMTP_PASSWORD: 'hunter2' }, /config\.port/],
  [{ MAILER: 'smtp', SMTP_PORT: '587', SMTP_PASSWORD: '' }, /config\.password/],
])('does not start with %j', async (variables, fault) => {
  await expect(mailerUnder(variables)).rejects.toThrow(fault);
});
