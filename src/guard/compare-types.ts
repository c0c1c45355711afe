import type TS from 'typescript';
import { compareMembers } from './compare-members.js';
import { distinct, difference, prefixed, unmatched, type Difference, type Comparer } from './difference.js';
import {
  hasMembers,
  instantiationOf,
  nominalKeyOf,
  operationOf,
  recursionIdentityOf,
  unwrapped,
} from './type-structure.js';
import { ts } from './typescript.js';

/** How often a recursive declaration is expanded. `interface Deep<T> { next: Deep<T[]> }` would never end. */
const maxExpansions = { withArguments: 2, without: 8 };

/**
 * Walks two types side by side, as the compiler has resolved them. Plugs both implement and call a contract,
 * so a type may neither widen nor narrow. Assignability is asked only at the leaves: for a whole type, it
 * overlooks `any`, optional members and the parameters of methods, and cannot name the member.
 */
export class TypeComparison implements Comparer {
  readonly checker: TS.TypeChecker;
  readonly #isLibrary: (file: TS.SourceFile) => boolean;
  readonly #results = new Map<TS.Type, Map<TS.Type, Difference[]>>();
  readonly #assumedEqual: [TS.Type, TS.Type][] = [];
  readonly #expanding: unknown[] = [];
  readonly #equivalents = new Map<TS.Symbol, Set<TS.Symbol>>();

  constructor(checker: TS.TypeChecker, isLibrary: (file: TS.SourceFile) => boolean) {
    this.checker = checker;
    this.#isLibrary = isLibrary;
  }

  compare(old: TS.Type, now: TS.Type): Difference[] {
    const [before, after] = [unwrapped(old), unwrapped(now)];
    if (before === after) return [];
    if (before.isTypeParameter() && after.isTypeParameter())
      return this.#areEquivalent(before.symbol, after.symbol) ? [] : this.#changed(before, after);

    const results = this.#results.get(before) ?? new Map<TS.Type, Difference[]>();
    this.#results.set(before, results);
    const known = results.get(after);
    if (known) return known;

    // A recursive type is assumed equal while it is compared. If it differs, the results that assumed so are
    // dropped.
    results.set(after, []);
    const count = this.#assumedEqual.push([before, after]);
    const differences = this.#compareUncached(before, after);
    if (differences.length > 0)
      for (const [a, b] of this.#assumedEqual.splice(count - 1)) this.#results.get(a)!.delete(b);
    results.set(after, differences);
    return differences;
  }

  pairTypeParameters(before: readonly TS.Type[], after: readonly TS.Type[]): Difference[] {
    before.forEach((each, index) => this.#makeEquivalent(each.symbol, after[index]!.symbol));
    const boundOf = (type: TS.Type): TS.Type | undefined => {
      const node = type.symbol.declarations?.find(ts.isTypeParameterDeclaration)?.constraint;
      // `getConstraint` gives the constraint with the type arguments filled in. The node gives it as written.
      const isDirect = node && !(this.checker.getTypeFromTypeNode(node).flags & ts.TypeFlags.Instantiable);
      const bound = isDirect ? type.getConstraint() : node && this.checker.getTypeFromTypeNode(node);
      return bound && !(bound.flags & ts.TypeFlags.Unknown) ? bound : undefined;
    };
    return after.flatMap((each, index) => {
      const [old, now] = [boundOf(before[index]!), boundOf(each)];
      const differences =
        old && now ? this.compare(old, now) : old || now ? difference('changed its constraint') : [];
      return prefixed(`<${each.symbol.name}>`, differences);
    });
  }

  #compareUncached(before: TS.Type, after: TS.Type): Difference[] {
    const byArguments = this.#compareInstantiations(before, after);
    if (byArguments?.length === 0) return [];

    if (this.#isLibraryClass(before) && this.#isLibraryClass(after)) {
      if (before.symbol !== after.symbol || !byArguments) return this.#changed(before, after);
      if (byArguments.some(({ path }) => path === '')) return this.#changed(before, after);
      return prefixed(/^(Readonly)?Array$/.test(after.symbol.name) ? '[]' : '', byArguments);
    }

    // Other arguments may still make the same type, as when `Pick` leaves out the member that changed.
    const identity = recursionIdentityOf(before);
    const limit = byArguments ? maxExpansions.withArguments : maxExpansions.without;
    if (this.#expanding.filter((each) => each === identity).length >= limit) return byArguments ?? [];
    this.#expanding.push(identity);
    const differences = this.#compareStructure(before, after);
    this.#expanding.pop();
    return differences;
  }

  /** `undefined` unless both types instantiate generics with the same number of parameters. */
  #compareInstantiations(before: TS.Type, after: TS.Type): Difference[] | undefined {
    const [old, now] = [instantiationOf(this.checker, before), instantiationOf(this.checker, after)];
    if (!old || !now || old.typeArguments.length !== now.typeArguments.length) return undefined;
    if (old.generic !== now.generic) {
      if (this.#isLibraryClass(before) || this.#isLibraryClass(after)) return undefined;
      old.parameters.forEach((each, index) =>
        this.#makeEquivalent(each.symbol, now.parameters[index]!.symbol),
      );
      if (old.generic === before && now.generic === after) return undefined;
    }
    return [
      ...old.typeArguments.flatMap((each, index) => this.compare(each, now.typeArguments[index]!)),
      ...this.compare(old.generic, now.generic),
    ];
  }

  #compareStructure(before: TS.Type, after: TS.Type): Difference[] {
    if (before.isUnion() || after.isUnion())
      return this.#compareConstituents(before, after, (type) => (type.isUnion() ? type.types : [type]));

    const [old, now] = [operationOf(this.checker, before), operationOf(this.checker, after)];
    if (old || now) {
      if (!old || !now || old.operator !== now.operator) return this.#changed(before, after);
      const differences = old.operands.flatMap((each, index) => {
        const other = now.operands[index];
        return each && other ? this.compare(each, other) : each || other ? difference('changed') : [];
      });
      return differences.some(({ path }) => path === '')
        ? this.#changed(before, after)
        : distinct(differences);
    }

    if (this.#isPlainObject(before) && this.#isPlainObject(after)) {
      const differences = compareMembers(this, before, after);
      const isOtherKind = this.#isLibraryClass(before) || this.#isLibraryClass(after);
      return differences.length > 0 && isOtherKind ? this.#changed(before, after) : differences;
    }
    if (before.isIntersection() && after.isIntersection())
      return this.#compareConstituents(before, after, (type) => (type as TS.IntersectionType).types);
    return this.#isSameLeaf(before, after) ? [] : this.#changed(before, after);
  }

  #compareConstituents(
    before: TS.Type,
    after: TS.Type,
    constituentsOf: (type: TS.Type) => readonly TS.Type[],
  ): Difference[] {
    const [removed, added] = unmatched(
      constituentsOf(before),
      constituentsOf(after),
      (old, now) => this.compare(old, now).length === 0,
    );
    if (removed.length === added.length && [...removed, ...added].every(hasMembers)) {
      const nearest = (old: TS.Type): Difference[] =>
        added
          .map((each) => this.compare(old, each))
          .reduce((best, each) => (each.length < best.length ? each : best));
      return distinct(removed.flatMap(nearest));
    }
    const list = (verb: string, types: TS.Type[]): string[] =>
      types.length > 0 ? [`${verb} ${types.map((each) => this.#show(each)).join(' | ')}`] : [];
    if (!before.isUnion() || !after.isUnion()) return this.#changed(before, after);
    return difference([...list('can no longer be', removed), ...list('can now be', added)].join(', and '));
  }

