import { Kind, seal, stay, Variant } from 'sealed-kinds';

interface Part {
  /** The inner kind that it belongs to, which must be declared before it. */
  inside?: string;
  on?: Record<string, string | string[]>;
  [option: string]: unknown;
}

/** A fresh machine with inner kinds, not yet sealed. A part that another is `inside` is a kind. */
export function declareNested(parts: Record<string, Part>) {
  const root = class Machine {};
  Kind()(root);
  const kinds = new Set(Object.values(parts).map(({ inside }) => inside));
  const classes: Record<string, any> = Object.create(null);
  for (const [name, { inside, on, ...options }] of Object.entries(parts)) {
    const parent = inside === undefined ? root : classes[inside];
    const part = (classes[name] = Object.defineProperty(class extends parent {}, 'name', { value: name }));
    const edges = Object.entries(on ?? {}).map(([event, to]) => [event, [to].flat()] as const);
    for (const [event, [first]] of edges) {
      part.prototype[event] = function () {
        return first === 'stay' ? this : new classes[first!]();
      };
    }
    const transitions = () =>
      Object.fromEntries(edges.map(([event, to]) => [event, to.map((tag) => (tag === 'stay' ? stay : classes[tag]))]));
    Variant(parent, { ...options, ...(on && { transitions }) } as object)(part);
    if (kinds.has(name)) Kind(name === '' ? { name } : {})(part);
  }
  const sealKind = (kind: any): any => {
    const states = Object.entries(classes).filter(([name, part]) => !kinds.has(name) && part.prototype instanceof kind);
    return seal(kind, Object.fromEntries(states));
  };
  return { classes, seal: () => sealKind(root), sealInner: (name: string) => sealKind(classes[name]) };
}
