import type { Diagnostic } from '../../decorators/plug-error.js';
import { printable, quote } from '../catalog/diagnostic.js';
import { compareText, type Entry, type TokenNeed, type TokenRef } from '../catalog/entry.js';
import { append } from '../catalog/lists.js';
import type { PreparedPlan } from '../host/discover.js';
import type { Plan, Step, ResolvedNeed } from '../plan/plan.js';
import { choiceFinder, type Choice } from './choices.js';
import { hostContracts } from '../host/composition.js';

/** A plug, a service or a provision, accepted or not, as a node of the dependency graph. */
export interface PlugNode {
  readonly entry: Entry;
  /** The contracts that it names, or else those whose members it has. */
  readonly contracts: readonly TokenRef[];
  /** Why it was left out. */
  readonly cause: Diagnostic | undefined;
  /** The length of its longest chain of dependencies, if it was accepted. */
  readonly depth: number | undefined;
  /** The choices among implementations that it wins, loses or receives. */
  readonly choices: readonly Choice[];
  readonly needs: readonly NeedEdge[];
  readonly neededBy: readonly PlugNode[];
}

/** One need, with the nodes that satisfy it, or that would if they had not been left out. */
export interface NeedEdge<Target = PlugNode> {
  readonly kind: TokenNeed['kind'] | 'calls' | 'requires';
  /** The token's name, or the id in `requires`. */
  readonly name: string;
  /** The one implementation that it asks for. */
  readonly id?: string;
  readonly later: boolean;
  /** Whether the host's own container answers. */
  readonly hosted: boolean;
  readonly targets: readonly Target[];
}

/** Sorted by id. Of two with the same id, the one that kept it comes first. */
export function nodesOf(prepared: PreparedPlan): PlugNode[] {
  const { plan, context, loaded } = prepared;
  const lostId = (entry: Entry): number => Number(plan.rejections.get(entry)?.code === 'DUPLICATE_ID');
  const entries = loaded.entries.toSorted((a, b) => compareText(a.id, b.id) || lostId(a) - lostId(b));
  const steps = new Map(plan.steps.map((step) => [step.entry, step]));
  const hosted = context.external?.externalKeys(entries, loaded) ?? new Set<string>();
  const implied = impliedContracts(entries, prepared);

  const choiceOf = choiceFinder(plan, context.options.prefer);
  const choicesOf = ({ contracts, needs }: Entry): Choice[] => {
    const asked = needs.flatMap((need) =>
      'token' in need && isSingle(need) && need.id === undefined ? need.token : [],
    );
    return [...new Set([...contracts, ...asked].flatMap((token) => choiceOf(token) ?? []))];
  };

  const edges = new Map(
    entries.map((entry) => [entry, edgesOf(entry, steps.get(entry), entries, plan, hosted)]),
  );
  const nodes = new Map(
    entries.map((entry) => [
      entry,
      {
        entry,
        contracts: implied.get(entry) ?? entry.contracts,
        cause: withConfigCure(plan.rejections.get(entry), edges.get(entry)!),
        depth: steps.get(entry)?.depth,
        choices: choicesOf(entry),
        needs: [] as NeedEdge[],
        neededBy: [] as PlugNode[],
      },
    ]),
  );
  for (const [entry, node] of nodes) {
    for (const edge of edges.get(entry)!)
      node.needs.push({ ...edge, targets: edge.targets.map((each) => nodes.get(each)!) });
    for (const target of new Set(edges.get(entry)!.flatMap((edge) => edge.targets)))
      nodes.get(target)!.neededBy.push(node);
  }
  return [...nodes.values()];
}

export function isRequired(kind: NeedEdge['kind']): boolean {
  return kind === 'one' || kind === 'current' || kind === 'requires';
}

export function isMissing({ kind, hosted, targets }: NeedEdge<unknown>): boolean {
  return isRequired(kind) && !hosted && targets.length === 0;
}

/** A need as a plug's author writes it. */
export function formatNeed({ kind, name, id, later }: NeedEdge): string {
  if (kind === 'requires') return `requires ${name}`;
  const filter = id === undefined ? '' : `, { id: ${quote(id)} }`;
  const need = kind === 'one' && !filter ? name : `${kind}(${name}${filter})`;
  return later ? `later(${need})` : need;
}

