import { Kind, seal, Variant } from 'sealed-kinds';

@Kind()
export abstract class Input {
  abstract readonly type: string;
}
@Variant(Input)
export class Click extends Input {
  readonly type = 'click';
  constructor(readonly x: number) {
    super();
  }
}
@Variant(Input)
export class Key extends Input {
  readonly type = 'key';
  constructor(readonly code: number) {
    super();
  }
}
@Variant(Input)
export class Scroll extends Input {
  readonly type = 'scroll';
  constructor(readonly delta: number) {
    super();
  }
}
@Variant(Input)
export class Resize extends Input {
  readonly type = 'resize';
  constructor(readonly width: number) {
    super();
  }
}
@Variant(Input)
export class Focus extends Input {
  readonly type = 'focus';
  constructor(readonly target: number) {
    super();
  }
}
@Variant(Input)
export class Drag extends Input {
  readonly type = 'drag';
  constructor(readonly distance: number) {
    super();
  }
}
@Variant(Input)
export class Paste extends Input {
  readonly type = 'paste';
  constructor(readonly length: number) {
    super();
  }
}
@Variant(Input)
export class Tick extends Input {
  readonly type = 'tick';
  constructor(readonly frame: number) {
    super();
  }
}

export const Inputs = seal(Input, {
  click: Click,
  key: Key,
  scroll: Scroll,
  resize: Resize,
  focus: Focus,
  drag: Drag,
  paste: Paste,
  tick: Tick,
});
