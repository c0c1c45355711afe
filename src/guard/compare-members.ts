import type TS from 'typescript';
import { distinct, difference, prefixed, unmatched, type Difference, type Comparer } from './difference.js';
import { nameOf } from './type-structure.js';
import { ts } from './typescript.js';

/** How the members, signatures and index signatures of an object type have changed. */
export function compareMembers(comparer: Comparer, before: TS.Type, after: TS.Type): Difference[] {
  const [old, now] = [membersOf(before), membersOf(after)];
  const members = [...new Set([...old.keys(), ...now.keys()])].flatMap((name) => {
    const declaration = (now.get(name) ?? old.get(name))!.declarations?.[0];
    const step = name.startsWith('[') ? name : `.${name}`;
    return prefixed(step, compareMember(comparer, old.get(name), now.get(name)), declaration);
  });
  return distinct([
    ...members,
    ...compareOverloads(comparer, before.getCallSignatures(), after.getCallSignatures()),
    ...prefixed(
      '.new',
      compareOverloads(comparer, before.getConstructSignatures(), after.getConstructSignatures()),
    ),
    ...compareIndexes(comparer, before, after),
  ]);
}

function membersOf(type: TS.Type): Map<string, TS.Symbol> {
  const members = type.getProperties().filter(({ flags }) => !(flags & ts.SymbolFlags.Prototype));
  return new Map(members.map((each) => [nameOf(each), each]));
}

function compareMember(comparer: Comparer, before?: TS.Symbol, after?: TS.Symbol): Difference[] {
  if (!after) return difference('was removed');
  if (!before) return isOptional(after) ? [] : difference('is new and required');
  if (isOptional(before) !== isOptional(after))
    return difference(`became ${isOptional(after) ? 'optional' : 'required'}`);
  if (gained(ts.ModifierFlags.Protected, before, after)) return difference('became protected');
  if (gained(ts.ModifierFlags.Abstract, before, after) && ts.isClassElement(before.declarations![0]!))
    return difference('became abstract');
  return comparer.compare(comparer.checker.getTypeOfSymbol(before), comparer.checker.getTypeOfSymbol(after));
}

function isOptional({ flags }: TS.Symbol): boolean {
  return (flags & ts.SymbolFlags.Optional) !== 0;
}

function gained(flag: TS.ModifierFlags, before: TS.Symbol, after: TS.Symbol): boolean {
  const has = ({ declarations }: TS.Symbol): boolean | undefined =>
    declarations?.some((each) => ts.getCombinedModifierFlags(each) & flag);
  return has(after) === true && has(before) === false;
}

function compareIndexes(comparer: Comparer, before: TS.Type, after: TS.Type): Difference[] {
  const { checker } = comparer;
  const indexesOf = (type: TS.Type): Map<string, TS.Type> =>
    new Map(checker.getIndexInfosOfType(type).map((each) => [checker.typeToString(each.keyType), each.type]));
  const [old, now] = [indexesOf(before), indexesOf(after)];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((key) => {
    const [was, is] = [old.get(key), now.get(key)];
    return prefixed(
      `[${key}]`,
      was && is ? comparer.compare(was, is) : difference(is ? 'is a new index signature' : 'was removed'),
    );
  });
}

function compareOverloads(
  comparer: Comparer,
  before: readonly TS.Signature[],
  after: readonly TS.Signature[],
): Difference[] {
  if (before.length === 1 && after.length === 1) return compareSignature(comparer, before[0]!, after[0]!);
  const [removed, added] = unmatched(
    before,
    after,
    (old, now) => compareSignature(comparer, old, now).length === 0,
  );
  if (removed.length === 1 && added.length === 1) return compareSignature(comparer, removed[0]!, added[0]!);
  return [
    ...removed.flatMap((each) =>
      difference(`lost the signature ${comparer.checker.signatureToString(each)}`),
    ),
    ...added.flatMap((each) =>
      difference(`has the new signature ${comparer.checker.signatureToString(each)}`),
    ),
  ];
}

/** Compares each parameter itself, because the compiler treats a method's parameters as bivariant. */
function compareSignature(comparer: Comparer, before: TS.Signature, after: TS.Signature): Difference[] {
  const [old, now] = [before.typeParameters ?? [], after.typeParameters ?? []];
  if (old.length !== now.length)
    return difference(`had ${old.length} type parameters, and has ${now.length}`);
  const constraints = comparer.pairTypeParameters(old, now);

  const longer = after.parameters.length < before.parameters.length ? before : after;
  const parameters = longer.parameters.flatMap(({ name }, index) =>
    prefixed(`(${name})`, compareParameter(comparer, before.parameters[index], after.parameters[index])),
  );
  const receiver =
    before.thisParameter || after.thisParameter
      ? compareParameter(comparer, before.thisParameter, after.thisParameter)
      : [];
  return [
    ...constraints,
    ...prefixed('(this)', receiver),
    ...parameters,
    ...prefixed('()', compareResult(comparer, before, after)),
  ];
}

function compareParameter(comparer: Comparer, before?: TS.Symbol, after?: TS.Symbol): Difference[] {
  if (!after) return difference('was removed');
  const kind = kindOf(comparer.checker, after);
  if (!before) return kind === 'required' ? difference('is new and required') : [];
  if (kindOf(comparer.checker, before) !== kind) return difference(`became ${kind}`);
  return comparer.compare(comparer.checker.getTypeOfSymbol(before), comparer.checker.getTypeOfSymbol(after));
}

function kindOf(checker: TS.TypeChecker, parameter: TS.Symbol): 'required' | 'optional' | 'a rest parameter' {
  const node = parameter.valueDeclaration;
  if (!node || !ts.isParameter(node)) return 'required';
  if (node.dotDotDotToken) return 'a rest parameter';
  return checker.isOptionalParameter(node) ? 'optional' : 'required';
}

function compareResult(comparer: Comparer, before: TS.Signature, after: TS.Signature): Difference[] {
  const [old, now] = [before, after].map((each) => comparer.checker.getTypePredicateOfSignature(each));
  if (old?.kind !== now?.kind || old?.parameterIndex !== now?.parameterIndex)
    return difference('changed its type predicate');
  return comparer.compare(old?.type ?? before.getReturnType(), now?.type ?? after.getReturnType());
}
