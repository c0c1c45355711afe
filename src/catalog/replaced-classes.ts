import type { Class } from '../../decorators/contract.js';
import { declarationOf, passMarksOn } from '../../decorators/declaration.js';
import { lineageOf, sourceOf } from './class-shape.js';
import type { ImportedModule } from './module.js';
import { evidenceOf } from './text-evidence.js';

/**
 * Gives a class the marks of the one that a decorator replaced by it. In the standard style the marks follow
 * by themselves. In the others, a replacement has to be told from an ordinary subclass, which inherits no mark.
 */
export function recoverMarks(
  cls: Class,
  { module, exportName }: { readonly module: ImportedModule; readonly exportName: string },
  exported: ReadonlyMap<Class, unknown>,
): void {
  const lineage = lineageOf(cls);
  if (lineage.length < 2 || !lineage.some(declarationOf) || declarationOf(cls)?.className !== undefined)
    return;

  let hasKind = false;
  const depth = lineage.findIndex((each, at) => {
    const base = lineage[at + 1];
    hasKind ||= Boolean(declarationOf(each)?.kind);
    // A class that was replaced has no name left to be exported by, and one class takes one @Plug.
    if (!base || exported.has(base) || (hasKind && declarationOf(base)?.kind)) return true;
    return !standsIn(each, lineage.slice(at + 1), exportName, module);
  });
  takeMarks(cls, depth);
}

/** Gives a class the marks of the `depth` classes that it extends, the last of which it replaces. */
export function takeMarks(cls: Class, depth: number): void {
  const replaced = lineageOf(cls).slice(1, depth + 1);
  for (const each of replaced) passMarksOn(each, cls, replaced.at(-1)!.name);
}

function standsIn(cls: Class, bases: readonly Class[], exportName: string, module: ImportedModule): boolean {
  const { name, prototype } = cls;
  const base = bases[0]!;
  if (prototype === base.prototype) return true;
  // It was given the name of the class that it replaces, unless it was declared with it.
  if (name && name === base.name) return !sourceOf(cls).startsWith(`class ${name} `);
  if (name === exportName) return false;
  if (bases.some((each) => each.name === exportName)) return true;

  // What is left is a class without a name, or a default export. Only the module's text can tell those apart.
  const declares = (each: Class): boolean => (evidenceOf(module, each) ?? Number(!name) * 2) >= 2;
  if (name) return exportName === 'default' && !declares(cls) && bases.some(declares);
  const original = bases.find((each) => each.name || declarationOf(each)) ?? base;
  return declares(original) && (declarationOf(original) !== undefined || !declares(cls));
}
