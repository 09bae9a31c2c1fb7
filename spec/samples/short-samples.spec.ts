import { node } from '../support/processes';

const outputs = {
  trading: [
    'buy on Binance (key …1234); risk: high, over 3 days',
    'hold on Binance (key …5678); risk: low',
    'sell on paper; risk: none',
  ],
  'game-events': [
    'red joined: routine, due at 10',
    'red moved 3: routine, due at 11',
    'blue missed: urgent, due at 2',
    'red hit for 12: urgent, due at 3',
    'blue disconnected: urgent, due at 4',
  ],
  rocket: [
    'launched at 100 km',
    'landed',
    'a second launch: TRANSITION_STATE_CONSUMED',
    'stateDiagram-v2',
    '  [*] --> grounded',
    '  grounded --> launched: launch',
    '  launched --> launched: climb',
    '  launched --> landed: land',
    '  landed --> [*]',
  ],
  'numeric-columns': ['f32: mean 2.50', 'i32: 2 distinct', 'list: 4 values', 'exactly typed: 1'],
  expressions: ['(1 * x + 0 * y + 2 * 3) uses x and y', 'simplified: (x + 6)', 'with x = 4: 10'],
  'type-level': [
    'not true is false, and not that is true',
    '2 + 1 = 3',
    'a tree of height 2 ends in a leaf',
    '42.0',
    'off the scale',
  ],
};

it.each(Object.entries(outputs))('runs %s on the built package', async (name, lines) => {
  expect(await node([`build/samples/${name}/main.js`])).toEqual({ ok: true, output: `${lines.join('\n')}\n` });
});
