import { isContract, type Class, type Contract, type Token } from '../../decorators/contract.js';
import {
  declarationOf,
  type Declaration,
  type Injection,
  type Lifetime,
} from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { fieldsOf, ownParametersOf } from './class-dependencies.js';
import { lineageOf, mayHaveField, membersOf } from './class-shape.js';
import type { Definition, InstanceFactory } from './definition.js';
import { diagnose, leftOut } from './diagnostic.js';
import type { Entry } from './entry.js';
import { messageOf } from './foreign.js';
import { listOf } from './lists.js';
import { readNeeds } from './needs.js';
import { nameOf, type TokenRegistry } from './token-registry.js';

/** A class that a source found. */
export interface FoundClass {
  readonly cls: Class;
  /** The default id. */
  readonly id: string;
  readonly file?: string;
  /** The default version. */
  readonly version?: string;
  /** The module that it is found in: its file, or else its name. */
  readonly label: string;
  readonly exportName: string;
  /** The contracts that conventions give it. */
  readonly adopted: readonly Token[];
  /** The lifetime that a convention gives it. */
  readonly lifetime?: Lifetime;
  /** The host's own copies of contracts, which may list more members than the class's copies. */
  readonly hostContracts?: readonly Token[];
  /** A sentence that shows an import cycle through its file, if there is one. */
  readonly cycle?: () => string | undefined;
}

/** How a class is built, and with what. */
export interface Construction extends Pick<InstanceFactory, 'maker' | 'create' | 'arity' | 'fields'> {
  readonly dependencies: readonly unknown[];
  /** Names the parameter or field at an index, for messages. */
  readonly siteOf: (index: number) => string;
}

/** Takes over the building of the classes for which it gives a construction. */
export interface ClassBuilder {
  constructionOf(cls: Class): Construction | undefined;
}

/** A class that throws while it is read gives a diagnostic. */
export function guarded(found: FoundClass, read: () => Definition): Definition | Diagnostic {
  try {
    return read();
  } catch (cause) {
    const problem = `The class ${nameOf(found.cls)} could not be read: ${messageOf(cause)}`;
    return diagnose(found, { code: 'IMPORT_FAILED', problem, cure: 'Fix its decorators.', cause });
  }
}

/** Reads a class, short of its methods, into an entry and its factory. */
export function readClass(
  { cls, id, file, version, adopted, lifetime = 'singleton', hostContracts = [], cycle }: FoundClass,
  tokens: TokenRegistry,
  builder: ClassBuilder | undefined,
  parametersOf: (lineage: readonly Class[]) => readonly unknown[] = ownParameters,
  declared: Declaration = declarationOf(cls) ?? {},
): Definition {
  const lineage = lineageOf(cls);
  const bases = lineage.slice(1);
  const named = (declared.contracts ?? []).concat(adopted, bases.filter(isContract));
  const contracts = named.length > 1 ? [...new Set(named)] : named;
  const members = membersOf(cls);
  const likelyFields: string[] = [];
  for (const each of contracts) {
    if (!isContract(each)) continue;
    const copies = hostContracts.filter(
      (other): other is Contract => other !== each && isContract(other) && other.id === each.id,
    );
    for (const name of each.members.concat(...copies.map((copy) => copy.members)))
      if (!members.includes(name) && !likelyFields.includes(name) && mayHaveField(lineage, name))
        likelyFields.push(name);
  }

  const { maker, create, arity, fields, dependencies, siteOf } =
    builder?.constructionOf(cls) ?? ownConstruction(cls, parametersOf(lineage), fieldsOf(lineage));
  const { needs, asks, filters, schema, finding } = readNeeds(dependencies, tokens, siteOf);

  const className = nameOf(cls);
  const { displayName = className, options = {} } = declared;
  const entry: Entry = {
    key: tokens.refOf(cls).key,
    id: options.id ?? id,
    kind: declared.kind ?? 'plug',
    file,
    displayName,
    className: displayName === className ? undefined : className,
    description: declared.description,
    version: options.version ?? version,
    metadata: options.metadata,
    lifetime: options.lifetime ?? lifetime,
    order: options.order,
    before: listOf(options.before),
    after: listOf(options.after),
    requires: options.requires && { ...options.requires },
    exclusive: options.exclusive || undefined,
    fallback: options.fallback || undefined,
    contracts: contracts.map((each) => tokens.refOf(each)),
    bases: bases.filter((each) => !isContract(each)).map((each) => tokens.refOf(each).key),
    members,
    fields: likelyFields.length > 0 ? likelyFields : undefined,
    needs,
    starts: members.includes('onStart') || mayHaveField(lineage, 'onStart') || undefined,
  };
  const factory = {
    maker,
    create,
    arity,
    fields,
    type: cls,
    contracts,
    asks,
    filters,
    schema: options.settings ?? schema,
  };
  if (!finding) return { entry, factory };

  // In files that import each other, a class can still be `undefined` when a decorator names it.
  const fault = leftOut(entry, finding);
  const message = [fault.message, cycle?.()].filter(Boolean).join('\n  ');
  return {
    entry: { ...entry, fault: message === fault.message ? fault : { ...fault, message } },
    factory,
  };
}

function ownParameters([cls]: readonly Class[]): readonly unknown[] {
  return ownParametersOf(cls!, declarationOf(cls!)?.options?.inject ?? []);
}

function ownConstruction(
  cls: Class,
  parameters: readonly unknown[],
  fields: readonly Injection[],
): Construction {
  const arity = parameters.length;
  return {
    maker: 'class',
    arity,
    fields,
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
