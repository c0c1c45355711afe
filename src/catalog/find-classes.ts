import { isContract, type Class, type Token } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { swallowedClassOf } from '../../decorators/plug.js';
import { isClass, lineageOf, membersOf, sourceOf } from './class-shape.js';
import type { FoundClass } from './describe-class.js';
import { diagnose, messageOf } from './diagnostic.js';
import { compareText } from './entry.js';
import { nameOf } from './token-registry.js';
import type { ImportedModule } from './module.js';
import { append } from './lists.js';

/** Takes unmarked exported classes as plugs of a contract. */
export interface Convention {
  readonly contract: Token;
  /** By default: the classes that extend the contract or have its members. */
  readonly match?: (cls: Class, file: string | undefined) => boolean;
}

export type Debug = (line: string) => void;

export interface Export {
  readonly module: ImportedModule;
  readonly name: string;
}

/** Picks the marked classes, and those that a convention takes, from the modules' exports: each one once. */
export function findClasses(
  modules: readonly ImportedModule[],
  conventions: readonly Convention[],
  debug?: Debug,
): { found: FoundClass[]; diagnostics: Diagnostic[] } {
  const exportsByClass = new Map<Class, Export[]>();
  const diagnostics: Diagnostic[] = [];
  for (const module of modules) {
    for (const [name, value] of exportsOf(module.exports)) {
      const swallowed = typeof value === 'function' && swallowedClassOf(value);
      if (swallowed && !isContract(swallowed) && [swallowed.name, 'default'].includes(name))
        diagnostics.push(uncalled(swallowed, module));
      if (!mayBePlug(value, conventions.length > 0)) continue;
      append(exportsByClass, value, { module, name });
    }
  }

  const found: FoundClass[] = [];
  const withPlugs = new Set<ImportedModule>();
  for (const [cls, exports] of exportsByClass) {
    const { module, name } = homeOf(cls, exports);
    const { file } = module;
    try {
      const adopted = conventions.filter((each) => adopts(each, cls, file)).map((each) => each.contract);
      if (adopted.length === 0 && !declarationOf(cls)) continue;
      const id = name === 'default' ? module.name : `${module.name}#${name}`;
      found.push({
        cls,
        id,
        file,
        label: file ?? module.name,
        version: module.version,
        exportName: name,
        adopted,
        cycle: module.cycle,
      });
      withPlugs.add(module);
      debug?.(
        `${file ?? module.name}: took ${nameOf(cls)}, ${declarationOf(cls) ? 'which is marked' : 'by convention'}`,
      );
    } catch (cause) {
      const problem = `A convention's match threw on ${nameOf(cls)}: ${messageOf(cause)}`;
      diagnostics.push(
        diagnose({ file }, { code: 'INVALID_OPTION', problem, cure: 'Have it return true or false.', cause }),
      );
    }
  }
  const withoutPlugs = modules.filter((each) => !withPlugs.has(each));
  const taken = new Set(withoutPlugs.length > 0 ? found.map((each) => each.cls) : []);
  for (const module of withoutPlugs) {
    debug?.(`${module.file ?? module.name}: exports no marked class of its own`);
    if (module.loneClass && !taken.has(module.loneClass)) diagnostics.push(unmarked(module.loneClass));
  }
  return { found, diagnostics };
}

function uncalled(cls: Class, { file }: ImportedModule): Diagnostic {
  const problem = `The class ${nameOf(cls)} was left out: its decorator has no parentheses.`;
  return diagnose({ file }, { code: 'INVALID_OPTION', problem, cure: 'Write @Plug() or @Service().' });
}

function unmarked(cls: Class): Diagnostic {
  const problem = `The option "modules" holds the class ${nameOf(cls)}, which is not marked and fits no convention.`;
  return diagnose(
    {},
    {
      code: 'NO_MATCH',
      severity: 'warning',
      problem,
      cure: 'Mark it, as in Plug(Contract)(TheClass), or remove it.',
    },
  );
}

/** The exports of an ES module, or of a CommonJS one in any of the shapes in which Node and compilers hand it over. */
export function exportsOf(namespace: object): Map<string, unknown> {
  const exports = new Map<string, unknown>();
  const addAll = (holder: object): void => {
    for (const name of Object.keys(holder)) {
      try {
        const value: unknown = Reflect.get(holder, name);
        if (name !== 'module.exports' && (name === 'default' || !exports.has(name))) exports.set(name, value);
      } catch {
        // A getter that throws exports nothing.
      }
    }
  };
  addAll(namespace);
  const main = exports.get('default');
  if (
    typeof main === 'object' &&
    main !== null &&
    [null, Object.prototype].includes(Object.getPrototypeOf(main))
  )
    addAll(main);
  return exports;
}

function mayBePlug(value: unknown, takesUnmarked: boolean): value is Class {
  if (typeof value !== 'function' || !value.prototype || isContract(value)) return false;
  if (declarationOf(value)) return true;
  // A class compiled to ES5 is a function, told from the others by its methods or its decorators' metadata.
  return (
    takesUnmarked &&
    (isClass(value) || membersOf(value as Class).length + Reflect.getOwnMetadataKeys(value).length > 0)
  );
}

function adopts({ contract, match }: Convention, cls: Class, file: string | undefined): boolean {
  const declared = declarationOf(cls);
  if (cls === contract || declared?.contracts?.length) return false;
  if (match) return match(cls, file);
  if (declared || typeof contract !== 'function') return false;
  const isTheContract = (base: Class): boolean =>
    base === contract || (isContract(base) && isContract(contract) && base.id === contract.id);
  if (lineageOf(cls).some(isTheContract)) return true;
  return (
    isContract(contract) &&
    contract.members.length > 0 &&
    contract.members.every((name) => name in cls.prototype)
  );
}

/** Of the exports of one class or symbol, the one in the module that declares it, not in a barrel. */
export function homeOf<E extends Export>(token: Class | symbol, exports: readonly E[]): E {
  if (exports.length === 1) return exports[0]!;
  const ownName = typeof token === 'symbol' ? token.description : token.name;
  const modules = new Set(exports.map((each) => each.module));
  const scores = new Map(
    [...modules].map((module) => [module, modules.size > 1 ? declares(module, token) : 0]),
  );
  return exports.toSorted(
    (a, b) =>
      scores.get(b.module)! - scores.get(a.module)! ||
      compareText(a.module.name, b.module.name) ||
      Number(b.name === 'default') - Number(a.name === 'default') ||
      Number(b.name === ownName) - Number(a.name === ownName) ||
      compareText(a.name, b.name),
  )[0]!;
}

/** How sure it is that the module declares the class. Compiled files no longer hold the class's exact text. */
function declares(module: ImportedModule, token: Class | symbol): number {
  const text = module.text?.() ?? '';
  const evidence =
    typeof token === 'symbol' ? Number(/\bSymbol\s*\(/.test(text)) : evidenceOfClass(text, token);
  const isIndex = /(^|\/)index$/.test(module.name);
  return evidence * 2 + Number(!isIndex) + 1 / (2 + Object.keys(module.exports).length);
}

function evidenceOfClass(text: string, cls: Class): number {
  if (text.includes(sourceOf(cls))) return 3;
  const heads = /\bclass\b\s*([\p{ID_Continue}$]*)\s*(?:[{<]|\bextends\b|\bimplements\b)/gu;
  const names = [...text.matchAll(heads)].map((match) => match[1]);
  return names.includes(cls.name) ? 2 : Math.min(names.length, 1);
}
