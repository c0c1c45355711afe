import { isContract, type Class, type Token } from '../../decorators/contract.js';
import { declarationOf, type PlugOptions } from '../../decorators/declaration.js';
import { isQuery, optional, type Dependency } from '../../decorators/dependency.js';
import { declaresDependencies, fieldsOf, parametersOf } from './class-dependencies.js';
import { lineageOf, mayHaveField, membersOf } from './class-shape.js';
import { leftOut } from './diagnostic.js';
import type { Entry } from './entry.js';
import { nameOf, type TokenRegistry, type InstanceFactory } from './token-registry.js';
import { readNeeds } from './needs.js';

/** What describing needs of the host's own container. */
export interface Peer {
  /** Whether the host itself registered `token` there. What plugwell put in does not count. */
  has(token: Token): boolean;
  /** The host's own one instance of `token`. */
  get(token: Token): unknown;
  /**
   * What the peer will ask for when it builds `cls`, so that the plan can check and order it: tokens,
   * `all`, `optional` and `later`. `undefined` when the class is not written for the peer.
   */
  dependenciesOf(cls: Class): readonly Dependency[] | undefined;
  /** Has the peer build a new instance of `cls`, following its own decorators. */
  build(cls: Class): unknown;
}

/** A class that a source found. */
export interface FoundClass {
  readonly cls: Class;
  /** The id that it has unless it names its own. */
  readonly id: string;
  readonly file?: string;
  /** The version that it has unless it names its own. */
  readonly version?: string;
  /** The module that it is found in: its file, or else its name. */
  readonly label: string;
  readonly exportName: string;
  /** The contracts that conventions give it. */
  readonly adopted: readonly Token[];
  /** A sentence that shows an import cycle through its file, if there is one. */
  readonly cycle?: () => string | undefined;
}

interface Construction extends Pick<InstanceFactory, 'maker' | 'create' | 'arity'> {
  readonly dependencies: readonly unknown[];
  readonly siteOf: (index: number) => string;
}

/** Reads a class into an entry, and leaves its recipe with the linker. Constructs nothing. */
export function describeClass(
  { cls, id, file, version, adopted }: FoundClass,
  linker: TokenRegistry,
  peer?: Peer,
): Entry {
  const declared = declarationOf(cls) ?? {};
  const options: PlugOptions = declared.options ?? {};
  const lineage = lineageOf(cls);
  const bases = lineage.slice(1);
  const named = (declared.contracts ?? []).concat(adopted, bases.filter(isContract));
  const contracts = named.length > 1 ? [...new Set(named)] : named;
  const members = membersOf(cls);
  const fields: string[] = [];
  for (const each of contracts) {
    if (!isContract(each)) continue;
    for (const name of each.members)
      if (!members.includes(name) && mayHaveField(lineage, name)) fields.push(name);
  }

  const { maker, create, arity, dependencies, siteOf } =
    (peer && constructionByPeer(cls, peer)) ?? ownConstruction(cls, lineage);
  const { needs, asks, schema, finding } = readNeeds(dependencies, linker, siteOf);

  const entry: Entry = {
    key: linker.refOf(cls).key,
    id: options.id ?? id,
    kind: declared.kind ?? 'plug',
    file,
    displayName: declared.displayName ?? nameOf(cls),
    description: declared.description,
    version: options.version ?? version,
    metadata: options.metadata,
    lifetime: options.lifetime ?? 'singleton',
    order: options.order,
    before: listOf(options.before),
    after: listOf(options.after),
    requires: options.requires,
    exclusive: options.exclusive || undefined,
    contracts: contracts.map((each) => linker.refOf(each)),
    bases: bases.filter((each) => !isContract(each)).map((each) => linker.refOf(each).key),
    members,
    fields: fields.length > 0 ? fields : undefined,
    needs,
    starts: members.includes('onStart') || mayHaveField(lineage, 'onStart') || undefined,
  };
  const described = finding ? { ...entry, fault: leftOut(entry, finding) } : entry;
  linker.recipes.set(described, {
    maker,
    create,
    arity,
    type: cls,
    contracts,
    asks,
    schema: options.settings ?? schema,
  });
  return described;
}

function ownConstruction(cls: Class, lineage: readonly Class[]): Construction {
  const parameters = parametersOf(lineage);
  const fields = fieldsOf(lineage);
  const arity = parameters.length;
  return {
    maker: 'class',
    arity,
    dependencies: parameters.concat(fields.map((field) => field.dependency)),
    siteOf: (at) =>
      at < arity ? `parameter ${at + 1} of its constructor` : `its field ${String(fields[at - arity]?.site)}`,
    create(values: readonly unknown[]): unknown {
      const instance: unknown = Reflect.construct(cls, values.slice(0, arity));
      fields.forEach((field, at) => field.set?.(instance, values[arity + at]));
      return instance;
    },
  };
}

function constructionByPeer(cls: Class, peer: Peer): Construction | undefined {
  const siteOf = (): string => "a parameter or field that the host's container injects";
  if (peer.has(cls)) {
    // The host may have registered a finished instance, so none of the dependencies is a must.
    const wishes = (peer.dependenciesOf(cls) ?? []).map((each) =>
      isQuery(each) ? each : optional(each as Token),
    );
    return { maker: 'host', dependencies: wishes, siteOf, create: () => peer.get(cls) };
  }
  const dependencies = declaresDependencies(cls) ? undefined : peer.dependenciesOf(cls);
  return dependencies && { maker: 'peer', dependencies, siteOf, create: () => peer.build(cls) };
}

function listOf(ids: string | readonly string[] | undefined): readonly string[] | undefined {
  return typeof ids === 'string' ? [ids] : ids;
}
