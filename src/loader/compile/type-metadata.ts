import type { TsEnumDeclaration, TsType, TsTypeElement, TsTypeParameter, TsTypeReference } from '@swc/core';
import { decoratorsOf, parametersOf, walk, type ClassNode, type Node } from './syntax-tree.js';
import type { SyntaxTree } from './syntax-tree.js';

const anObject = 'object';
const aFunction = '() => void';
const anArray = 'any[]';
const literals: Readonly<Record<string, string>> = {
  StringLiteral: 'string',
  TemplateLiteral: 'string',
  NumericLiteral: 'number',
  BooleanLiteral: 'boolean',
  BigIntLiteral: 'bigint',
};

/**
 * swc records `Object` for a type that takes a look at a declaration, where tsc records `String`, `Function` or
 * a class. So each such annotation is replaced by a plain one for which swc records what tsc would.
 */
export class TypeMetadata {
  readonly #tree: SyntaxTree;
  readonly #hasStrictNulls: boolean;
  /** The file's aliases, interfaces, enums and type parameters by name. `undefined` for a name with several. */
  readonly #declared = new Map<string, Node | undefined>();
  readonly #expanding = new Set<Node>();

  constructor(tree: SyntaxTree, hasStrictNulls: boolean) {
    this.#tree = tree;
    this.#hasStrictNulls = hasStrictNulls;
    walk(tree.program, (node) => {
      if (!/^Ts(TypeAlias|Interface|Enum)Declaration$|^TsTypeParameter$|^ClassDeclaration$/.test(node.type))
        return;
      const { id, name, identifier } = node as Partial<
        Record<'id' | 'name' | 'identifier', { value: string }>
      >;
      const { value } = (id ?? name ?? identifier)!;
      this.#declared.set(value, this.#declared.has(value) ? undefined : node);
    });
  }

  /** Rewrites the annotations of a class that end up in metadata. */
  rewrite(node: ClassNode): void {
    for (const member of node.body) {
      const parameters = parametersOf(member);
      const own = member.type === 'Constructor' ? (node.decorators ?? []) : decoratorsOf(member);
      // An accessor's annotation is copied, and takes {@link plainType} then.
      if (member.type === 'AutoAccessor') continue;
      if (own.length === 0 && !parameters.some((each) => each.decorators?.length)) continue;
      const annotations = [
        member.typeAnnotation,
        member.function?.returnType,
        ...parameters.map(annotationOf),
      ];
      for (const annotation of annotations) {
        const type = annotation?.typeAnnotation;
        if (!type || type.type === 'TsKeywordType') continue;
        const plain = this.plainType(type);
        if (plain !== this.#tree.textOf(type))
          this.#tree.replace(this.#tree.startOf(type), this.#tree.endOf(type), plain);
      }
    }
  }

  plainType(type: TsType): string {
    switch (type.type) {
      case 'TsKeywordType':
        return type.kind === 'any' || type.kind === 'unknown' ? anObject : type.kind;
      case 'TsLiteralType':
        return literals[type.literal.type] ?? anObject;
      case 'TsFunctionType':
      case 'TsConstructorType':
        return aFunction;
      case 'TsArrayType':
      case 'TsTupleType':
        return anArray;
      case 'TsTypePredicate':
        return type.asserts ? 'void' : 'boolean';
      case 'TsParenthesizedType':
        return this.plainType(type.typeAnnotation);
      case 'TsTypeOperator':
        return type.op === 'readonly' ? this.plainType(type.typeAnnotation) : anObject;
      case 'TsUnionType':
      case 'TsIntersectionType':
        return this.#commonType(type.types);
      case 'TsConditionalType':
        return this.#commonType([type.trueType, type.falseType]);
      case 'TsTypeReference':
        return this.#referredType(type);
      default:
        return anObject;
    }
  }

  #commonType(types: readonly TsType[]): string {
    const dropped = this.#hasStrictNulls ? ['never'] : ['never', 'null', 'undefined'];
    const plain = new Set(
      types.map((each) => this.plainType(each)).filter((each) => !dropped.includes(each)),
    );
    return plain.size > 1 ? anObject : ([...plain][0] ?? 'void');
  }

  #referredType({ typeName }: TsTypeReference): string {
    const name = this.#tree.textOf(typeName as Node).replaceAll(/\s/g, '');
    const [first, member] = name.split('.');
    const declared = this.#declared.get(first!);
    if (declared?.type === 'TsEnumDeclaration') return typeOfEnum(declared as TsEnumDeclaration, member);
    if (!declared || member || declared.type === 'ClassDeclaration') return name;
    if (declared.type === 'TsInterfaceDeclaration')
      return isCallable((declared as Node & { body: { body: TsTypeElement[] } }).body.body)
        ? aFunction
        : name;

    const target = (declared as TsTypeParameter).constraint ?? (declared as Annotation).typeAnnotation;
    if (!target || this.#expanding.has(declared)) return anObject;
    if (target.type === 'TsTypeLiteral' && isCallable(target.members)) return aFunction;
    this.#expanding.add(declared);
    const plain = this.plainType(target);
    this.#expanding.delete(declared);
    // An alias is no value, so tsc does not reach a class through it. A value may share its name, though.
    if (plain === 'Array' || plain === anArray) return anArray;
    return [...Object.values(literals), 'symbol', 'void', aFunction].includes(plain) ? plain : name;
  }
}

interface Annotation {
  readonly typeAnnotation?: TsType;
}

/** A parameter wraps its pattern, and so does a default value. */
function annotationOf(parameter: object): Annotation | undefined {
  const { pat, param, left, typeAnnotation } = parameter as Partial<Record<string, object>>;
  const inner = pat ?? param ?? left;
  return typeAnnotation ?? (inner && annotationOf(inner));
}

function isCallable(members: readonly TsTypeElement[]): boolean {
  return members.some((each) => each.type === 'TsCallSignatureDeclaration');
}

function typeOfEnum({ members }: TsEnumDeclaration, only: string | undefined): string {
  const types = new Set(
    members
      .filter(({ id }) => only === undefined || id.value === only)
      .map(({ init }) => (init && literals[init.type] === 'string' ? 'string' : 'number')),
  );
  return types.size > 1 ? anObject : ([...types][0] ?? 'number');
}
