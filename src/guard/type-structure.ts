import type TS from 'typescript';
import { ts } from './typescript.js';

const { TypeFlags, ObjectFlags } = ts;

/** A generic interface, class or alias with its type arguments. */
export interface Instantiation {
  readonly generic: TS.Type;
  readonly parameters: readonly TS.Type[];
  readonly typeArguments: readonly TS.Type[];
}

/** A type made by an operator, such as `keyof T` or a tuple. Two are equal if operator and operands are. */
export interface Operation {
  readonly operator: string;
  readonly operands: readonly (TS.Type | undefined)[];
}

/** Internal fields, which the compiler fills in only when it prints the type. */
interface MappedType extends TS.ObjectType {
  readonly constraintType?: TS.Type;
  readonly nameType?: TS.Type;
  readonly templateType?: TS.Type;
}

export function instantiationOf(checker: TS.TypeChecker, type: TS.Type): Instantiation | undefined {
  if (isReference(type) && !isTuple(type) && type.target.typeParameters) {
    const parameters = type.target.typeParameters;
    return {
      generic: type.target,
      parameters,
      typeArguments: checker.getTypeArguments(type).slice(0, parameters.length),
    };
  }
  if (!type.aliasSymbol || !type.aliasTypeArguments) return undefined;
  const declared = type.aliasSymbol.declarations?.find(ts.isTypeAliasDeclaration)?.typeParameters ?? [];
  return {
    generic: checker.getDeclaredTypeOfSymbol(type.aliasSymbol),
    parameters: [...declared].map((each) => checker.getTypeAtLocation(each)),
    typeArguments: type.aliasTypeArguments,
  };
}

export function operationOf(checker: TS.TypeChecker, type: TS.Type): Operation | undefined {
  if (isTuple(type)) {
    const { readonly, elementFlags } = type.target;
    const operands = checker.getTypeArguments(type).slice(0, elementFlags.length);
    return { operator: `tuple ${readonly} ${elementFlags.join()}`, operands };
  }
  if (type.isIndexType()) return { operator: 'keyof', operands: [type.type] };
  if (is<TS.IndexedAccessType>(type, TypeFlags.IndexedAccess))
    return { operator: '[]', operands: [type.objectType, type.indexType] };
  if (is<TS.TemplateLiteralType>(type, TypeFlags.TemplateLiteral))
    return { operator: JSON.stringify(type.texts), operands: type.types };
  if (is<TS.StringMappingType>(type, TypeFlags.StringMapping))
    return { operator: type.symbol.name, operands: [type.type] };

  const print = (): TS.TypeNode | undefined =>
    checker.typeToTypeNode(
      type,
      undefined,
      ts.NodeBuilderFlags.InTypeAlias | ts.NodeBuilderFlags.IgnoreErrors,
    );
  if (is<TS.ConditionalType>(type, TypeFlags.Conditional)) {
    print();
    const operands = [type.checkType, type.extendsType, type.resolvedTrueType, type.resolvedFalseType];
    return { operator: `extends ${type.root.isDistributive}`, operands };
  }
  const node = hasObjectFlag(type, ObjectFlags.Mapped) ? print() : undefined;
  if (!node || !ts.isMappedTypeNode(node)) return undefined;
  const { constraintType, nameType, templateType } = type as MappedType;
  return { operator: `in ${node.questionToken?.kind}`, operands: [constraintType, nameType, templateType] };
}

/** Removes the substitution type that the compiler adds in `NoInfer` and in a conditional type's branch. */
export function unwrapped(type: TS.Type): TS.Type {
  return is<TS.SubstitutionType>(type, TypeFlags.Substitution) ? unwrapped(type.baseType) : type;
}

/** Two copies of an enum or a unique symbol are never assignable, so they are compared by name and value. */
export function nominalKeyOf(type: TS.Type): string | undefined {
  if (type.flags & TypeFlags.UniqueESSymbol) return `typeof ${type.symbol.name}`;
  if (!(type.flags & TypeFlags.EnumLike) || type.isUnion()) return undefined;
  const [only] = type.symbol.exports?.values() ?? [];
  return `${(only ?? type.symbol).name} = ${JSON.stringify((type as TS.LiteralType).value)}`;
}

/** A member's name, the same in both copies even if its key is a symbol. */
export function nameOf({ escapedName, name }: TS.Symbol): string {
  const [, symbol] = /^__@(.*)@\d+$/.exec(String(escapedName)) ?? [];
  return symbol === undefined ? name : `[${symbol}]`;
}

/** The same value for all the types that one recursive declaration expands to. */
export function recursionIdentityOf(type: TS.Type): unknown {
  if (is<TS.ConditionalType>(type, TypeFlags.Conditional)) return type.root;
  return type.aliasSymbol ?? type.getSymbol() ?? (type as TS.TypeReference).node ?? type;
}

export function hasMembers(type: TS.Type): boolean {
  return type.isIntersection() ? type.types.every(hasMembers) : (type.flags & TypeFlags.Object) !== 0;
}

function is<T extends TS.Type>(type: TS.Type, flag: TS.TypeFlags): type is T {
  return (type.flags & flag) !== 0;
}

function hasObjectFlag(type: TS.Type, flag: TS.ObjectFlags): boolean {
  return is<TS.ObjectType>(type, TypeFlags.Object) && (type.objectFlags & flag) !== 0;
}

function isReference(type: TS.Type): type is TS.TypeReference {
  return hasObjectFlag(type, ObjectFlags.Reference);
}

function isTuple(type: TS.Type): type is TS.TupleTypeReference {
  return isReference(type) && hasObjectFlag(type.target, ObjectFlags.Tuple);
}
