import { declarationOf } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { lineageOf } from './class-shape.js';
import type { Definition } from './definition.js';
import { bind, describeMethods, methodsOf } from './describe-methods.js';
import { wrappedBy } from './entry.js';
import { parametersOf } from './inherited-parameters.js';
import { guarded, readClass, type ClassBuilder, type FoundClass } from './read-class.js';
import type { TokenRegistry } from './token-registry.js';

/** Reads any class and its marked methods, and constructs nothing. One that throws while it is read gives a diagnostic. */
export function describeClass(
  found: FoundClass,
  tokens: TokenRegistry,
  builder?: ClassBuilder,
): Definition | Diagnostic {
  return guarded(found, () => {
    const { cls } = found;
    let definition = readClass(found, tokens, builder, parametersOf);
    const methods = methodsOf(lineageOf(cls));
    if (!methods) return definition;

    // A wrapper of a function wraps with its method of that contract, whose marks then count as the class's.
    const wrapped = wrappedBy(definition.entry)?.key;
    const wrapping = [...methods].find(([, { contracts }]) =>
      contracts?.some((each) => tokens.refOf(each).key === wrapped),
    );
    if (wrapping) {
      const [name, marks] = wrapping;
      const own = declarationOf(cls);
      const declared = { ...marks, ...own, options: { ...marks.options, ...own?.options } };
      const { entry, factory } = readClass(found, tokens, builder, parametersOf, declared);
      definition = { entry, factory: { ...factory, expose: (instance) => bind(instance, name) } };
      methods.delete(name);
    }
    return { ...definition, methods: describeMethods(methods, cls, definition.entry, tokens) };
  });
}
