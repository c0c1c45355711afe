import type { ESTree } from 'meriyah';
import type { IndirectExport, LocalExport, ModuleRequest } from '../module-record.js';
import type { Edits } from './edits.js';

/** What a local name was imported from. */
export type Import = Omit<IndirectExport, 'name'>;

/** Reads a module's `import` and `export` declarations, and takes them out of its text. */
export class Declarations {
  readonly requests: ModuleRequest[] = [];
  /** By local name. */
  readonly imports: Map<string, Import> = new Map();
  readonly localExports: LocalExport[] = [];
  readonly indirectExports: IndirectExport[] = [];
  readonly starExports: number[] = [];
  /** The requests of its `import 'x'`. */
  readonly bareImports: number[] = [];
  hasModuleSyntax = false;
  /** Whether the default export is a function declaration that had no name of its own. */
  hasUnnamedFunction = false;
  readonly #source: string;
  readonly #edits: Edits;
  readonly #defaultName: string;
  readonly #requestIndexes = new Map<string, number>();

  /** `defaultName` is for the variable of a default export that has none. */
  constructor(program: ESTree.Program, source: string, edits: Edits, defaultName: string) {
    this.#source = source;
    this.#edits = edits;
    this.#defaultName = defaultName;
    for (const each of program.body) this.#read(each);

    // A name may be exported above the line that imports it.
    for (const each of this.localExports.splice(0)) {
      const from = this.imports.get(each.local);
      if (from) this.indirectExports.push({ name: each.name, ...from });
      else this.localExports.push(each);
    }
  }

  #read(node: ESTree.Node): void {
    switch (node.type) {
      case 'ImportDeclaration':
        this.#readImport(node);
        break;
      case 'ExportAllDeclaration': {
        const request = this.#request(node.source, node.attributes);
        if (node.exported)
          this.indirectExports.push({ name: nameOf(node.exported), request, imported: null });
        else this.starExports.push(request);
        this.#edits.erase(node.start!, node.end!);
        break;
      }
      case 'ExportNamedDeclaration':
        this.#readNamedExport(node);
        break;
      case 'ExportDefaultDeclaration':
        this.#readDefaultExport(node);
        break;
      default:
        return;
    }
    this.hasModuleSyntax = true;
  }

  #readImport(node: ESTree.ImportDeclaration): void {
    const request = this.#request(node.source, node.attributes);
    if (node.specifiers.length === 0) this.bareImports.push(request);
    for (const each of node.specifiers) {
      let imported: string | null = 'default';
      if (each.type === 'ImportSpecifier') imported = nameOf(each.imported);
      if (each.type === 'ImportNamespaceSpecifier') imported = null;
      if (imported === null) this.requests[request]!.asNamespace = true;
      this.imports.set(each.local.name, { request, imported });
    }
    this.#edits.erase(node.start!, node.end!);
  }

  #readNamedExport(node: ESTree.ExportNamedDeclaration): void {
    if (node.declaration) {
      for (const name of namesDeclaredBy(node.declaration)) this.localExports.push({ name, local: name });
      return this.#edits.erase(node.start!, node.declaration.start!);
    }
    const request = node.source ? this.#request(node.source, node.attributes) : undefined;
    for (const { exported, local } of node.specifiers) {
      const name = nameOf(exported);
      if (request === undefined) this.localExports.push({ name, local: nameOf(local) });
      else this.indirectExports.push({ name, request, imported: nameOf(local) });
    }
    this.#edits.erase(node.start!, node.end!);
  }

  #readDefaultExport({ declaration, start, end }: ESTree.ExportDefaultDeclaration): void {
    const isDeclaration =
      declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
    const ownName = isDeclaration ? declaration.id?.name : undefined;
    this.localExports.push({ name: 'default', local: ownName ?? this.#defaultName });
    const afterKeywords = this.#skip(start!, 'export', 'default');
    this.#edits.erase(start!, afterKeywords);
    if (ownName) return;

    if (declaration.type === 'FunctionDeclaration') {
      // It stays a declaration, so that a module in a cycle can call it before this one has run.
      this.#edits.insert(this.#skip(declaration.start!, 'async', 'function', '*'), ` ${this.#defaultName}`);
      this.hasUnnamedFunction = true;
    } else {
      // As the value of a property, a function or class with no name gets that of the property.
      this.#edits.insert(afterKeywords, ` const ${this.#defaultName}={default:`);
      this.#edits.insert(this.#source[end! - 1] === ';' ? end! - 1 : end!, '}.default;');
    }
  }

  /** The end of those of the tokens that stand at `offset`, in this order. The syntax tree has no place for keywords. */
  #skip(offset: number, ...tokens: string[]): number {
    for (const token of tokens) {
      spaceAndComments.lastIndex = offset;
      spaceAndComments.test(this.#source);
      const next = spaceAndComments.lastIndex;
      if (this.#source.startsWith(token, next)) offset = next + token.length;
    }
    return offset;
  }

  #request(source: ESTree.Literal, attributes: readonly ESTree.ImportAttribute[] = []): number {
    const specifier = String(source.value);
    const attribute = attributes.find(({ key }) => nameOf(key) === 'type');
    const type = attribute && nameOf(attribute.value);
    const key = `${type ?? ''} ${specifier}`;
    if (!this.#requestIndexes.has(key)) {
      this.#requestIndexes.set(key, this.requests.length);
      this.requests.push(type === undefined ? { specifier, names: [] } : { specifier, type, names: [] });
    }
    return this.#requestIndexes.get(key)!;
  }
}

const spaceAndComments = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;

function nameOf(node: ESTree.Identifier | ESTree.Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value);
}

export function namesDeclaredBy(node: ESTree.Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'VariableDeclarator':
      return namesDeclaredBy(node.id);
    case 'VariableDeclaration':
      return node.declarations.flatMap(namesDeclaredBy);
    case 'ObjectPattern':
      return node.properties.flatMap(namesDeclaredBy);
    case 'ArrayPattern':
      return node.elements.flatMap(namesDeclaredBy);
    case 'Property':
      return namesDeclaredBy(node.value);
    case 'AssignmentPattern':
      return namesDeclaredBy(node.left);
    case 'RestElement':
      return namesDeclaredBy(node.argument);
    default:
      return [];
  }
}
