import { isContract, type Class } from '../../decorators/contract.js';
import { declarationOf, markedMethodsOf } from '../../decorators/declaration.js';
import { isClass, membersOf } from './class-shape.js';
import { compareText } from './entry.js';
import { probe, read } from './foreign.js';
import { append } from './lists.js';
import type { ImportedModule } from './module.js';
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
      for (const each of exports) recoverMarks(cls, each, functions);
      if (declarationOf(cls) || markedMethodsOf(cls) || (takesUnmarked && mayBeClass(cls))) {
        const { module, exportName } = homeOf(cls, exports);
        classes.push({ cls, id: defaultIdOf(module.name, exportName), module, exportName });
      } else for (const each of exports) onOther?.(cls, each);
    });
  }
  return classes;
}

export function defaultIdOf(moduleName: string, exportName: string): string {
  return exportName === 'default' ? moduleName : `${moduleName}#${exportName}`;
}

/** A class compiled to ES5 is a function, told from the others by its methods or its decorators' metadata. */
function mayBeClass(value: Class): boolean {
  return value.prototype && membersOf(value).length + Reflect.getOwnMetadataKeys(value).length > 0
    ? true
    : isClass(value);
}

/** The exports of an ES module, or of a CommonJS one in any of the shapes in which Node and compilers hand it over. */
export function exportsOf(namespace: object): Map<string, unknown> {
  const exports = new Map<string, unknown>();
  const addAll = (holder: object): void => {
    for (const name of probe(() => Object.keys(holder)) ?? []) {
      const value = read(holder, name);
      if (value !== undefined && name !== 'module.exports' && (name === 'default' || !exports.has(name)))
        exports.set(name, value);
    }
  };
  addAll(namespace);
  const main = exports.get('default');
  const isPlain = (): boolean => [null, Object.prototype].includes(Object.getPrototypeOf(main));
  if (typeof main === 'object' && probe(isPlain)) addAll(main!);
  return exports;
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
