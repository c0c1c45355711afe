import ts from 'typescript';

/** docs/api.md calls these opaque, so their members may change. */
const opaque = new Set(['Adapter', 'Provision', 'Query']);
/** The types that depend on a type argument. A frozen program checks what they come to. */
const generic = ts.TypeFlags.Instantiable;

const isBuiltIn = ({ symbol, objectFlags }) =>
  symbol ? symbol.flags & ts.SymbolFlags.Interface && !symbol.parent : objectFlags & ts.ObjectFlags.Reference;

/**
 * Lists what `current` has lost of `released`. Assignability would not do: it lets an optional member vanish
 * and a method's parameter narrow, and it refuses a new error code.
 *
 * `flow` is `'in'` for what a program passes, `'out'` for what it receives, and `'either'` where that is unknown.
 */
export function narrowings(checker, released, current, name, flow, known = new Map()) {
  if (released === current || opaque.has(released.symbol?.name) || released.flags & generic) return [];
  const key = `${released.id} ${current.id} ${flow}`;
  if (!known.has(key)) {
    // A type that mentions itself finds this empty list.
    known.set(key, []);
    known.set(key, [...new Set(differences(checker, released, current, name, flow, known))]);
  }
  return known.get(key);
}

function differences(checker, released, current, name, flow, known) {
  const compare = (was, is, place, way = flow) => narrowings(checker, was, is, place, way, known);
  const text = (type) => checker.typeToString(type);

  function ofAlternatives() {
    const [were, are] = [released, current].map((type) => (type.isUnion() ? type.types : [type]));
    if (flow === 'in' && current.flags & ts.TypeFlags.Unknown) return [];
    const lost = were.flatMap((was) => {
      const alike = are.filter((is) => is.flags === was.flags && is.symbol?.name === was.symbol?.name);
      if (are.includes(was)) return [];
      const results = (alike.length > 0 ? alike : are).map((is) => compare(was, is, name));
      if (results.some((each) => each.length === 0)) return [];
      return was.flags & ts.TypeFlags.Object && alike.length > 0 ? results[0] : [`${name} lost ${text(was)}`];
    });
    const isNew = (is) => !is.isStringLiteral() && !were.some((was) => was.flags === is.flags);
    const gained = flow === 'out' ? are.filter(isNew) : [];
    return [...lost, ...gained.map((is) => `${name} may now be ${text(is)}`)];
  }

  function ofMembers() {
    const isOptional = (member) => Boolean(member.flags & ts.SymbolFlags.Optional);
    const membersOf = (type) =>
      new Map(type.getProperties().map((each) => [checker.symbolToString(each), each]));
    const [were, are] = [membersOf(released), membersOf(current)];
    const lost = [...were].flatMap(([key, was]) => {
      if (!are.has(key)) return [`${name}.${key} is gone`];
      return compare(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(are.get(key)), `${name}.${key}`);
    });
    const required = flow === 'in' ? [...are].filter(([key, is]) => !isOptional(is) && !were.has(key)) : [];
    return [...lost, ...required.map(([key]) => `${name}.${key} is now required`)];
  }

  function ofSignature(was, is) {
    const opposite = { in: 'out', out: 'in', either: 'either' }[flow];
    const parameters = was.parameters.flatMap((each, at) => {
      const place = `${name}(${each.name})`;
      if (!is.parameters[at]) return [`${place} is gone`];
      return compare(
        checker.getTypeOfSymbol(each),
        checker.getTypeOfSymbol(is.parameters[at]),
        place,
        opposite,
      );
    });
    const needsMore = flow === 'out' && is.minArgumentCount > was.minArgumentCount;
    const result = compare(was.getReturnType(), is.getReturnType(), `${name}()`);
    return [...parameters, ...(needsMore ? [`${name} needs more arguments`] : []), ...result];
  }

  const ofSignatures = (kind) =>
    checker.getSignaturesOfType(released, kind).flatMap((was, at) => {
      const are = checker.getSignaturesOfType(current, kind);
      const found = are[at] ? ofSignature(was, are[at]) : [`${name} lost a signature`];
      const hasMoved = () => are.some((is) => is !== are[at] && ofSignature(was, is).length === 0);
      return found.length > 0 && hasMoved() ? [] : found;
    });

  const isObject = (type) => type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  if (released.isUnion() || current.isUnion()) return ofAlternatives();
  // One built-in type, such as Promise or ReadonlyArray, or tuples of one shape.
  const kindOf = ({ target }) => target?.elementFlags?.join() ?? target;
  if (released.objectFlags & ts.ObjectFlags.Reference && kindOf(released) === kindOf(current)) {
    const [were, are] = [released, current].map((type) => checker.getTypeArguments(type));
    return were.flatMap((was, at) => compare(was, are[at], name));
  }
  if (!isObject(released) || !isObject(current) || isBuiltIn(released)) {
    const fits =
      flow === 'in' ? checker.isTypeAssignableTo(released, current) : text(released) === text(current);
    return fits ? [] : [`${name} was ${text(released)}, and is ${text(current)}`];
  }
  const indexes = checker.getIndexInfosOfType(released).flatMap(({ keyType, type }) => {
    const is = checker.getIndexInfosOfType(current).find((each) => each.keyType === keyType);
    return is ? compare(type, is.type, `${name}[key]`) : [`${name} lost its index signature`];
  });
  const { Call, Construct } = ts.SignatureKind;
  return [...ofMembers(), ...indexes, ...ofSignatures(Call), ...ofSignatures(Construct)];
}
