import type { ModulesContainer } from '@nestjs/core';
import { lineage } from '../registry/objects.js';
import type { AnyClass } from '../registry/types.js';

/** The controllers of an application, and their base classes. */
export function controllersOf(modules: ModulesContainer): Set<AnyClass> {
  const wrappers = [...modules.values()].flatMap((module) => [...module.controllers.values()]);
  return new Set(wrappers.flatMap(({ metatype }) => lineage(metatype as AnyClass)));
}

/** The methods that a class itself declares, with their names. */
export function handlersOf({ prototype }: AnyClass): [string, object][] {
  return Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([key, { value }]) => typeof value === 'function' && key !== 'constructor')
    .map(([key, { value }]) => [key, value]);
}
