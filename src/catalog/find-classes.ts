import { isContract, type Class } from '../../decorators/contract.js';
import { declarationOf, markedMethodsOf, markedNames } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { swallowedClassOf } from '../../decorators/plug.js';
import { isClass, lineageOf } from './class-shape.js';
import { adopt, type Convention } from './conventions.js';
import type { FoundClass } from './read-class.js';
import { diagnose, type Finding } from './diagnostic.js';
import { exportedClasses, type Export, type ExportedClass } from './exported-classes.js';
import { messageOf, probe, tryCall } from './foreign.js';
import { labelOf, type ImportedModule } from './module.js';
import { nameOf } from './token-registry.js';

export type Debug = (line: string) => void;

/** Picks the marked classes, and those that a convention takes, from the modules' exports: each one once. */
export function findClasses(
  modules: readonly ImportedModule[],
  conventions: readonly Convention[],
  debug?: Debug,
): { found: FoundClass[]; diagnostics: Diagnostic[] } {
  const found: FoundClass[] = [];
  const diagnostics: Diagnostic[] = [];
  const report = ({ file }: ImportedModule, finding: Finding): unknown =>
    diagnostics.push(diagnose({ file }, finding));

  const impostors: Export[] = [];
  const classes = exportedClasses(modules, conventions.length > 0, (value, where) => {
    const swallowed = swallowedClassOf(value);
    if (swallowed && !isContract(swallowed) && [swallowed.name, 'default'].includes(where.exportName))
      report(where.module, uncalled(swallowed));
    else if (
      markedNames.has(where.exportName) &&
      nameOf(value as Class) !== where.exportName &&
      !isClass(value)
    )
      impostors.push(where);
  });

  const withPlugs = new Set<ImportedModule>();
  const passedOver: ExportedClass[] = [];
  for (const each of classes) {
    const { cls, id, module, exportName } = each;
    const { file, version, cycle } = module;
    const adoption = tryCall(() => adopt(cls, file, conventions));
    if (!adoption.ok) {
      report(module, conventionThrew(cls, adoption.error));
      continue;
    }
    const { adopted, lifetime, missed } = adoption.value;
    for (const token of missed)
      report(module, notAdopted(cls, typeof token === 'function' ? nameOf(token) : String(token)));
    if (adopted.length === 0 && !declarationOf(cls)) {
      passedOver.push(each);
      continue;
    }
    found.push({ cls, id, file, label: labelOf(module), version, exportName, adopted, lifetime, cycle });
    withPlugs.add(module);
    debug?.(
      `${labelOf(module)}: took ${nameOf(cls)}, ${declarationOf(cls) ? 'which is marked' : 'by convention'}`,
    );
  }

  let lineages: Set<Class> | undefined;
  const takenOrExtended = (): Set<Class> =>
    (lineages ??= new Set(found.flatMap(({ cls }) => probe(() => lineageOf(cls)) ?? [cls])));
  for (const { cls, module } of passedOver)
    if (probe(() => markedMethodsOf(cls)) && !takenOrExtended().has(cls))
      report(module, onlyMethodsMarked(cls));
  for (const { module, exportName } of impostors)
    if (!found.some(({ cls }) => nameOf(cls) === exportName)) report(module, replacedByFunction(exportName));

  const withoutPlugs = modules.filter((each) => !withPlugs.has(each));
  const taken = new Set(withoutPlugs.length > 0 ? found.map((each) => each.cls) : []);
  for (const module of withoutPlugs) {
    debug?.(`${labelOf(module)}: exports no marked class of its own`);
    const { loneClass } = module;
    if (loneClass && !taken.has(loneClass)) diagnostics.push(diagnose({}, unmarked(loneClass)));
  }
  return { found, diagnostics };
}

function uncalled(cls: Class): Finding {
  const problem = `The class ${nameOf(cls)} was left out: its decorator has no parentheses.`;
  return { code: 'INVALID_OPTION', problem, cure: 'Write @Plug() or @Service().' };
}

function conventionThrew(cls: Class, cause: unknown): Finding {
  const problem = `A convention threw on ${nameOf(cls)}: ${messageOf(cause)}`;
  const cure = 'Have "match" return true or false, and "token" tokens or undefined.';
  return { code: 'INVALID_OPTION', problem, cure, cause };
}

function notAdopted(cls: Class, contract: string): Finding {
  const problem = `The class ${nameOf(cls)} fits the convention for ${contract}, and is not taken by it, as its mark names other contracts.`;
  const cure = 'Name that one in the mark too, or narrow "match".';
  return { code: 'NO_MATCH', severity: 'warning', problem, cure };
}

function onlyMethodsMarked(cls: Class): Finding {
  const problem = `The marked methods of ${nameOf(cls)} were left out: their class is not marked.`;
  return { code: 'INVALID_OPTION', problem, cure: 'Mark it @Service().' };
}

function replacedByFunction(name: string): Finding {
  const problem = `The class ${name} is marked, and a function is exported in its place.`;
  const cure = "Have the decorator that replaces it keep its prototype, or write plugwell's above that one.";
  return { code: 'NOT_EXPORTED', severity: 'warning', problem, cure };
}

function unmarked(cls: Class): Finding {
  const problem = `The option "modules" holds the class ${nameOf(cls)}, which is not marked and fits no convention.`;
  const cure = 'Mark it, as in Plug(Contract)(TheClass), or remove it.';
  return { code: 'NO_MATCH', severity: 'warning', problem, cure };
}
