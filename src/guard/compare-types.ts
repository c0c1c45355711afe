import type TS from 'typescript';
import { compareMembers } from './compare-members.js';
import { distinct, here, under, unmatched, type Difference, type Judge } from './difference.js';
import { hasMembers, instanceOf, nominalKeyOf, operationOf, originOf, unwrapped } from './type-parts.js';
import { ts } from './typescript.js';

/** How often one declaration is unfolded within itself. `interface Deep<T> { next: Deep<T[]> }` has no end. */
const unfoldings = { withArguments: 2, without: 8 };

/**
 * Walks two types side by side, as the compiler has resolved them. Plugs both implement and call a contract,
 * so a type may neither widen nor narrow. Assignability is asked only at the leaves: for a whole type, it
 * overlooks `any`, optional members and the parameters of methods, and cannot name the member.
 */
export class TypeComparison implements Judge {
  readonly checker: TS.TypeChecker;
  readonly #isLibrary: (file: TS.SourceFile) => boolean;
  readonly #results = new Map<TS.Type, Map<TS.Type, Difference[]>>();
  readonly #takenAsSame: [TS.Type, TS.Type][] = [];
  readonly #open: unknown[] = [];
  readonly #partners = new Map<TS.Symbol, Set<TS.Symbol>>();

  constructor(checker: TS.TypeChecker, isLibrary: (file: TS.SourceFile) => boolean) {
    this.checker = checker;
    this.#isLibrary = isLibrary;
  }

