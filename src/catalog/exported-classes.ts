import { isContract, type Class } from '../../decorators/contract.js';
import { declarationOf, markedMethodsOf } from '../../decorators/declaration.js';
import { isClass, membersOf } from './class-shape.js';
import { compareText } from './entry.js';
import { probe, read } from './foreign.js';
import { append } from './lists.js';
import { defaultIdOf, exportsOf, type ImportedModule } from './module.js';
import { recoverMarks } from './replaced-classes.js';
import { evidenceOf } from './text-evidence.js';

export interface Export {
  readonly module: ImportedModule;
  readonly exportName: string;
}

/** A class, at the module that declares it. */
export interface ExportedClass extends Export {
  readonly cls: Class;
  /** The default id. */
  readonly id: string;
}

/**
 * Each class that the modules export, once. `takesUnmarked: false` saves the look at those with no mark.
 * `onOther` is told of each other exported function. An export that throws when it is looked at is no class.
 */
export function exportedClasses(
  modules: readonly ImportedModule[],
  takesUnmarked: boolean = true,
  onOther?: (value: object, where: Export) => void,
): ExportedClass[] {
  const functions = new Map<Class, Export[]>();
  for (const module of modules) {
    for (const [exportName, value] of exportsOf(module.exports))
      if (typeof value === 'function') append(functions, value as Class, { module, exportName });
  }

  const classes: ExportedClass[] = [];
  for (const [cls, exports] of functions) {
    probe(() => {
      if (isContract(cls)) return;
      // A marked class whose base throws must still be found, so that describing it reports that.
      for (const each of exports) probe(() => recoverMarks(cls, each, functions));
      if (declarationOf(cls) || markedMethodsOf(cls) || (takesUnmarked && mayBeClass(cls))) {
        const { module, exportName } = homeOf(cls, exports);
        classes.push({ cls, id: defaultIdOf(module.name, exportName), module, exportName });
      } else for (const each of exports) onOther?.(cls, each);
    });
  }
  return classes;
}

/** A class compiled to ES5 is a function, told from the others by its methods or its decorators' metadata. */
function mayBeClass(value: Class): boolean {
  if (!value.prototype) return false;
  return membersOf(value).length + Reflect.getOwnMetadataKeys(value).length > 0 || isClass(value);
}

/** Of the exports of one class or symbol, the one in the module that declares it, not in a barrel. */
export function homeOf<E extends Export>(token: Class | symbol, exports: readonly E[]): E {
  if (exports.length === 1) return exports[0]!;
  const ownName = typeof token === 'symbol' ? token.description : read(token, 'name');
  const modules = new Set(exports.map((each) => each.module));
  const scores = new Map([...modules].map((each) => [each, modules.size > 1 ? scoreOf(each, token) : 0]));
  return exports.toSorted(
    (a, b) =>
      scores.get(b.module)! - scores.get(a.module)! ||
      compareText(a.module.name, b.module.name) ||
      Number(b.exportName === 'default') - Number(a.exportName === 'default') ||
      Number(b.exportName === ownName) - Number(a.exportName === ownName) ||
      compareText(a.exportName, b.exportName),
  )[0]!;
}

function scoreOf(module: ImportedModule, token: Class | symbol): number {
  const isIndex = /(^|\/)index$/.test(module.name);
  const breadth = probe(() => Object.keys(module.exports).length) ?? 0;
  return (evidenceOf(module, token) ?? 0) * 2 + Number(!isIndex) + 1 / (2 + breadth);
}
