import type TS from 'typescript';
import type { Libraries } from './libraries.js';
import { Names } from './names.js';
import { Outliner } from './outline.js';
import { placeOf } from './project.js';
import { refusal } from './refusal.js';
import { symbolAt, type Meaning } from './symbols.js';
import { ts } from './typescript.js';

const { factory, SymbolFlags } = ts;
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const noSource = ts.createSourceFile('', '', ts.ScriptTarget.Latest);

/** Writes out the types of one contract, and all that they mention, as text that needs no file of the host. */
export class Copier {
  readonly #checker: TS.TypeChecker;
  readonly #libraries: Libraries;
  readonly #call: TS.Node;
  readonly #names = new Names();
  readonly #wanted = new Map<string, { symbol: TS.Symbol; meaning: Meaning; name: string }>();

  constructor(checker: TS.TypeChecker, libraries: Libraries, call: TS.Node) {
    this.#checker = checker;
    this.#libraries = libraries;
    this.#call = call;
  }

  /** The type on one line. What it mentions is noted for `declarations`. */
  copy(type: TS.TypeNode): string {
    return this.#write(type, 'type').replaceAll(/\n */g, ' ');
  }

  /** Lines of TypeScript, with the declarations in the order of their names. */
  declarations(): string[] {
    const outliner = new Outliner(this.#checker);
    const texts = new Map<string, string[]>();
    // Writing one declaration adds those that it mentions, and a map's iterator goes on to them.
    for (const [key, { symbol, meaning, name }] of this.#wanted)
      texts.set(
        key,
        outliner.outline(symbol, meaning, name).map((each) => this.#write(each, meaning)),
      );
    for (const { symbol, meaning, name } of this.#wanted.values())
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

  /** A node that refers to something, under the name that this has in the snapshot. */
  #renamed(node: TS.Node, visit: TS.Visitor, within: Meaning): TS.Node | undefined {
    const name = (entity: TS.Node, meaning: Meaning): TS.Identifier =>
      factory.createIdentifier(this.#refer(entity, meaning));
    const type = (each?: TS.TypeNode): TS.TypeNode | undefined => ts.visitNode(each, visit, ts.isTypeNode);
    const given = (): TS.TypeNode[] | undefined =>
      (node as TS.NodeWithTypeArguments).typeArguments?.map((each) => type(each)!);

    if (ts.isTypeReferenceNode(node))
      return factory.createTypeReferenceNode(name(node.typeName, 'type'), given());
    if (ts.isTypeQueryNode(node)) return factory.createTypeQueryNode(name(node.exprName, 'value'), given());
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
        ? factory.createTypeQueryNode(name(entity, 'value'), given())
        : factory.createTypeReferenceNode(name(entity, 'type'), given());
    }
    if (!ts.isExpressionWithTypeArguments(node)) return undefined;
    const isOfClass = node.parent && ts.isClassLike(node.parent.parent);
    const isClass = (symbolAt(this.#checker, node.expression, 'value')?.flags ?? 0) & SymbolFlags.Class;
    const meaning = isOfClass ? (isClass ? within : 'value') : 'type';
    return factory.createExpressionWithTypeArguments(name(node.expression, meaning), given());
  }

  #refer(entity: TS.Node, meaning: Meaning): string {
    const [left, last] = split(entity);
    const symbol = symbolAt(this.#checker, last, meaning);
    if (left && (!symbol || symbol.flags & (SymbolFlags.ClassMember | SymbolFlags.EnumMember))) {
      const isEnum = (symbolAt(this.#checker, split(left)[1])?.flags ?? 0) & SymbolFlags.Enum;
      return `${this.#refer(left, isEnum ? 'type' : 'value')}.${print(last)}`;
    }

    if (!symbol?.declarations?.length) {
      if (entity.pos < 0 || /^(globalThis|undefined|this)$/.test(entity.getText())) return print(entity);
      throw refusal(
        `${placeOf(entity)}: the compiler cannot find ${entity.getText()}, which the contract at ${placeOf(this.#call)} mentions.`,
        'Mend the import, install the package or its types, or list them under "types" in tsconfig.json.',
      );
    }
    if (symbol.flags & SymbolFlags.TypeParameter) return this.#names.ofTypeParameter(symbol);
    if (symbol.valueDeclaration && meaning === 'value' && ts.isParameter(symbol.valueDeclaration))
      return symbol.name;
    const address = this.#libraries.addressOf(symbol);
    if (address) return this.#names.ofLibrary(address);

    const name = this.#names.ofDeclaration(symbol);
    this.#wanted.set(`${name} ${meaning}`, { symbol, meaning, name });
    return name;
  }
}

function split(entity: TS.Node): [left: TS.Node | undefined, last: TS.Node] {
  if (ts.isQualifiedName(entity)) return [entity.left, entity.right];
  return ts.isPropertyAccessExpression(entity) ? [entity.expression, entity.name] : [undefined, entity];
}

/** Frees a node from the quotes and line ends of its source, and from the order in which the compiler met types. */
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
