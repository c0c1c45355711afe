import type TS from 'typescript';
import type { LibraryIndex } from './library-index.js';
import { NameAllocator } from './name-allocator.js';
import { DeclarationBuilder } from './declaration-builder.js';
import { locationOf } from './project.js';
import { inputError } from './input-error.js';
import { symbolAt, type Meaning } from './symbols.js';
import { ts } from './typescript.js';

const { factory, SymbolFlags } = ts;
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const noSource = ts.createSourceFile('', '', ts.ScriptTarget.Latest);

/** Serializes a contract's types, and all that they refer to, as TypeScript that needs no file of the host. */
export class TypeSerializer {
  readonly #checker: TS.TypeChecker;
  readonly #libraries: LibraryIndex;
  readonly #call: TS.Node;
  readonly #names = new NameAllocator();
  readonly #referenced = new Map<string, { symbol: TS.Symbol; meaning: Meaning; name: string }>();

  constructor(checker: TS.TypeChecker, libraries: LibraryIndex, call: TS.Node) {
    this.#checker = checker;
    this.#libraries = libraries;
    this.#call = call;
  }

  /** Returns the type on one line, and collects what it refers to for `declarations`. */
  serialize(type: TS.TypeNode): string {
    return this.#write(type, 'type').replaceAll(/\n */g, ' ');
  }

  /** Lines of TypeScript, with the declarations in the order of their names. */
  declarations(): string[] {
    const builder = new DeclarationBuilder(this.#checker);
    const texts = new Map<string, string[]>();
    // Writing a declaration adds those that it refers to, and a map's iterator visits added entries too.
    for (const [key, { symbol, meaning, name }] of this.#referenced)
      texts.set(
        key,
        builder.build(symbol, meaning, name).map((each) => this.#write(each, meaning)),
      );
    for (const { symbol, meaning, name } of this.#referenced.values())
      if (meaning === 'value' && symbol.flags & (SymbolFlags.Class | SymbolFlags.Enum))
        texts.delete(`${name} type`);

    const sorted = [...texts.keys()].toSorted().flatMap((key) => texts.get(key)!);
    return [...this.#names.imports(), ...sorted.flatMap((text) => text.split('\n'))];
  }

  #write(root: TS.Node, meaning: Meaning): string {
    const transformer: TS.TransformerFactory<TS.Node> = (context) => {
      const visit = (node: TS.Node): TS.Node =>
        this.#renamed(node, visit, meaning) ?? normalised(node, ts.visitEachChild(node, visit, context));
      return visit;
    };
    return print(ts.transform(root, [transformer]).transformed[0]!);
  }

  /** Rewrites a reference to use the name that its target has in the snapshot. */
  #renamed(node: TS.Node, visit: TS.Visitor, within: Meaning): TS.Node | undefined {
    const name = (entity: TS.Node, meaning: Meaning): TS.Identifier =>
      factory.createIdentifier(this.#nameFor(entity, meaning));
    const type = (each?: TS.TypeNode): TS.TypeNode | undefined => ts.visitNode(each, visit, ts.isTypeNode);
    const typeArguments = (): TS.TypeNode[] | undefined =>
      (node as TS.NodeWithTypeArguments).typeArguments?.map((each) => type(each)!);

    if (ts.isTypeReferenceNode(node))
      return factory.createTypeReferenceNode(name(node.typeName, 'type'), typeArguments());
    if (ts.isTypeQueryNode(node))
      return factory.createTypeQueryNode(name(node.exprName, 'value'), typeArguments());
    if (ts.isComputedPropertyName(node) && !ts.isLiteralExpression(node.expression))
      return factory.createComputedPropertyName(name(node.expression, 'value'));
    if (ts.isTypeParameterDeclaration(node))
      return factory.createTypeParameterDeclaration(
        node.modifiers,
        name(node.name, 'type'),
        type(node.constraint),
        type(node.default),
      );
    if (ts.isImportTypeNode(node)) {
      const entity = node.qualifier ?? (node.argument as TS.LiteralTypeNode).literal;
      return node.isTypeOf
        ? factory.createTypeQueryNode(name(entity, 'value'), typeArguments())
        : factory.createTypeReferenceNode(name(entity, 'type'), typeArguments());
    }
    if (!ts.isExpressionWithTypeArguments(node)) return undefined;
    const isOfClass = node.parent && ts.isClassLike(node.parent.parent);
    const isClass = (symbolAt(this.#checker, node.expression, 'value')?.flags ?? 0) & SymbolFlags.Class;
    const meaning = isOfClass ? (isClass ? within : 'value') : 'type';
    return factory.createExpressionWithTypeArguments(name(node.expression, meaning), typeArguments());
  }

  #nameFor(entity: TS.Node, meaning: Meaning): string {
    const [left, last] = split(entity);
    const symbol = symbolAt(this.#checker, last, meaning);
    if (left && (!symbol || symbol.flags & (SymbolFlags.ClassMember | SymbolFlags.EnumMember))) {
      const isEnum = (symbolAt(this.#checker, split(left)[1])?.flags ?? 0) & SymbolFlags.Enum;
      return `${this.#nameFor(left, isEnum ? 'type' : 'value')}.${print(last)}`;
    }

    if (!symbol?.declarations?.length) {
      if (entity.pos < 0 || /^(globalThis|undefined|this)$/.test(entity.getText())) return print(entity);
      throw inputError(
        `${locationOf(entity)}: the compiler cannot find ${entity.getText()}, which the contract at ${locationOf(this.#call)} mentions.`,
        'Fix the import, install the package or its types, or list them under "types" in tsconfig.json.',
      );
    }
    if (symbol.flags & SymbolFlags.TypeParameter) return this.#names.ofTypeParameter(symbol);
    if (symbol.valueDeclaration && meaning === 'value' && ts.isParameter(symbol.valueDeclaration))
      return symbol.name;
    const reference = this.#libraries.referenceTo(symbol);
    if (reference) return this.#names.ofLibrary(reference);

    const name = this.#names.ofDeclaration(symbol);
    this.#referenced.set(`${name} ${meaning}`, { symbol, meaning, name });
    return name;
  }
}

function split(entity: TS.Node): [left: TS.Node | undefined, last: TS.Node] {
  if (ts.isQualifiedName(entity)) return [entity.left, entity.right];
  return ts.isPropertyAccessExpression(entity) ? [entity.expression, entity.name] : [undefined, entity];
}

/** Makes the text independent of the source's quotes and line breaks, and of the order of unions. */
function normalised(source: TS.Node, node: TS.Node): TS.Node {
  if (ts.isStringLiteralLike(node)) return factory.createStringLiteral(node.text, true);
  if (ts.isNumericLiteral(node)) return factory.createNumericLiteral(node.text);
  if (ts.isBigIntLiteral(node)) return factory.createBigIntLiteral(node.text);
  if (ts.isTemplateHead(node)) return factory.createTemplateHead(node.text);
  if (ts.isTemplateMiddle(node)) return factory.createTemplateMiddle(node.text);
  if (ts.isTemplateTail(node)) return factory.createTemplateTail(node.text);
  if (ts.isTupleTypeNode(node))
    return ts.setEmitFlags(factory.createTupleTypeNode([...node.elements]), ts.EmitFlags.SingleLine);
  if (ts.isUnionTypeNode(node) && source.pos < 0)
    return factory.createUnionTypeNode(node.types.toSorted((a, b) => (print(a) < print(b) ? -1 : 1)));
  return node;
}

function print(node: TS.Node): string {
  return printer.printNode(ts.EmitHint.Unspecified, node, noSource);
}
