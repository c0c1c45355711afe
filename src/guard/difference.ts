import type TS from 'typescript';

/** One way in which a type is no longer what it was. */
export interface Difference {
  /** The way to it from the type compared, such as `.render(rows)[].id`. */
  readonly path: string;
  readonly problem: string;
  /** The innermost member on that way, and the rest of the way from there. */
  readonly source?: { readonly member: TS.Node; readonly path: string };
}

/** What the comparison of members and signatures needs from that of whole types. */
export interface Judge {
  readonly checker: TS.TypeChecker;
  compare(before: TS.Type, after: TS.Type): Difference[];
  /** Lets type parameters stand for each other by position, and compares their constraints. */
  pair(before: readonly TS.Type[], after: readonly TS.Type[]): Difference[];
}

export function here(problem: string): Difference[] {
  return [{ path: '', problem }];
}

export function under(step: string, differences: readonly Difference[], member?: TS.Node): Difference[] {
  return differences.map((each) => ({
    ...each,
    path: step + each.path,
    source: each.source ?? (member && { member, path: each.path }),
  }));
}

/** A changed member is told once, by the shortest of the ways that lead to it. */
export function distinct(differences: readonly Difference[]): Difference[] {
  const kept: Difference[] = [];
  for (const each of differences) {
    const twin = kept.findIndex(
      ({ source, problem }) =>
        source &&
        source.member === each.source?.member &&
        source.path === each.source.path &&
        problem === each.problem,
    );
    if (twin < 0) kept.push(each);
    else if (each.path.length < kept[twin]!.path.length) kept[twin] = each;
  }
  return kept;
}

/** The items on each side that have no like on the other. */
export function unmatched<T>(
  before: readonly T[],
  after: readonly T[],
  isLike: (before: T, after: T) => boolean,
): [gone: T[], added: T[]] {
  const gone = before.filter((old) => !after.includes(old) && !after.some((each) => isLike(old, each)));
  const added = after.filter((each) => !before.includes(each) && !before.some((old) => isLike(old, each)));
  return [gone, added];
}
