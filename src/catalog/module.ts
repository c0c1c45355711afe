import type { Class } from '../../decorators/contract.js';
import { probe, read } from './foreign.js';

/** A module that a source imported. */
export interface ImportedModule {
  /** What the ids of its classes start with. */
  readonly name: string;
  readonly file?: string;
  /** The version of the package that it belongs to. */
  readonly version?: string;
  readonly packageName?: string;
  readonly exports: object;
  /** The class that the host passed in place of a module. */
  readonly loneClass?: Class;
  /** Reads its text. Called only to tell a class's own file from those that re-export it. */
  readonly text?: () => string;
  /** A sentence that shows an import cycle through it, if there is one. */
  readonly cycle?: () => string | undefined;
}

/** A module that is listed and not yet imported. */
export interface ImportableModule extends Omit<ImportedModule, 'exports'> {
  import(): Promise<unknown>;
  /** Says where in the source an error from `import` arose, and how to fix it. */
  explain?(error: unknown): Explanation;
}

export interface Explanation {
  /** `line:column` in the module itself. */
  readonly position?: string;
  /** `file:line:column` in a module that it imports. */
  readonly elsewhere?: string;
  readonly cure?: string;
}

/** What tells a module from a host's others. */
export function labelOf({ file, name }: Pick<ImportableModule, 'file' | 'name'>): string {
  return file ?? name;
}

export function withoutExtension(file: string): string {
  return file.replace(/\.[cm]?[jt]sx?$/, '');
}

export function defaultIdOf(moduleName: string, exportName: string): string {
  return exportName === 'default' ? moduleName : `${moduleName}#${exportName}`;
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
