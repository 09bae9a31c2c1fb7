import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { node, root, scratchFolder } from '../support/processes';

const folder = scratchFolder('late-transformer');
afterAll(() => rmSync(folder, { recursive: true }));

// It needs Node's own module cache, and so a process of its own.
it('obeys an @Exclude from a copy of class-transformer that loads after the class and after start-up', async () => {
  const copy = join(folder, 'node_modules/class-transformer');
  cpSync(join(root, 'node_modules/class-transformer'), copy, { recursive: true });
  const program = `
    const { codec } = require('sealed-kinds');
    const { KindModule } = require('sealed-kinds/nest');
    class User { name = 'ada'; password = 'hidden'; }
    for (const key of ['name', 'password']) require('class-validator').IsString()(User.prototype, key);
    class App {}
    require('@nestjs/common').Module({ imports: [KindModule.forRoot()] })(App);
    require('@nestjs/core').NestFactory.createApplicationContext(App, { logger: false }).then(() => {
      require(process.argv[1]).Exclude()(User.prototype, 'password');
      process.stdout.write(codec(User).stringify(new User()));
    });`;
  expect(await node(['--eval', program, copy], { cwd: root })).toEqual({ ok: true, output: '{"name":"ada"}' });
});
