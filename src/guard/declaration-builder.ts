import type TS from 'typescript';
import { isIdentifier, symbolAt, type Meaning } from './symbols.js';
import { ts } from './typescript.js';

const { factory, SyntaxKind, SymbolFlags, NodeBuilderFlags, ModifierFlags } = ts;

/** The syntax for a type that the compiler inferred. */
export function typeNodeOf(
  checker: TS.TypeChecker,
  type: TS.Type,
  flags: TS.NodeBuilderFlags = 0,
): TS.TypeNode {
  const { NoTruncation, IgnoreErrors, MultilineObjectLiterals, WriteClassExpressionAsTypeLiteral } =
    NodeBuilderFlags;
  const always = NoTruncation | IgnoreErrors | MultilineObjectLiterals | WriteClassExpressionAsTypeLiteral;
  return checker.typeToTypeNode(type, undefined, always | flags)!;
}

/** Builds a symbol's ambient declaration under a given name, without bodies or private members. */
export class DeclarationBuilder {
  readonly #checker: TS.TypeChecker;

  constructor(checker: TS.TypeChecker) {
    this.#checker = checker;
  }

  build(symbol: TS.Symbol, meaning: Meaning, name: string): TS.Statement[] {
    const isValueOnly = meaning === 'value' && !(symbol.flags & (SymbolFlags.Class | SymbolFlags.Enum));
    if (isValueOnly) return [constant(name, this.#typeOfValue(symbol))];

    const statements = (symbol.declarations ?? []).flatMap((node): TS.Statement[] => {
      if (ts.isInterfaceDeclaration(node))
        return [
          factory.createInterfaceDeclaration(
            [],
            name,
            node.typeParameters,
            node.heritageClauses,
            node.members,
          ),
        ];
      if (ts.isTypeAliasDeclaration(node))
        return [factory.createTypeAliasDeclaration([], name, node.typeParameters, node.type)];
      if (ts.isEnumDeclaration(node)) return [this.#enum(node, name)];
      return ts.isClassLike(node) ? this.#class(node, meaning, name) : [];
    });
    if (statements.length > 0) return statements;
    // What remains is declared in JSDoc.
    const type = typeNodeOf(
      this.#checker,
      this.#checker.getDeclaredTypeOfSymbol(symbol),
      NodeBuilderFlags.InTypeAlias,
    );
    return [factory.createTypeAliasDeclaration([], name, undefined, type)];
  }

  #typeOfValue(symbol: TS.Symbol): TS.TypeNode {
    const node = symbol.valueDeclaration;
    if (node && ts.isVariableDeclaration(node) && node.type) return node.type;
    const type = this.#checker.getTypeOfSymbol(symbol);
    if (type.flags & ts.TypeFlags.UniqueESSymbol && type.symbol === symbol)
      return factory.createTypeOperatorNode(
        SyntaxKind.UniqueKeyword,
        factory.createKeywordTypeNode(SyntaxKind.SymbolKeyword),
      );
    if (!(symbol.flags & SymbolFlags.ValueModule)) return typeNodeOf(this.#checker, type);

    // The compiler would write a namespace as `typeof` itself.
    const members = type.getProperties().map((each) => {
      const key = isIdentifier(each.name) ? each.name : factory.createStringLiteral(each.name);
      return factory.createPropertySignature(
        [],
        key,
        undefined,
        typeNodeOf(this.#checker, this.#checker.getTypeOfSymbol(each)),
      );
    });
    const calls = type.getCallSignatures().map(({ declaration }) => {
      const node = declaration as TS.SignatureDeclaration;
      return factory.createCallSignature(node.typeParameters, this.#parameters(node), this.#result(node));
    });
    return factory.createTypeLiteralNode([...calls, ...members]);
  }

  #enum(node: TS.EnumDeclaration, name: string): TS.Statement {
    const members = node.members.map((each) =>
      factory.createEnumMember(each.name, literal(this.#checker.getConstantValue(each))),
    );
    return factory.createEnumDeclaration(declare(), name, members);
  }

  #class(node: TS.ClassLikeDeclaration, meaning: Meaning, name: string): TS.Statement[] {
    const { base, statements } = this.#base(node, name);
    const heritage = base && [factory.createHeritageClause(SyntaxKind.ExtendsKeyword, [base])];

    // Static members and the constructor would pull in types that users of an instance never see.
    const isVisible = (member: TS.ClassElement): boolean =>
      meaning === 'value' || !(ts.isConstructorDeclaration(member) || has(member, ModifierFlags.Static));
    const fields = node.members
      .filter(ts.isConstructorDeclaration)
      .flatMap((each) => each.parameters.filter((one) => ts.isParameterPropertyDeclaration(one, each)));
    const members = [...fields, ...node.members.filter(isVisible)].flatMap(
      (each) => this.#member(each) ?? [],
    );
    const modifiers = [...declare(), ...modifiersOf(node)];
    return [
      ...statements,
      factory.createClassDeclaration(modifiers, name, node.typeParameters, heritage, members),
    ];
  }

  /** Declares a constant for a base class that has no name, such as the result of a mixin. */
  #base(
    node: TS.ClassLikeDeclaration,
    name: string,
  ): { base?: TS.ExpressionWithTypeArguments; statements: TS.Statement[] } {
    const base = node.heritageClauses?.find(({ token }) => token === SyntaxKind.ExtendsKeyword)?.types[0];
    // The type of a mixin's result is an intersection that holds its base already.
    if (!base || this.#checker.getTypeAtLocation(base.expression).isTypeParameter())
      return { statements: [] };
    const declaration = symbolAt(this.#checker, base.expression, 'value')?.valueDeclaration;
    if (declaration && !ts.isParameter(declaration)) return { base, statements: [] };
    return {
      base: factory.createExpressionWithTypeArguments(
        factory.createIdentifier(`${name}$base`),
        base.typeArguments,
      ),
      statements: [constant(`${name}$base`, this.#typeAt(base.expression))],
    };
  }

  #member(node: TS.ClassElement | TS.ParameterDeclaration): TS.ClassElement | undefined {
    if (has(node, ModifierFlags.Private) || (node.name && ts.isPrivateIdentifier(node.name)))
      return undefined;
    const modifiers = modifiersOf(node);
    if (ts.isIndexSignatureDeclaration(node)) return node;
    if (ts.isPropertyDeclaration(node) || ts.isParameter(node)) {
      const type = node.type ?? this.#typeAt(node);
      return factory.createPropertyDeclaration(
        modifiers,
        node.name as TS.PropertyName,
        node.questionToken,
        type,
        undefined,
      );
    }
    if (ts.isGetAccessor(node))
      return factory.createGetAccessorDeclaration(modifiers, node.name, [], this.#result(node), undefined);
    if (ts.isSetAccessor(node))
      return factory.createSetAccessorDeclaration(modifiers, node.name, this.#parameters(node), undefined);

    if (!ts.isMethodDeclaration(node) && !ts.isConstructorDeclaration(node)) return undefined;
    if (this.#checker.isImplementationOfOverload(node)) return undefined;
    const parameters = this.#parameters(node);
    if (ts.isConstructorDeclaration(node))
      return factory.createConstructorDeclaration(modifiers, parameters, undefined);
    const { name, questionToken, typeParameters } = node;
    return factory.createMethodDeclaration(
      modifiers,
      undefined,
      name,
      questionToken,
      typeParameters,
      parameters,
      this.#result(node),
      undefined,
    );
  }

  #parameters({ parameters }: TS.SignatureDeclaration): TS.ParameterDeclaration[] {
    return parameters.map((each, index) =>
      factory.createParameterDeclaration(
        [],
        each.dotDotDotToken,
        ts.isIdentifier(each.name) ? each.name : `argument${index + 1}`,
        this.#checker.isOptionalParameter(each) ? factory.createToken(SyntaxKind.QuestionToken) : undefined,
        each.type ?? this.#typeAt(each),
      ),
    );
  }

  #result(node: TS.SignatureDeclaration): TS.TypeNode {
    return (
      node.type ?? typeNodeOf(this.#checker, this.#checker.getSignatureFromDeclaration(node)!.getReturnType())
    );
  }

  #typeAt(node: TS.Node): TS.TypeNode {
    return typeNodeOf(this.#checker, this.#checker.getTypeAtLocation(node));
  }
}

function constant(name: string, type: TS.TypeNode): TS.Statement {
  const list = factory.createVariableDeclarationList(
    [factory.createVariableDeclaration(name, undefined, type)],
    ts.NodeFlags.Const,
  );
  return factory.createVariableStatement(declare(), list);
}

function literal(value: string | number | undefined): TS.Expression | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'string') return factory.createStringLiteral(value);
  const size = factory.createNumericLiteral(Math.abs(value));
  return value < 0 ? factory.createPrefixMinus(size) : size;
}

function declare(): TS.Modifier[] {
  return [factory.createModifier(SyntaxKind.DeclareKeyword)];
}

function has(node: TS.Declaration, flags: TS.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node) & flags) !== 0;
}

function modifiersOf(node: TS.Declaration): TS.Modifier[] {
  const { Protected, Static, Abstract, Readonly } = ModifierFlags;
  const kept = ts.getCombinedModifierFlags(node) & (Protected | Static | Abstract | Readonly);
  return factory.createModifiersFromModifierFlags(kept) ?? [];
}
