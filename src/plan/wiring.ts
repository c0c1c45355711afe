import { quote, type Finding } from '../catalog/diagnostic.js';
import type { Entry, TokenNeed, TokenRef } from '../catalog/entry.js';
import { connect, type Vertex } from './graph.js';
import { missing } from './missing.js';
import type { PlanOptions } from './plan.js';
import type { Providers } from './providers.js';

export interface WiringContext {
  readonly providers: Providers;
  readonly byId: ReadonlyMap<string, Entry>;
  readonly options: PlanOptions;
  vertexOf(this: void, entry: Entry): Vertex;
  /** The one group for these members. */
  groupOf(members: readonly Entry[]): Vertex;
  howToProvide(token: TokenRef): string;
}

/** Connects a vertex to all that could answer its needs. Returns the first need that nothing could. */
export function wire(vertex: Vertex, context: WiringContext): Finding | undefined {
  const { entry } = vertex;
  const { providers, byId, vertexOf, options } = context;

  for (const need of entry.needs) {
    if (!('token' in need) || need.kind === 'wrapped' || wireNeed(vertex, need, context)) continue;
    return missing(entry, need, providers.of(need.token, 'all'), context.howToProvide(need.token));
  }

  for (const [id, range] of Object.entries(entry.requires ?? {})) {
    if (!options.versions.isRange(range)) return invalidRange(id, range);
    const other = byId.get(id);
    if (!other) return absent(entry, id);
    const accepts = other.version ? options.versions.satisfies(other.version, range) : range === '*';
    if (!accepts) return outOfRange(other, range);
    connect(vertex, 'requires', [vertexOf(other)]);
  }

  if (entry.after) connect(vertex, 'follows', present(entry.after, context));
  if (entry.before) {
    for (const other of present(entry.before, context))
      connect(other, 'follows', [vertex], undefined, vertex);
  }
  return undefined;
}

function present(ids: readonly string[], { byId, vertexOf }: WiringContext): Vertex[] {
  return ids.flatMap((id) => byId.get(id) ?? []).map(vertexOf);
}

function wireNeed(vertex: Vertex, need: TokenNeed, context: WiringContext): boolean {
  const { providers, byId, vertexOf, options } = context;
  const { token, id } = need;
  const kind =
    need.kind === 'all' || need.kind === 'described' ? 'all' : need.kind === 'optional' ? 'optional' : 'one';
  if (kind !== 'all' && id === undefined && options.external.has(token.key)) return true;

  const candidates =
    id === undefined
      ? providers.of(token, kind === 'all' ? 'all' : 'one')
      : providers.among(token, byId.get(id));
  const others = providers.without(vertex.entry, candidates);
  // A plug that implements what it asks for means the others. With none, it needs itself: a cycle.
  const targets = kind === 'one' && others.length === 0 ? candidates : others;
  const isShared = kind === 'all' && targets === candidates && targets.length > 1;
  connect(vertex, kind, isShared ? [context.groupOf(targets)] : targets.map(vertexOf), need);

  const wrappers = providers.without(vertex.entry, providers.wrappersOf(token));
  if (wrappers.length > 0) connect(vertex, 'wrappers', wrappers.map(vertexOf), need);
  return kind !== 'one' || targets.length > 0;
}

function absent(entry: Entry, id: string): Finding {
  return {
    code: 'MISSING_DEPENDENCY',
    problem: `it requires the plug ${quote(id)}, which was not found.`,
    chain: [entry.displayName, id],
    cure: 'Add that plug, or correct the id in "requires".',
  };
}

function invalidRange(id: string, range: string): Finding {
  return {
    code: 'INVALID_OPTION',
    problem: `its "requires" gives ${quote(id)} the range ${quote(range)}, which is not a valid version range.`,
    cure: "Write a range as npm does, such as '^1.2.0', '>=1 <3' or '*'.",
  };
}

function outOfRange(other: Entry, range: string): Finding {
  const found = other.version ? `is ${other.version}` : 'has no version';
  return {
    code: 'VERSION_MISMATCH',
    problem: `it requires ${quote(other.id)} ${range}, and the one${other.file ? ` in ${other.file}` : ''} ${found}.`,
    cure: 'Use a version in that range, or widen the range in "requires".',
  };
}
