import { TransformationType } from 'class-transformer';
import { shapeIn } from '../../json/index.js';
import { ANY, declaredKeysOf, leafOf, modelOf, type Shape, wireName } from '../../model/index.js';
import type { Naming } from '../../registry/index.js';
import {
  type AnyClass,
  type Data,
  defineField,
  isData,
  isPlainObject,
  type Issue,
  perClass,
  recurse,
  type Step,
} from '../../support/index.js';

// A `PlainJson` result spells a class's fields without the kind's `naming`, which `decode` needs. A client may send either.

type IssuePath = Issue['path'];

/** A JSON input in the spelling that `decode` takes. */
interface Respelled {
  readonly json: unknown;
  /** A path in `json`, as the client spelled it. */
  pathInInput(path: IssuePath): IssuePath;
}

/** Respells the keys of the classes in a JSON input. Those of records are data, and variants have their kind's JSON. */
export function respell(input: unknown, shape: Shape, naming: Naming | undefined): Respelled {
  const givenKeys = new Map<unknown, Map<string, string>>();

  function* visit([value, declared]: [unknown, Shape]): Step<[unknown, Shape], unknown> {
    if (!['class', 'subtypes'].includes(leafOf(declared).is)) return value;
    const element = 'element' in declared ? declared.element : declared;
    if (Array.isArray(value)) {
      const members: unknown[] = [];
      for (const member of value) members.push(yield [member, element]);
      return members;
    }
    if (!isPlainObject(value)) return value;
    const target = classIn(declared, value);
    if (!target && element === declared) return value;
    const [json, renamed]: [Data, Map<string, string>] = [{}, new Map()];
    for (const [given, member] of Object.entries(value)) {
      const isTag = declared.is === 'subtypes' && given === declared.property;
      const field = target && !isTag ? spellingsOf(target, naming).get(given) : undefined;
      const name = field && !Object.hasOwn(value, field.name) ? field.name : given;
      const inner =
        target && field ? shapeIn({ key: field.key, shape: modelOf(target).shapeOf(field.key) }, value) : ANY;
      if (name !== given) renamed.set(name, given);
      defineField(json, name, yield [member, target ? inner : element]);
    }
    givenKeys.set(json, renamed);
    return json;
  }

  const json = naming ? recurse([input, shape], visit) : input;
  function pathInInput(path: IssuePath): IssuePath {
    let container = json;
    return path.map((step) => {
      const given = givenKeys.get(container)?.get(step as string) ?? step;
      container = isData(container) || Array.isArray(container) ? (container as Data)[step] : undefined;
      return given;
    });
  }
  return { json, pathInInput };
}

function classIn(shape: Shape, value: Data): AnyClass | undefined {
  if (shape.is === 'subtypes') return shape.classes.get(value[shape.property]);
  return shape.is === 'class' ? shape.target : undefined;
}

type Spellings = ReadonlyMap<string, { readonly key: string; readonly name: string }>;

const spellingsByNaming = perClass(() => new Map<Naming | undefined, Spellings>());

/** Each field of a class with its key for `decode`, by either spelling. */
function spellingsOf(target: AnyClass, naming: Naming | undefined): Spellings {
  const known = spellingsByNaming(target);
  if (known.has(naming)) return known.get(naming) as Spellings;
  const fields = [...declaredKeysOf(target)].map((key) => {
    const exposed = modelOf(target).fields.get(key)?.exposure(TransformationType.PLAIN_TO_CLASS).expose?.name;
    return { key, shown: exposed || key, name: exposed || wireName(key, naming) };
  });
  // A key that `decode` knows keeps its meaning.
  const spellings = new Map([
    ...fields.map((it) => [it.shown, it] as const),
    ...fields.map((it) => [it.name, it] as const),
  ]);
  known.set(naming, spellings);
  return spellings;
}
