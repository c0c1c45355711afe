import { keysOf, wrappedBy, type Catalog, type Entry } from '../catalog/entry.js';
import { additions } from '../catalog/lists.js';
import { withLookups } from './lookups.js';
import { makePlan } from './make-plan.js';
import { arrange } from './ordering.js';
import type { Plan, PlanOptions, Step } from './plan.js';

/**
 * The plan for a catalog that only adds entries to that of `plan`. It plans just those and what they need, and
 * puts their steps after the earlier ones. It is `undefined` wherever that might differ from planning all again.
 */
export function extendPlan(plan: Plan, catalog: Catalog, options: PlanOptions): Plan | undefined {
  const added = additions(plan.catalog.entries, catalog.entries);
  const isSame = options.disabled === plan.options.disabled && options.external.size === 0;
  if (!added || !isSame || plan.options.external.size > 0 || affectsEarlier(added, plan)) return undefined;

  const entries = withCandidates(added, plan);
  if (entries.some((each) => plan.rejections.has(each))) return undefined;
  const part = makePlan({ entries, diagnostics: [] }, options);
  if (part.rejections.size > 0) return undefined;
  return withLookups({
    ...plan,
    catalog,
    options,
    entries: plan.entries.concat(added),
    steps: plan.steps.concat(graft(part.steps, plan.steps)),
  });
}

/** Whether an earlier entry or an option names anything of an added entry, or one of those puts itself `before` another. */
function affectsEarlier(added: readonly Entry[], { entries, rejections, options }: Plan): boolean {
  const names = new Set(added.flatMap(namesOf));
  const isAdded = (name: string | undefined): boolean => name !== undefined && names.has(name);
  const mentionsAdded = ({ id, needs, requires, before, after }: Entry): boolean =>
    isAdded(id) ||
    needs.some(
      (need) =>
        'token' in need &&
        need.kind !== 'wrapped' &&
        (keysOf(need.token).some(isAdded) ||
          isAdded(need.token.name) ||
          isAdded(need.token.members?.[0]) ||
          isAdded(need.id)),
    ) ||
    Boolean(
      before?.some(isAdded) || after?.some(isAdded) || (requires && Object.keys(requires).some(isAdded)),
    );
  return (
    added.some((each) => each.before?.length) ||
    // Whether a class is replaced depends on who needs it, and a disabled one makes way for a subclass.
    [...rejections].some(([{ key }, { code }]) => code === 'REPLACED' || isAdded(key)) ||
    [...options.disabled, ...(options.prefer ?? [])].some(isAdded) ||
    entries.some(mentionsAdded)
  );
}

/** All by which another entry could ask for this one, or a message could mention it. */
function namesOf(entry: Entry): string[] {
  const { id, key, className, displayName, bases, contracts, members } = entry;
  const wrapped = wrappedBy(entry);
  const tokens = wrapped ? [...contracts, wrapped] : contracts;
  const tokenNames = tokens.flatMap((each) => [each.name, ...keysOf(each)]);
  return [
    id,
    key,
    className ?? displayName,
    ...bases,
    ...tokenNames,
    ...(contracts.length > 0 ? [] : members),
  ];
}

/** The added entries, the provisions, which may replace them, and all that could answer any of those at any depth. */
function withCandidates(added: readonly Entry[], plan: Plan): Entry[] {
  const found = new Set([...added, ...plan.entries.filter((each) => each.kind === 'provided')]);
  const asked = new Set<string>();
  let byId: Map<string, Entry> | undefined;
  for (const { needs, requires = {}, after = [] } of found) {
    for (const need of needs) {
      if (!('token' in need) || need.kind === 'wrapped') continue;
      const { key, formerly, members } = need.token;
      const question = JSON.stringify([key, formerly, members]);
      if (!asked.has(question)) for (const each of plan.candidatesFor(need.token)) found.add(each);
      asked.add(question);
    }
    for (const id of [...Object.keys(requires), ...after]) {
      const other = (byId ??= new Map(plan.steps.map(({ entry }) => [entry.id, entry]))).get(id);
      if (other) found.add(other);
    }
  }
  return [...found];
}

/** Copies of the steps of `part` that are new, which follow the `earlier` steps and lead to those. */
function graft(part: readonly Step[], earlier: readonly Step[]): Step[] {
  const inPart = new Set(part.map((each) => each.entry));
  const byEntry = new Map(earlier.filter(({ entry }) => inPart.has(entry)).map((step) => [step.entry, step]));
  const grafted = part
    .filter(({ entry }) => !byEntry.has(entry))
    .map((step, at) => ({ ...step, rank: earlier.length + at }));
  for (const step of grafted) byEntry.set(step.entry, step);

  const moved = memoize((steps) => steps.map(({ entry }) => byEntry.get(entry)!));
  for (const step of grafted) {
    step.requires = moved(step.requires);
    step.follows = moved(step.follows);
    step.wires = step.wires.map((wire) => ({
      ...wire,
      steps: moved(wire.steps),
      standby: moved(wire.standby),
      wrappers: moved(wire.wrappers),
    }));
  }
  // An entry outside the part may stand between two members of a list, through its `before`.
  const arranged = memoize(arrange);
  for (const step of grafted)
    step.wires = step.wires.map((wire) => ({
      ...wire,
      steps: arranged(wire.steps),
      wrappers: arranged(wire.wrappers),
    }));
  return grafted;
}

type Convert = (steps: readonly Step[]) => readonly Step[];

/** So that those who shared a collection still do. */
function memoize(convert: Convert): Convert {
  const results = new Map<readonly Step[], readonly Step[]>();
  return (steps) => results.get(steps) ?? results.set(steps, convert(steps)).get(steps)!;
}