export function tagsOf({ method, fallback }: Entry): string[] {
  return [...(method === undefined ? [] : ['method']), ...(fallback ? ['fallback'] : [])];
}

export function withVersion(name: string, version: string | undefined): string {
  return version === undefined ? name : `${name} ${version}`;
}

function edgesOf(
  entry: Entry,
  step: Step | undefined,
  entries: readonly Entry[],
  plan: Plan,
  hosted: ReadonlySet<string>,
): NeedEdge<Entry>[] {
  const injected = entry.needs.flatMap((need, at): NeedEdge<Entry>[] => {
    if (need.kind === 'calls') {
      const targets = providersOf({ kind: 'all', token: need.target }, entry, undefined, plan);
      return [
        { kind: 'calls', name: need.target.name, later: false, hosted: hosted.has(need.target.key), targets },
      ];
    }
    if (!('token' in need)) return [];
    const { kind, token, later = false } = need;
    // A method's need for its own class is not one that its author wrote.
    const id = entry.method === undefined ? need.id : undefined;
    const isHosted = need.id === undefined && hosted.has(token.key);
    const targets = isHosted && isSingle(need) ? [] : providersOf(need, entry, step?.wires[at], plan);
    return [{ kind, name: token.name, id, later, hosted: isHosted, targets }];
  });
  const required = Object.keys(entry.requires ?? {}).map((id): NeedEdge<Entry> => {
    const holder = entries.find((each) => each.id === id);
    return { kind: 'requires', name: id, later: false, hosted: false, targets: holder ? [holder] : [] };
  });
  return [...injected, ...required];
}

const isSingle = ({ kind }: TokenNeed): boolean =>
  kind === 'one' || kind === 'optional' || kind === 'current';

/** The plan resolves needs only between accepted entries. The others are looked up as a host would. */
function providersOf(need: TokenNeed, dependent: Entry, wire: ResolvedNeed | undefined, plan: Plan): Entry[] {
  const answer = plan.select(need.token, isSingle(need) && need.id === undefined ? 'one' : 'all');
  const { steps, wrappers } = need.kind === 'wrapped' ? { ...answer, wrappers: [] } : (wire ?? answer);
  const leftOut = isSingle(need) && steps.length > 0 ? [] : answer.rejected;
  const candidates = [...steps.map((each) => each.entry), ...leftOut].filter(
    ({ id, kind }) => need.id === undefined || id === need.id || (kind === 'provided' && wire !== undefined),
  );
  const others = candidates.filter((each) => each !== dependent);
  if (others.length === 0) return need.kind === 'one' ? candidates : [];
  return [...others, ...wrappers.map((each) => each.entry).filter((each) => each !== dependent)];
}

/** The contracts of each class that names none, among those that the host or any plug mentions. */
function impliedContracts(
  entries: readonly Entry[],
  { context, plan }: PreparedPlan,
): Map<Entry, TokenRef[]> {
  const mentioned = [
    ...entries.flatMap((each) => [
      ...each.contracts,
      ...each.needs.flatMap((need) => ('token' in need ? need.token : [])),
    ]),
    ...hostContracts(context.options).map((each) => context.tokens.refOf(each)),
  ];
  const withMembers = new Map(
    mentioned.filter((each) => each.members?.length).map((each) => [each.key, each]),
  );
  const implied = new Map<Entry, TokenRef[]>();
  for (const token of withMembers.values()) {
    const { steps, rejected } = plan.select(token, 'all');
    for (const entry of [...steps.map((each) => each.entry), ...rejected])
      if (entry.contracts.length === 0) append(implied, entry, token);
  }
  return implied;
}

/** The command never runs the host, so it cannot see what the host passes to `discover()`. */
function withConfigCure(
  cause: Diagnostic | undefined,
  edges: readonly NeedEdge<Entry>[],
): Diagnostic | undefined {
  const missing =
    cause?.code === 'MISSING_DEPENDENCY' && edges.find((each) => each.kind === 'one' && isMissing(each));
  if (!missing) return cause;
  const cure = `If the host provides ${missing.name} in code, declare it under "provide" in plugwell.config.ts too, and give this command no paths.`;
  return { ...cause, message: `${cause.message}\n  ${printable(cure)}` };
}
