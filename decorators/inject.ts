import { addInjection } from './declaration.js';
import type { Dependency, Injected } from './dependency.js';
import { PlugError } from './plug-error.js';

type FieldContext<Value> =
  | ClassFieldDecoratorContext<unknown, Value>
  | ClassAccessorDecoratorContext<unknown, Value>;

interface InjectDecorator<T> {
  /** The standard style, on a field. */
  <Value>(
    target: unknown,
    context: FieldContext<Value> & ([T] extends [Value] ? unknown : { 'the field cannot hold': T }),
  ): void;
  /** The legacy style and the plain call: on a field, or on a constructor parameter. */
  (target: object, field: string | symbol | undefined, parameter?: number): void;
}

/**
 * Injects a field (both decorator styles) or a constructor parameter (legacy style). Fields are set after
 * the constructor has run and before `onStart`.
 */
export function Inject<D extends Dependency>(dependency: D): InjectDecorator<Injected<D>> {
  return (target: unknown, site?: string | symbol | FieldContext<unknown>, parameter?: unknown): void => {
    if (typeof site === 'object') {
      if (site.static || !site.access?.set) throw misplaced(site.name);
      addInjection(site.metadata, { site: site.name ?? '', dependency, set: site.access.set });
    } else if (site === undefined) {
      if (typeof parameter !== 'number') throw misplaced('a class');
      addInjection(target as object, { site: parameter, dependency });
    } else {
      if (typeof target === 'function' || typeof parameter === 'number') throw misplaced(site);
      const set = (instance: unknown, value: unknown): void => {
        (instance as Record<PropertyKey, unknown>)[site] = value;
      };
      addInjection((target as object).constructor, { site, dependency, set });
    }
  };
}

function misplaced(name: string | symbol): PlugError {
  const cure = 'Put it on an instance field or a constructor parameter.';
  return new PlugError('INVALID_OPTION', `@Inject cannot be used on ${String(name)}. ${cure}`);
}
