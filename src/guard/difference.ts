import type TS from 'typescript';

/** One difference between the old and the new version of a type. */
export interface Difference {
  /** The path from the compared type, such as `.render(rows)[].id`. */
  readonly path: string;
  readonly problem: string;
  /** The innermost member on that path, and the rest of the path after it. */
  readonly source?: { readonly member: TS.Node; readonly path: string };
}

/** What the comparison of members and signatures needs from that of whole types. */
export interface Comparer {
  readonly checker: TS.TypeChecker;
  compare(before: TS.Type, after: TS.Type): Difference[];
  /** Treats type parameters at the same position as equal, and compares their constraints. */
  pairTypeParameters(before: readonly TS.Type[], after: readonly TS.Type[]): Difference[];
}

export function difference(problem: string): Difference[] {
  return [{ path: '', problem }];
}

export function prefixed(step: string, differences: readonly Difference[], member?: TS.Node): Difference[] {
  return differences.map((each) => ({
    ...each,
    path: step + each.path,
    source: each.source ?? (member && { member, path: each.path }),
  }));
}

/** Reports a changed member once, under the shortest path that leads to it. */
export function distinct(differences: readonly Difference[]): Difference[] {
  const kept: Difference[] = [];
  for (const each of differences) {
    const duplicate = kept.findIndex(
      ({ source, problem }) =>
        source &&
        source.member === each.source?.member &&
        source.path === each.source.path &&
        problem === each.problem,
    );
    if (duplicate < 0) kept.push(each);
    else if (each.path.length < kept[duplicate]!.path.length) kept[duplicate] = each;
  }
  return kept;
}

/** The items on each side that match none on the other. */
export function unmatched<T>(
  before: readonly T[],
  after: readonly T[],
  matches: (before: T, after: T) => boolean,
): [removed: T[], added: T[]] {
  const removed = before.filter((old) => !after.includes(old) && !after.some((each) => matches(old, each)));
  const added = after.filter((each) => !before.includes(each) && !before.some((old) => matches(old, each)));
  return [removed, added];
}
