import type TS from 'typescript';
import { distinct, here, under, unmatched, type Difference, type Judge } from './difference.js';
import { nameOf } from './type-parts.js';
import { ts } from './typescript.js';

/** How the members, signatures and index signatures of an object type have changed. */
export function compareMembers(judge: Judge, before: TS.Type, after: TS.Type): Difference[] {
  const [old, now] = [membersOf(before), membersOf(after)];
  const members = [...new Set([...old.keys(), ...now.keys()])].flatMap((name) => {
    const declaration = (now.get(name) ?? old.get(name))!.declarations?.[0];
    const step = name.startsWith('[') ? name : `.${name}`;
    return under(step, compareMember(judge, old.get(name), now.get(name)), declaration);
  });
  return distinct([
    ...members,
    ...compareOverloads(judge, before.getCallSignatures(), after.getCallSignatures()),
    ...under(
      '.new',
      compareOverloads(judge, before.getConstructSignatures(), after.getConstructSignatures()),
    ),
    ...compareIndexes(judge, before, after),
  ]);
}

function membersOf(type: TS.Type): Map<string, TS.Symbol> {
  const members = type.getProperties().filter(({ flags }) => !(flags & ts.SymbolFlags.Prototype));
  return new Map(members.map((each) => [nameOf(each), each]));
}

function compareMember(judge: Judge, before?: TS.Symbol, after?: TS.Symbol): Difference[] {
  if (!after) return here('was removed');
  if (!before) return isOptional(after) ? [] : here('is new and required');
  if (isOptional(before) !== isOptional(after))
    return here(`became ${isOptional(after) ? 'optional' : 'required'}`);
  if (gained(ts.ModifierFlags.Protected, before, after)) return here('became protected');
  if (gained(ts.ModifierFlags.Abstract, before, after) && ts.isClassElement(before.declarations![0]!))
    return here('became abstract');
  return judge.compare(judge.checker.getTypeOfSymbol(before), judge.checker.getTypeOfSymbol(after));
}

function isOptional({ flags }: TS.Symbol): boolean {
  return (flags & ts.SymbolFlags.Optional) !== 0;
}

function gained(flag: TS.ModifierFlags, before: TS.Symbol, after: TS.Symbol): boolean {
  const has = ({ declarations }: TS.Symbol): boolean | undefined =>
    declarations?.some((each) => ts.getCombinedModifierFlags(each) & flag);
  return has(after) === true && has(before) === false;
}

function compareIndexes(judge: Judge, before: TS.Type, after: TS.Type): Difference[] {
  const { checker } = judge;
  const indexesOf = (type: TS.Type): Map<string, TS.Type> =>
    new Map(checker.getIndexInfosOfType(type).map((each) => [checker.typeToString(each.keyType), each.type]));
  const [old, now] = [indexesOf(before), indexesOf(after)];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((key) => {
    const [was, is] = [old.get(key), now.get(key)];
    return under(
      `[${key}]`,
      was && is ? judge.compare(was, is) : here(is ? 'is a new index signature' : 'was removed'),
    );
  });
}

function compareOverloads(
  judge: Judge,
  before: readonly TS.Signature[],
  after: readonly TS.Signature[],
): Difference[] {
  if (before.length === 1 && after.length === 1) return compareSignature(judge, before[0]!, after[0]!);
  const [gone, added] = unmatched(
    before,
    after,
    (old, now) => compareSignature(judge, old, now).length === 0,
  );
  if (gone.length === 1 && added.length === 1) return compareSignature(judge, gone[0]!, added[0]!);
  return [
    ...gone.flatMap((each) => here(`lost the signature ${judge.checker.signatureToString(each)}`)),
    ...added.flatMap((each) => here(`has the new signature ${judge.checker.signatureToString(each)}`)),
  ];
}

/** Goes parameter by parameter, since the compiler lets those of a method vary in both directions. */
function compareSignature(judge: Judge, before: TS.Signature, after: TS.Signature): Difference[] {
  const [old, now] = [before.typeParameters ?? [], after.typeParameters ?? []];
  if (old.length !== now.length) return here(`had ${old.length} type parameters, and has ${now.length}`);
  const constraints = judge.pair(old, now);

  const longer = after.parameters.length < before.parameters.length ? before : after;
  const parameters = longer.parameters.flatMap(({ name }, index) =>
    under(`(${name})`, compareParameter(judge, before.parameters[index], after.parameters[index])),
  );
  const receiver =
    before.thisParameter || after.thisParameter
      ? compareParameter(judge, before.thisParameter, after.thisParameter)
      : [];
  return [
    ...constraints,
    ...under('(this)', receiver),
    ...parameters,
    ...under('()', compareResult(judge, before, after)),
  ];
}

function compareParameter(judge: Judge, before?: TS.Symbol, after?: TS.Symbol): Difference[] {
  if (!after) return here('was removed');
  const kind = kindOf(judge.checker, after);
  if (!before) return kind === 'required' ? here('is new and required') : [];
  if (kindOf(judge.checker, before) !== kind) return here(`became ${kind}`);
  return judge.compare(judge.checker.getTypeOfSymbol(before), judge.checker.getTypeOfSymbol(after));
}

function kindOf(checker: TS.TypeChecker, parameter: TS.Symbol): 'required' | 'optional' | 'a rest parameter' {
  const node = parameter.valueDeclaration;
  if (!node || !ts.isParameter(node)) return 'required';
  if (node.dotDotDotToken) return 'a rest parameter';
  return checker.isOptionalParameter(node) ? 'optional' : 'required';
}

function compareResult(judge: Judge, before: TS.Signature, after: TS.Signature): Difference[] {
  const [old, now] = [before, after].map((each) => judge.checker.getTypePredicateOfSignature(each));
  if (old?.kind !== now?.kind || old?.parameterIndex !== now?.parameterIndex)
    return here('changed its type predicate');
  return judge.compare(old?.type ?? before.getReturnType(), now?.type ?? after.getReturnType());
}
