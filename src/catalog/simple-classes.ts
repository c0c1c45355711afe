// Most hosts have simple classes only: marked, exported once, with no base and no marked method. This reads
// them as find-classes.ts and describe-class.ts would, so that those two are imported only when needed.
import { isContract, type Class } from '../../decorators/contract.js';
import { declarationOf, markedMethodsOf, markedNames } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { swallowedClassOf } from '../../decorators/plug.js';
import { lineageOf } from './class-shape.js';
import type { Definition } from './definition.js';
import { defaultIdOf, exportsOf, labelOf, type ImportedModule } from './module.js';
import { guarded, readClass, type ClassBuilder, type FoundClass } from './read-class.js';
import type { TokenRegistry } from './token-registry.js';

/** The marked classes, or `undefined` if any export takes a closer look. Throws what a touch of an export throws. */
export function findSimpleClasses(modules: readonly ImportedModule[]): FoundClass[] | undefined {
  const found = new Map<Class, FoundClass>();
  for (const module of modules) {
    const { name, file, version, cycle } = module;
    for (const [exportName, value] of exportsOf(module.exports)) {
      const cls = value as Class;
      if (typeof value !== 'function' || isContract(value)) continue;
      if (lineageOf(cls).length > 1 || markedMethodsOf(cls) || found.has(cls)) return undefined;
      if (declarationOf(cls)) {
        const id = defaultIdOf(name, exportName);
        found.set(cls, { cls, id, file, label: labelOf(module), version, exportName, adopted: [], cycle });
      } else if (module.loneClass || swallowedClassOf(cls) || markedNames.has(exportName)) return undefined;
    }
  }
  return [...found.values()];
}

export function describeSimpleClass(
  found: FoundClass,
  tokens: TokenRegistry,
  builder?: ClassBuilder,
): Definition | Diagnostic {
  return guarded(found, () => readClass(found, tokens, builder));
}