  #isSameLeaf(before: TS.Type, after: TS.Type): boolean {
    const [old, now] = [nominalKeyOf(before), nominalKeyOf(after)];
    if (old || now) return old === now;
    if (before.flags !== after.flags) return false;
    return this.checker.isTypeAssignableTo(before, after) && this.checker.isTypeAssignableTo(after, before);
  }

  #isPlainObject(type: TS.Type): boolean {
    return (
      hasMembers(type) &&
      !(type.isIntersection() && type.types.some((each) => operationOf(this.checker, each)))
    );
  }

  #isLibraryClass(type: TS.Type): boolean {
    const symbol = type.getSymbol();
    if (!symbol || !(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return false;
    return symbol.declarations?.some((each) => this.#isLibrary(each.getSourceFile())) ?? false;
  }

  /**
   * The type parameters of `infer` and of mapped types are in no list, so they are paired when first
   * compared.
   */
  #areEquivalent(before: TS.Symbol, after: TS.Symbol): boolean {
    if (!this.#equivalents.has(before) && !this.#equivalents.has(after)) this.#makeEquivalent(before, after);
    return before === after || (this.#equivalents.get(before)?.has(after) ?? false);
  }

  #makeEquivalent(before: TS.Symbol, after: TS.Symbol): void {
    this.#equivalents.set(before, (this.#equivalents.get(before) ?? new Set()).add(after));
    this.#equivalents.set(after, (this.#equivalents.get(after) ?? new Set()).add(before));
  }

  #changed(before: TS.Type, after: TS.Type): Difference[] {
    const [old, now] = [this.#show(before), this.#show(after)];
    return difference(old === now ? `changed within ${now}` : `changed from ${old} to ${now}`);
  }

  #show(type: TS.Type): string {
    return nominalKeyOf(type) ?? this.checker.typeToString(type, undefined, ts.TypeFormatFlags.InTypeAlias);
  }
}
