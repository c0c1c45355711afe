import type TS from 'typescript';
import type { LibraryReference } from './library-index.js';
import { isIdentifier } from './symbols.js';
import { ts } from './typescript.js';

/** Assigns unique names to one contract's declarations, which come from many files and share one scope. */
export class NameAllocator {
  readonly #assigned = new Map<TS.Symbol | string, string>();
  readonly #declared = new Set<string>();
  readonly #globals = new Set<string>();
  readonly #typeParameters = new Set<string>();
  readonly #imports = new Set<string>();

  imports(): string[] {
    return [...this.#imports].toSorted();
  }

  ofDeclaration(symbol: TS.Symbol): string {
    const written = ts.getNameOfDeclaration(symbol.declarations?.[0]);
    return this.#declare(symbol, written && ts.isIdentifier(written) ? written.text : symbol.name);
  }

  /** Type parameters may share a name with each other, but must hide no declaration. */
  ofTypeParameter(symbol: TS.Symbol): string {
    const name = this.#assigned.get(symbol) ?? numbered(symbol.name, (each) => this.#declared.has(each));
    this.#assigned.set(symbol, name);
    this.#typeParameters.add(name);
    return name;
  }

  ofLibrary({ module, names: [first, ...rest] }: LibraryReference): string {
    return [module === undefined ? this.#global(first!) : this.#import(module, first), ...rest].join('.');
  }

  #global(name: string): string {
    if (this.#declared.has(name)) return `globalThis.${name}`;
    this.#globals.add(name);
    return name;
  }

  #import(module: string, exported: string | undefined): string {
    const name = this.#declare(`${module} ${exported ?? '='}`, exported ?? 'default');
    const from = `'${module.replaceAll(/['\\]/g, '\\$&')}'`;
    const binding = name === exported ? name : `${exported} as ${name}`;
    this.#imports.add(
      exported ? `import { ${binding} } from ${from};` : `import ${name} = require(${from});`,
    );
    return name;
  }

  #declare(key: TS.Symbol | string, preferred: string): string {
    const scopes = [this.#declared, this.#globals, this.#typeParameters];
    const base = isIdentifier(preferred) ? preferred : 'Unnamed';
    const isTaken = (name: string): boolean => isKeyword(name) || scopes.some((scope) => scope.has(name));
    const name = this.#assigned.get(key) ?? numbered(base, isTaken);
    this.#assigned.set(key, name);
    this.#declared.add(name);
    return name;
  }
}

/** An export can be named by a keyword, as zod's `infer` is. */
function isKeyword(name: string): boolean {
  return ts.identifierToKeywordKind(ts.factory.createIdentifier(name)) !== undefined;
}

function numbered(base: string, isTaken: (name: string) => boolean): string {
  let name = base;
  for (let number = 2; isTaken(name); number++) name = `${base}_${number}`;
  return name;
}
