import { creationOf, fillTagField } from '../../model/index.js';
import { nearestVariant } from '../../registry/index.js';
import { literal, type Source } from '../../support/index.js';
import { awaitedCount } from './async-schemas.js';
import { createFrom, draftOf, keepsKeys, refuseCreate, setUnread } from './create.js';
import type { ClassParts } from './read-class.js';

// One bit of a small integer notes each field that was read.
const MOST_FIELDS = 30;

/** The code of a reader whose fields go through `create`. */
export interface CreateCode {
  /** Stands before the reader. */
  readonly declarations: string;
  /** Makes the draft, as `instance`. */
  readonly begin: string;
  /** Replaces the draft with what `create` makes of it. */
  readonly finish: string;
}

/** Generates the steps of `draftOf` and `createFrom`. */
export function createCode(parts: ClassParts, source: Source): CreateCode {
  const { plan } = parts;
  const { target, tagging, fields } = plan;
  const interpret = `instance = ${source.bind(createFrom)}(${source.bind(parts)}, instance, input, run, depth, failures);`;
  const record = nearestVariant(target);
  const create = record?.variant === target ? record.options.create : undefined;
  const isSimple = tagging && !(tagging.key in target.prototype) && fields.every(({ direct }) => direct);
  if (!create || !isSimple || keepsKeys(plan)) {
    const begin = `const failures = run.failures; let instance = ${source.bind(draftOf)}(${source.bind(plan)});`;
    return { declarations: '', begin, finish: interpret };
  }
  const [tagKey, tag] = [literal(tagging.key), source.bind(tagging.tag)];
  const draft = `function Draft() { this[${tagKey}] = ${tag}; } Draft.prototype = ${source.bind(target.prototype)};`;
  const begin = 'const failures = run.failures; let instance = new Draft();';
  if (fields.length > MOST_FIELDS) return { declarations: draft, begin, finish: interpret };
  const bound = source.bind(plan);
  const notes = fields.map(
    ({ key }, at) => `case ${literal(key)}: this.read |= ${1 << at}; return fields[${literal(key)}];`,
  );
  const unread = fields.map(
    ({ key }, at) => `if ((reads.read & ${1 << at}) === 0) {
      v = draft[${literal(key)}];
      if (v !== undefined && made[${literal(key)}] !== v) ${source.bind(setUnread)}(${bound}, made, draft, ${literal(key)});
    }`,
  );
  const copies = fields.map(({ key }) => {
    const isGiven = key in target.prototype ? `Object.hasOwn(draft, ${literal(key)})` : 'v !== undefined';
    return `v = draft[${literal(key)}]; if (${isGiven}) fields[${literal(key)}] = v;`;
  });
  const creation = source.bind(creationOf(target));
  const declarations = `${draft}
    function Plain() { this[${tagKey}] = ${tag}; } Plain.prototype = Object.prototype;
    class Reads {
      read = 0;
      get(fields, key) {
        switch (key) { ${notes.join('\n')} }
        return fields[key];
      }
    }
    function finish(draft, input, run, depth) {
      let made, v;
      const fields = new Plain(), reads = new Reads();
      ${copies.join('\n')}
      const { isRunning } = ${creation};
      ${creation}.isRunning = true;
      try {
        made = ${source.bind(create)}(new Proxy(fields, reads));
      } catch (cause) {
        ${source.bind(refuseCreate)}(${bound}, cause, run);
        return draft;
      } finally {
        ${creation}.isRunning = isRunning;
      }
      if (!(made instanceof ${source.bind(target)})) made = ${source.bind(parts.make)}({ ...draft });
      v = made[${tagKey}];
      if (v !== ${tag} && (v !== undefined || ${plan.decoratesTag} || ${tagKey} in made)) {
        ${source.bind(fillTagField)}(made, ${source.bind(tagging)}, ${plan.decoratesTag});
      }
      ${unread.join('\n')}
      ${otherKeysCode(parts, source)}
      return made;
    }`;
  const isReady = `run.failures === failures && !run.full && ${source.bind(awaitedCount)}(run) === 0`;
  const finish = `if (${isReady}) instance = finish(instance, input, run, depth); else ${interpret}`;
  return { declarations, begin, finish };
}

/** No two created instances need be alike, so each is inspected, but only where the input has a key that may matter. */
function otherKeysCode({ plan, otherKeys }: ClassParts, source: Source): string {
  const keys = source.bind(otherKeys);
  const isOther = [...plan.known].map((name) => `key !== ${literal(name)}`);
  // Stripping needs no work, unless a key names an undecorated field.
  const onlyGuards = plan.mode === 'strip' && plan.unvalidated.size === 0;
  const mayMatter = onlyGuards ? ['input[key] !== undefined'] : [];
  return `for (const key in ${onlyGuards ? 'made' : 'input'}) if (${[...isOther, ...mayMatter].join(' && ') || 'true'}) {
    ${keys}.inspectInstance(made);
    ${keys}.read(made, input, run, depth);
    break;
  }`;
}
