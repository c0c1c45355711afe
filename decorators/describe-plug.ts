import type { Class } from './contract.js';
import { classNameOf, declarationOf, innerOf } from './declaration.js';
import type { PlugSummary } from './dependency.js';
import { check } from './rules.js';

/**
 * The display name, description and metadata of a class, its instance or a method as it is handed out. An unmarked class is described
 * by its name, and a wrapper's instance as the plug that it wraps.
 */
export function describePlug(classOrInstance: object): PlugSummary {
  check('describePlug(): its argument', classOrInstance, ['a class or an instance', isObject]);
  const inner = innerOf(classOrInstance);
  if (isObject(inner)) return describePlug(inner);

  const cls =
    typeof classOrInstance === 'function' ? classOrInstance : (classOrInstance.constructor ?? Object);
  const declared = declarationOf(cls);
  return {
    displayName: declared?.displayName ?? classNameOf(cls as Class),
    description: declared?.description,
    metadata: declared?.options?.metadata ?? {},
  };
}

function isObject(value: unknown): value is object {
  return Object(value) === value;
}