  compare(old: TS.Type, now: TS.Type): Difference[] {
    const [before, after] = [unwrapped(old), unwrapped(now)];
    if (before === after) return [];
    if (before.isTypeParameter() && after.isTypeParameter())
      return this.#arePartners(before.symbol, after.symbol) ? [] : this.#changed(before, after);

    const results = this.#results.get(before) ?? new Map<TS.Type, Difference[]>();
    this.#results.set(before, results);
    const known = results.get(after);
    if (known) return known;

    // A recursive type is taken to be the same while it is compared. If it is not, what relied on that is void.
    results.set(after, []);
    const count = this.#takenAsSame.push([before, after]);
    const differences = this.#compareAnew(before, after);
    if (differences.length > 0)
      for (const [a, b] of this.#takenAsSame.splice(count - 1)) this.#results.get(a)!.delete(b);
    results.set(after, differences);
    return differences;
  }

  pair(before: readonly TS.Type[], after: readonly TS.Type[]): Difference[] {
    before.forEach((each, index) => this.#link(each.symbol, after[index]!.symbol));
    const boundOf = (type: TS.Type): TS.Type | undefined => {
      const node = type.symbol.declarations?.find(ts.isTypeParameterDeclaration)?.constraint;
      // `getConstraint` is the bound as the type arguments make it, and the node is the bound as written.
      const isDirect = node && !(this.checker.getTypeFromTypeNode(node).flags & ts.TypeFlags.Instantiable);
      const bound = isDirect ? type.getConstraint() : node && this.checker.getTypeFromTypeNode(node);
      return bound && !(bound.flags & ts.TypeFlags.Unknown) ? bound : undefined;
    };
    return after.flatMap((each, index) => {
      const [old, now] = [boundOf(before[index]!), boundOf(each)];
      const differences =
        old && now ? this.compare(old, now) : old || now ? here('changed its constraint') : [];
      return under(`<${each.symbol.name}>`, differences);
    });
  }

  #compareAnew(before: TS.Type, after: TS.Type): Difference[] {
    const byArguments = this.#compareInstances(before, after);
    if (byArguments?.length === 0) return [];

    if (this.#isLibraryClass(before) && this.#isLibraryClass(after)) {
      if (before.symbol !== after.symbol || !byArguments) return this.#changed(before, after);
      if (byArguments.some(({ path }) => path === '')) return this.#changed(before, after);
      return under(/^(Readonly)?Array$/.test(after.symbol.name) ? '[]' : '', byArguments);
    }

    // Other arguments may still make the same type, as when `Pick` leaves out the member that changed.
    const origin = originOf(before);
    const limit = byArguments ? unfoldings.withArguments : unfoldings.without;
    if (this.#open.filter((each) => each === origin).length >= limit) return byArguments ?? [];
    this.#open.push(origin);
    const differences = this.#compareStructure(before, after);
    this.#open.pop();
    return differences;
  }

  /** `undefined` unless both are uses of generic types with as many parameters. */
  #compareInstances(before: TS.Type, after: TS.Type): Difference[] | undefined {
    const [old, now] = [instanceOf(this.checker, before), instanceOf(this.checker, after)];
    if (!old || !now || old.given.length !== now.given.length) return undefined;
    if (old.generic !== now.generic) {
      if (this.#isLibraryClass(before) || this.#isLibraryClass(after)) return undefined;
      old.parameters.forEach((each, index) => this.#link(each.symbol, now.parameters[index]!.symbol));
      if (old.generic === before && now.generic === after) return undefined;
    }
    return [
      ...old.given.flatMap((each, index) => this.compare(each, now.given[index]!)),
      ...this.compare(old.generic, now.generic),
    ];
  }

  #compareStructure(before: TS.Type, after: TS.Type): Difference[] {
    if (before.isUnion() || after.isUnion())
      return this.#compareParts(before, after, (type) => (type.isUnion() ? type.types : [type]));

    const [old, now] = [operationOf(this.checker, before), operationOf(this.checker, after)];
    if (old || now) {
      if (!old || !now || old.operator !== now.operator) return this.#changed(before, after);
      const differences = old.operands.flatMap((each, index) => {
        const other = now.operands[index];
        return each && other ? this.compare(each, other) : each || other ? here('changed') : [];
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
      return this.#compareParts(before, after, (type) => (type as TS.IntersectionType).types);
    return this.#isSameLeaf(before, after) ? [] : this.#changed(before, after);
  }

  #compareParts(
    before: TS.Type,
    after: TS.Type,
    partsOf: (type: TS.Type) => readonly TS.Type[],
  ): Difference[] {
    const [gone, added] = unmatched(
      partsOf(before),
      partsOf(after),
      (old, now) => this.compare(old, now).length === 0,
    );
    if (gone.length === added.length && [...gone, ...added].every(hasMembers)) {
      const nearest = (old: TS.Type): Difference[] =>
        added
          .map((each) => this.compare(old, each))
          .reduce((best, each) => (each.length < best.length ? each : best));
      return distinct(gone.flatMap(nearest));
    }
    const list = (verb: string, types: TS.Type[]): string[] =>
      types.length > 0 ? [`${verb} ${types.map((each) => this.#show(each)).join(' | ')}`] : [];
    if (!before.isUnion() || !after.isUnion()) return this.#changed(before, after);
    return here([...list('can no longer be', gone), ...list('can now be', added)].join(', and '));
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

  /** Those of `infer` and of mapped types are in no list, and become partners when they first meet. */
  #arePartners(before: TS.Symbol, after: TS.Symbol): boolean {
    if (!this.#partners.has(before) && !this.#partners.has(after)) this.#link(before, after);
    return before === after || (this.#partners.get(before)?.has(after) ?? false);
  }

  #link(before: TS.Symbol, after: TS.Symbol): void {
    this.#partners.set(before, (this.#partners.get(before) ?? new Set()).add(after));
    this.#partners.set(after, (this.#partners.get(after) ?? new Set()).add(before));
  }

  #changed(before: TS.Type, after: TS.Type): Difference[] {
    const [old, now] = [this.#show(before), this.#show(after)];
    return here(old === now ? `changed within ${now}` : `changed from ${old} to ${now}`);
  }

  #show(type: TS.Type): string {
    return nominalKeyOf(type) ?? this.checker.typeToString(type, undefined, ts.TypeFormatFlags.InTypeAlias);
  }
}
