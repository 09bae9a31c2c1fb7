// A kind that is declared through both the ES module and the CommonJS build, in one process.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as esm from 'sealed-kinds';
import { transitionPaths } from 'sealed-kinds/testing';

const cjs = createRequire(import.meta.url)('sealed-kinds');
assert.notEqual(cjs.seal, esm.seal);

class Light {}
class Red extends Light {
  go() {
    return new Other();
  }
}
class Other extends Light {}
esm.Kind()(Light);
cjs.Variant(Light, { transitions: () => ({ go: Other }) })(Red);
esm.Variant(Light, { fallback: true })(Other);
const Lights = cjs.seal(Light, { red: Red, other: Other });

class Road {}
class Crossing extends Road {}
cjs.Kind()(Road);
cjs.Variant(Road)(Crossing);
cjs.OneOf(() => Lights)(Crossing.prototype, 'light');
const Roads = esm.seal(Road, { crossing: Crossing });

class Signal {
  static stop = [Red];
  static unknown = [Other];
}
esm.MatchGroups(Lights)(Signal);

const input = { type: 'crossing', light: { type: 'blue', blinking: true } };
const crossing = Roads.decode(input);
assert.deepEqual(Roads.encode(Roads.clone(crossing)), input);
assert.equal(Lights.rawTagOf(crossing.light), 'blue');
assert.equal(Lights.groupOf(Signal, crossing.light), 'unknown');
assert.deepEqual(esm.registry.kinds(), cjs.registry.kinds());
assert.equal(transitionPaths(Lights).length, 1);
assert.throws(() => Lights.decode(null), esm.DecodeError);
assert.throws(() => Roads.tagOf({}), cjs.MatchError);
assert.throws(() => esm.Variant(Light)(class extends Light {}), cjs.DefinitionError);
console.log('done');
