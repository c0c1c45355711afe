import type { Class } from '../../decorators/contract.js';
import { declarationOf, markedMethodsOf, type Declaration } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { lineageOf } from '../catalog/class-shape.js';
import type { InstanceFactory } from '../catalog/definition.js';
import type { Entry } from '../catalog/entry.js';
import { diagnose, quote } from '../catalog/diagnostic.js';
import { exportsOf, type ImportedModule } from '../catalog/module.js';
import type { Inspection } from './inspection.js';
import { localMarkedClasses } from './source/marked-classes.js';

function marksOf({ method }: Entry, factory: InstanceFactory | undefined): Declaration | undefined {
  if (method === undefined) return factory?.type && declarationOf(factory.type);
  const classes = factory ? lineageOf(factory.asks[0] as Class) : [];
  return classes.map((each) => markedMethodsOf(each)?.get(method)).find(Boolean);
}

/** A class that a convention takes may not know of plugwell, so only marked plugs count. */
export function notDescribed({ nodes, loaded }: Inspection): Diagnostic[] {
  return nodes.flatMap(({ entry, cause }) => {
    const declared = marksOf(entry, loaded.factoryOf(entry));
    if (!declared || entry.kind !== 'plug' || cause?.severity === 'info') return [];
    const lacks = [
      ...(declared.displayName?.trim() ? [] : [{ what: 'display name', mark: '@PlugDisplayName' }]),
      ...(declared.description?.trim() ? [] : [{ what: 'description', mark: '@PlugDescription' }]),
    ];
    if (lacks.length === 0) return [];
    return diagnose(entry, {
      code: 'NOT_DESCRIBED',
      severity: 'warning',
      problem: `${quote(entry.displayName)} has no ${lacks.map((each) => each.what).join(' and no ')}.`,
      cure: `Add ${lacks.map((each) => each.mark).join(' and ')}.`,
    });
  });
}

/** A decorator registers nothing, so only the source text shows a marked class that is not exported. */
export function notExported(
  { loaded }: Inspection,
  includes: (file: string) => boolean = () => true,
): Diagnostic[] {
  const passed = [...loaded.classes.values()].filter(({ found }) => found.file === undefined);
  const passedNames = passed.map(({ found }) => found.cls.name);
  return [...loaded.imports.values()].flatMap((module) =>
    'exports' in module && module.file !== undefined && includes(module.file)
      ? unexportedIn(module, module.file, passedNames)
      : [],
  );
}

/** `passedNames` are those of the classes that reach the host through `modules`, and so need no export. */
function unexportedIn(module: ImportedModule, file: string, passedNames: readonly string[]): Diagnostic[] {
  const exportedNames = [...exportsOf(module.exports).values()].flatMap((each) =>
    typeof each === 'function' && each.prototype ? each.name : [],
  );
  const mayExportAny = exportedNames.length + passedNames.length > 0;
  return localMarkedClasses(file, module.text?.() ?? '')
    .filter(
      ({ name, mayBeExported }) =>
        !(mayBeExported && mayExportAny) && !(name && exportedNames.includes(name)),
    )
    .map(({ name, line }) =>
      diagnose(
        { file, position: String(line) },
        {
          code: 'NOT_EXPORTED',
          severity: 'warning',
          problem: `${name ? `The class ${name}` : 'A class'} is marked and not exported, so no host finds it.`,
          cure: 'Export it, or remove its decorators.',
        },
      ),
    );
}
