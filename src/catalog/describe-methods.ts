import type { Class } from '../../decorators/contract.js';
import { declare, markedMethodsOf, type Declaration } from '../../decorators/declaration.js';
import type { Definition } from './definition.js';
import type { Entry } from './entry.js';
import { listOf } from './lists.js';
import type { TokenRegistry } from './token-registry.js';

type Methods = ReadonlyMap<string, Declaration>;

/** The marked methods of the class and its bases. A subclass's @Plug on one replaces all its base's marks. */
export function methodsOf(lineage: readonly Class[]): Map<string, Declaration> | undefined {
  let methods: Map<string, Declaration> | undefined;
  for (let at = lineage.length - 1; at >= 0; at--) {
    for (const [name, marks] of markedMethodsOf(lineage[at]!) ?? [])
      (methods ??= new Map()).set(name, marks.kind ? marks : { ...methods.get(name), ...marks });
  }
  return methods;
}

/** Each method is an entry that needs the instance of its class, and lives as long. */
export function describeMethods(
  methods: Methods,
  cls: Class,
  owner: Entry,
  tokens: TokenRegistry,
): Definition[] {
  const needs = [{ kind: 'one', token: tokens.refOf(cls), id: owner.id } as const];
  return [...methods].map(([method, marks]) => {
    const declared = { displayName: method, ...marks };
    const { kind = 'plug', displayName, description, contracts = [], options = {} } = declared;
    return {
      entry: {
        key: `${owner.key}#${method}`,
        id: options.id ?? `${owner.id}.${method}`,
        kind,
        file: owner.file,
        method,
        displayName,
        description,
        version: options.version ?? owner.version,
        lifetime: owner.lifetime,
        metadata: options.metadata,
        order: options.order,
        before: listOf(options.before),
        after: listOf(options.after),
        requires: options.requires && { ...options.requires },
        fallback: options.fallback || undefined,
        contracts: [...new Set(contracts)].map((each) => tokens.refOf(each)),
        bases: [],
        members: [],
        needs,
      },
      factory: {
        maker: 'method',
        contracts,
        asks: [cls],
        create(values: readonly unknown[]): unknown {
          const bound = bind(values[0], method);
          declare(bound, declared);
          return bound;
        },
      },
    };
  });
}

/** Reads the method from the instance, which may be a subclass's, a wrapper or a test's fake. */
export function bind(instance: unknown, name: string): object {
  const method = (instance as Record<string, unknown>)[name];
  if (typeof method !== 'function') throw new TypeError(`the instance has no method ${name}`);
  return method.bind(instance);
}
