import type { Class } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { lineageOf } from '../catalog/class-shape.js';
import { probe } from '../catalog/foreign.js';
import { additions } from '../catalog/lists.js';
import { exportsOf, type ImportedModule } from '../catalog/module.js';
import type { LoadedCatalog } from './loaded-catalog.js';

const exportedFunctions = new WeakMap<ImportedModule, readonly Class[]>();

/**
 * The modules that a change adds, if it does nothing else and they can be searched by themselves. They cannot when
 * they export or extend what an earlier one exports, or when a class has a fault, which they might cure.
 * `faults` are those of the files.
 */
export function addedModules(
  earlier: LoadedCatalog,
  outcomes: readonly (ImportedModule | Diagnostic)[],
  faults: readonly Diagnostic[],
): ImportedModule[] | undefined {
  const before = [...earlier.imports.values()];
  const added = additions(before, outcomes)?.filter((each) => 'exports' in each);
  const known = new Set(faults);
  if (!added || !earlier.diagnostics.every((each) => known.has(each))) return undefined;

  const touched = new Set(
    added.flatMap(functionsOf).flatMap((each) => probe(() => lineageOf(each)) ?? [each]),
  );
  // Importing a module may have marked a class that an earlier one exports.
  const needsAnotherLook = (value: Class): boolean =>
    touched.has(value) || (!earlier.classes.has(value) && probe(() => declarationOf(value)) !== undefined);
  return before.some((each) => 'exports' in each && functionsOf(each).some(needsAnotherLook))
    ? undefined
    : added;
}

function functionsOf(module: ImportedModule): readonly Class[] {
  let functions = exportedFunctions.get(module);
  if (!functions) {
    functions = [...exportsOf(module.exports).values()].filter(
      (each): each is Class => typeof each === 'function',
    );
    exportedFunctions.set(module, functions);
  }
  return functions;
}
