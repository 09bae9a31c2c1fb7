import { match as arkMatch } from 'arktype';
import { Match } from 'effect';
import { Case, Matcher, MatchGroups, type Of } from 'sealed-kinds';
import { match, P } from 'ts-pattern';
import { compare } from '../measure';
import { warmWithOtherKinds } from '../subjects/generated';
import { Click, Drag, Focus, Key, Paste, Resize, Scroll, Tick, Inputs } from '../subjects/inputs';
import { indexes } from '../subjects/random';

type AnyInput = Of<typeof Inputs>;

warmWithOtherKinds();
const variants = Object.values(Inputs.variants);
const inputs = indexes(variants.length).map((index, at) => new variants[index]!(at % 100));
const side = (name: string, run: (input: AnyInput) => unknown) => ({ name, inputs, run });

const native = side('native switch', (v) => {
  switch (v.type) {
    case 'click':
      return v.x + 0;
    case 'key':
      return v.code + 1;
    case 'scroll':
      return v.delta + 2;
    case 'resize':
      return v.width + 3;
    case 'focus':
      return v.target + 4;
    case 'drag':
      return v.distance + 5;
    case 'paste':
      return v.length + 6;
    case 'tick':
      return v.frame + 7;
  }
});
const prebuilt = side(
  'matcher',
  Inputs.matcher({
    click: (v) => v.x + 0,
    key: (v) => v.code + 1,
    scroll: (v) => v.delta + 2,
    resize: (v) => v.width + 3,
    focus: (v) => v.target + 4,
    drag: (v) => v.distance + 5,
    paste: (v) => v.length + 6,
    tick: (v) => v.frame + 7,
  }),
);
const inline = side('match', (input) =>
  Inputs.match(input, {
    click: (v) => v.x + 0,
    key: (v) => v.code + 1,
    scroll: (v) => v.delta + 2,
    resize: (v) => v.width + 3,
    focus: (v) => v.target + 4,
    drag: (v) => v.distance + 5,
    paste: (v) => v.length + 6,
    tick: (v) => v.frame + 7,
  }),
);
const tsPattern = side('ts-pattern', (input) =>
  match(input)
    .with({ type: 'click' }, (v) => v.x + 0)
    .with({ type: 'key' }, (v) => v.code + 1)
    .with({ type: 'scroll' }, (v) => v.delta + 2)
    .with({ type: 'resize' }, (v) => v.width + 3)
    .with({ type: 'focus' }, (v) => v.target + 4)
    .with({ type: 'drag' }, (v) => v.distance + 5)
    .with({ type: 'paste' }, (v) => v.length + 6)
    .with({ type: 'tick' }, (v) => v.frame + 7)
    .exhaustive(),
);
const effect = side(
  'Effect Match, prebuilt',
  Match.type<AnyInput>().pipe(
    Match.discriminatorsExhaustive('type')({
      click: (v) => v.x + 0,
      key: (v) => v.code + 1,
      scroll: (v) => v.delta + 2,
      resize: (v) => v.width + 3,
      focus: (v) => v.target + 4,
      drag: (v) => v.distance + 5,
      paste: (v) => v.length + 6,
      tick: (v) => v.frame + 7,
    }),
  ),
);
const ark = side(
  'ArkType match, prebuilt',
  arkMatch
    .in<AnyInput>()
    .at('type')
    .match({
      "'click'": (v) => v.x + 0,
      "'key'": (v) => v.code + 1,
      "'scroll'": (v) => v.delta + 2,
      "'resize'": (v) => v.width + 3,
      "'focus'": (v) => v.target + 4,
      "'drag'": (v) => v.distance + 5,
      "'paste'": (v) => v.length + 6,
      "'tick'": (v) => v.frame + 7,
      default: 'assert',
    }),
);

compare('prebuilt matcher', prebuilt, native, 1.2);
compare('prebuilt matcher', prebuilt, effect);
compare('prebuilt matcher', prebuilt, ark);
compare('match with inline arms', inline, tsPattern, 0.1);
compare('match with inline arms', inline, native);

@MatchGroups(Inputs)
class Device {
  static readonly mouse = [Click, Scroll, Drag];
  static readonly keyboard = [Key, Paste];
  static readonly window = [Resize, Focus, Tick];
}
compare(
  'matchGroup',
  side('matchGroup', (input) =>
    Inputs.matchGroup(Device, input, { mouse: () => 1, keyboard: () => 2, window: () => 3 }),
  ),
  side('ts-pattern', (input) =>
    match(input)
      .with({ type: P.union('click', 'scroll', 'drag') }, () => 1)
      .with({ type: P.union('key', 'paste') }, () => 2)
      .with({ type: P.union('resize', 'focus', 'tick') }, () => 3)
      .exhaustive(),
  ),
);

@Matcher(Inputs)
class Handlers {
  @Case(Click) click(v: Click) {
    return v.x + 0;
  }
  @Case(Key) key(v: Key) {
    return v.code + 1;
  }
  @Case(Scroll) scroll(v: Scroll) {
    return v.delta + 2;
  }
  @Case(Resize) resize(v: Resize) {
    return v.width + 3;
  }
  @Case(Focus) focus(v: Focus) {
    return v.target + 4;
  }
  @Case(Drag) drag(v: Drag) {
    return v.distance + 5;
  }
  @Case(Paste) paste(v: Paste) {
    return v.length + 6;
  }
  @Case(Tick) tick(v: Tick) {
    return v.frame + 7;
  }
}
const handlers = new Handlers();
compare(
  'dispatch',
  side('dispatch', (input) => Inputs.dispatch(handlers, input)),
  native,
);

compare(
  'ordered arms',
  side('matchFirst', (input) =>
    Inputs.matchFirst(input)
      .when('click', { x: 0 }, () => -1)
      .when(
        'key',
        (v) => v.code > 50,
        (v) => v.code,
      )
      .when(['scroll', 'drag'], () => 2)
      .when('click', (v) => v.x)
      .otherwise(() => 0),
  ),
  side('ts-pattern', (input) =>
    match(input)
      .with({ type: 'click', x: 0 }, () => -1)
      .with(
        { type: 'key' },
        (v) => v.code > 50,
        (v) => v.code,
      )
      .with({ type: 'scroll' }, { type: 'drag' }, () => 2)
      .with({ type: 'click' }, (v) => v.x)
      .otherwise(() => 0),
  ),
);
