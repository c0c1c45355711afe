export type Namespace = Record<string, unknown>;

export function notInitialized(name: string): ReferenceError {
  return new ReferenceError(`Cannot access '${name}' before initialization`);
}

/** Stands in for a module that has not been loaded, which only code in an import cycle can reach. */
export const unloaded: Namespace = new Proxy(Object.create(null), {
  get(_, name) {
    throw notInitialized(String(name));
  },
});

/** What an ES module's namespace is made from. */
export interface NamespaceSource {
  /** A getter for each export. */
  readonly getters: Namespace;
  /** Brings the getters up to date, and tells whether no more can come. */
  refresh(): boolean;
}

/**
 * A module namespace object. Only a proxy can show live values as properties that claim to be writable and
 * refuse every write.
 */
export function createNamespace(source: NamespaceSource): Namespace {
  const { getters } = source;
  const target: Namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } });
  const withNames = (): Namespace => {
    if (!Object.isExtensible(target)) return target;
    const isComplete = source.refresh();
    for (const name of Object.keys(target)) delete target[name];
    const descriptor = { value: undefined, writable: true, enumerable: true, configurable: !isComplete };
    for (const name of Object.keys(getters).toSorted()) Object.defineProperty(target, name, descriptor);
    return isComplete ? Object.preventExtensions(target) : target;
  };
  const describe = (key: string | symbol): PropertyDescriptor | undefined => {
    // `console.log` looks past a proxy, so the target keeps the value that was last seen.
    if (typeof key === 'string' && key in withNames()) target[key] = getters[key];
    return Reflect.getOwnPropertyDescriptor(target, key);
  };

  return new Proxy(withNames(), {
    get: (_, key) => (typeof key === 'string' ? getters[key] : Reflect.get(target, key)),
    set: () => false,
    has: (_, key) => key in withNames(),
    // Names from an external module may have come late.
    ownKeys: () => [...Object.keys(withNames()).toSorted(), Symbol.toStringTag],
    getOwnPropertyDescriptor: (_, key) => describe(key),
    defineProperty(_, key, wanted) {
      const actual = describe(key);
      const isKept = ([field, value]: [string, unknown]): boolean =>
        field in actual! && Object.is(Reflect.get(actual!, field), value);
      return actual !== undefined && Object.entries(wanted).every(isKept);
    },
    deleteProperty: (_, key) => !(key in withNames()),
    setPrototypeOf: (_, prototype) => prototype === null,
    isExtensible: () => Object.isExtensible(withNames()),
    preventExtensions: () => !Object.isExtensible(withNames()),
  });
}
