const { TestEnvironment } = require('jest-environment-node');

/** PGlite uses `import()`, which jest's sandbox forbids. So it is loaded out here and handed in. */
module.exports = class PGliteEnvironment extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.pglite = require('@electric-sql/pglite');
  }
};
