import { TransformationType } from 'class-transformer';
import { type CallGroups, groupsAskedFor } from '../../codec-runtime/index.js';
import { type AnyClass, lineage, perClass } from '../../support/index.js';
import { transformerDecoratorsOf } from '../decorators/transformer-metadata.js';
import { transformerStoreFor } from '../decorators/transformer-stores.js';
import { recordsOn } from '../decorators/validator-metadata.js';

const { PLAIN_TO_CLASS, CLASS_TO_PLAIN } = TransformationType;

/** The groups that some decorators name: all of them, and those on each property. */
class NamedGroups {
  readonly all = new Set<string>();
  readonly byKey = new Map<string, Set<string>>();

  add(key: string, groups: readonly string[] | undefined): void {
    for (const group of groups ?? []) {
      this.all.add(group);
      this.byKey.set(key, (this.byKey.get(key) ?? new Set<string>()).add(group));
    }
  }
}

const groupsNamedBy = perClass((target) => {
  const [input, output] = [new NamedGroups(), new NamedGroups()];
  for (const owner of lineage(target))
    for (const it of recordsOn(owner)) if (it.target === owner) input.add(String(it.propertyName), it.groups);
  const store = transformerStoreFor(target);
  for (const key of new Set(transformerDecoratorsOf(target).keys)) {
    for (const side of [input, output]) side.add(key, store.findExposeMetadata(target, key)?.options?.groups);
    for (const { options } of store.findTransformMetadatas(target, key, PLAIN_TO_CLASS))
      input.add(key, options?.groups);
    for (const { options } of store.findTransformMetadatas(target, key, CLASS_TO_PLAIN))
      output.add(key, options?.groups);
  }
  return { input, output };
});

/** The groups of the running call, for planning one side of a class, or of only one of its properties. */
export function groupsForPlanning(side: 'input' | 'output', target: AnyClass, key?: string): CallGroups {
  const { all, byKey } = groupsNamedBy(target)[side];
  return groupsAskedFor(key === undefined ? all : (byKey.get(key) ?? []));
}
