import type TS from 'typescript';
import type { Project } from './project.js';
import { isIdentifier, symbolAt, targetOf } from './symbols.js';
import { ts } from './typescript.js';

/** How to refer to a library's type: a path of names from a module, or from the global scope. */
export interface LibraryReference {
  readonly module?: string;
  /** Empty for what a module assigns with `export =`. */
  readonly names: readonly string[];
}

/** Tells how a snapshot can refer to the types of packages and of the standard library. */
export class LibraryIndex {
  readonly #project: Project;
  readonly #checker: TS.TypeChecker;
  readonly #exported = new Map<TS.Symbol, LibraryReference>();

  constructor(project: Project) {
    this.#project = project;
    this.#checker = project.program.getTypeChecker();
    const modules = this.#importedModules();
    for (const module of [...modules.keys()].toSorted()) this.#listExports(module, modules.get(module)!);
  }

  /** `undefined` for a type to serialize: the host's own, or one that its package does not export. */
  referenceTo(symbol: TS.Symbol): LibraryReference | undefined {
    return (
      (this.#isLibrary(symbol) ? this.#globalReference(symbol) : undefined) ?? this.#exported.get(symbol)
    );
  }

  #isLibrary({ declarations = [] }: TS.Symbol): boolean {
    return declarations.some((each) => this.#project.isLibrary(each.getSourceFile()));
  }

  #globalReference(symbol: TS.Symbol): LibraryReference | undefined {
    const names = this.#checker
      .getFullyQualifiedName(symbol)
      .replace(/^global\./, '')
      .split('.');
    const { Value, Type, Namespace } = ts.SymbolFlags;
    const first = this.#checker.resolveName(names[0]!, undefined, Value | Type | Namespace, false);
    return first && (names.length > 1 || first === symbol) ? { names } : undefined;
  }

  #importedModules(): Map<string, TS.Symbol> {
    const modules = new Map<string, TS.Symbol>();
    const visit = (node: TS.Node): void => {
      if (!ts.isStringLiteral(node)) return ts.forEachChild(node, visit);
      if (!isSpecifier(node) || ts.isExternalModuleNameRelative(node.text)) return;
      const symbol = symbolAt(this.#checker, node);
      // plugwell is a library even where it is linked.
      if (symbol && (this.#isLibrary(symbol) || /^plugwell($|\/)/.test(node.text)))
        modules.set(node.text, symbol);
    };
    this.#project.ownFiles().forEach(visit);
    return modules;
  }

  /** Searches breadth first, so that each type gets its shortest reference. */
  #listExports(module: string, symbol: TS.Symbol): void {
    const assigned = symbol.exports?.get(ts.InternalSymbolName.ExportEquals);
    const queue: [TS.Symbol, string[]][] = [[assigned ? targetOf(this.#checker, assigned) : symbol, []]];
    for (const [each, names] of queue) {
      if (this.#exported.has(each)) continue;
      this.#exported.set(each, { module, names });
      if (!(each.flags & ts.SymbolFlags.Module)) continue;
      for (const inner of this.#checker.getExportsOfModule(each))
        if (isIdentifier(inner.name)) queue.push([targetOf(this.#checker, inner), [...names, inner.name]]);
    }
  }
}

function isSpecifier({ parent }: TS.StringLiteral): boolean {
  if (ts.isLiteralTypeNode(parent)) return ts.isImportTypeNode(parent.parent);
  return (
    ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent) || ts.isExternalModuleReference(parent)
  );
}
