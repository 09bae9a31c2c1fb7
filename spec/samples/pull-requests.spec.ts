import { eventually } from './pull-requests/eventually';
import { Service } from './pull-requests/service';

afterAll(() => Service.killAll());

describe('the pull-requests service, started as npm start does', () => {
  let service: Service;

  beforeAll(async () => {
    service = await Service.start({}, []);
    await service.printed(/deliveries handled/);
  });

  it("replays GitHub's 29 payloads on loopback, a line for each, and stays up", async () => {
    expect(service.url).toMatch('http://127.0.0.1:');
    expect(service.output).toMatch(/^29 of 29 deliveries handled$/m);
    expect(service.output.match(/^\w+ +(urgent|routine) +\w+ +\S+ -> \w+ +200$/gm)).toHaveLength(29);
    expect(service.output).toMatch(/^closed +urgent +lifecycle +open -> closed +200$/m);
    expect(await service.pullRequest(2)).toMatchObject({
      repository: 'Codertocat/Hello-World',
      state: { type: 'closed' },
    });
  });

  it('prints a notice for each of the eight urgent ones', async () => {
    expect(service.output.match(/^\w+ +urgent /gm)).toHaveLength(8);
    await eventually(() => expect(service.output.match(/^ {2}notice: /gm)).toHaveLength(8));
  });
});
