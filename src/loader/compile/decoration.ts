type Kind = 'method' | 'getter' | 'setter' | 'field' | 'accessor';

interface Access {
  has(object: object): boolean;
  get?(object: object): unknown;
  set?(object: object, value: unknown): void;
}

interface DecoratedMember {
  readonly decorators: readonly unknown[];
  readonly kind: Kind;
  readonly isStatic: boolean;
  readonly name: string | symbol;
  /** The key under which the class defines it: a symbol of ours, when it is private. */
  readonly key: string | symbol;
  readonly access: Access;
  readonly initializers: Function[];
  /** From `addInitializer`. */
  readonly extras: Function[];
  descriptor?: Record<string, unknown>;
}

/** The parameter under which compiled code gets {@link decoration}. */
export const decorationName: string = '$decoration$';

const placeholder = Symbol('decorators');

/** The standard decorators of one class, applied as tsc's output applies them. lower-class.ts writes the calls. */
class Decoration {
  /** The class that the decorators returned. */
  class!: Function;
  #original!: Function;
  readonly #decorators: readonly unknown[];
  readonly #members: DecoratedMember[] = [];
  readonly #extras = { class: [] as Function[], static: [] as Function[], instance: [] as Function[] };

  constructor(decorators: readonly unknown[]) {
    this.#decorators = decorators;
  }

  /** Only a private member comes with `access`. */
  member(
    decorators: readonly unknown[],
    kind: Kind,
    isStatic: boolean,
    given: unknown,
    access?: Access,
  ): symbol {
    const name = typeof given === 'symbol' ? given : String(given);
    const isMethod = kind !== 'field' && kind !== 'accessor';
    const own = (object: object): object => (isStatic ? this.original(object) : object);
    const { has, get, set }: Required<Access> = {
      has: (object) => (access ? access.has(own(object)) : name in object),
      get: (object) => (access ? access.get!(own(object)) : Reflect.get(object, name)),
      set: (object, value) =>
        access ? access.set!(own(object), value) : void Object.assign(object, { [name]: value }),
    };
    this.#members.push({
      decorators,
      kind,
      isStatic,
      name,
      key: access ? Symbol(String(name)) : name,
      access: { has, ...(kind !== 'setter' && { get }), ...((!isMethod || kind === 'setter') && { set }) },
      initializers: [],
      extras: isMethod ? this.#extras[isStatic ? 'static' : 'instance'] : [],
    });
    return placeholder;
  }

  key(index: number): string | symbol {
    return this.#members[index]!.key;
  }

  descriptor(index: number): object | undefined {
    return this.#members[index]!.descriptor;
  }

  /** Runs every decorator, before any static field is set. */
  apply(original: Function, name: string): Function {
    this.class = this.#original = original;
    delete original.prototype[placeholder];
    named(original, name);
    const metadataKey = (Symbol as { metadata?: symbol }).metadata;
    const metadata: unknown =
      metadataKey && Object.create(Object.getPrototypeOf(original)[metadataKey] ?? null);

    const turnOf = ({ kind, isStatic }: DecoratedMember): number =>
      (kind === 'field' ? 2 : 0) + (isStatic ? 0 : 1);
    for (const member of this.#members.toSorted((a, b) => turnOf(a) - turnOf(b)))
      this.#decorate(member, metadata);
    for (const decorator of this.#decorators.toReversed()) {
      const context = { kind: 'class', name: original.name, metadata };
      this.class = asFunction(call(decorator, this.class, context, this.#extras.class)) ?? this.class;
    }
    if (metadataKey) Object.defineProperty(this.class, metadataKey, { value: metadata, ...ordinary });
    runAll(this.#extras.static, this.class);
    return this.class;
  }

  /** After the static fields. A second call only gives the class. */
  finish(): Function {
    runAll(this.#extras.class.splice(0), this.class);
    return this.class;
  }

  /** Before the fields of an instance. */
  start(instance: object): void {
    runAll(this.#extras.instance, instance);
  }

  initial(holder: object, index: number, value: unknown): unknown {
    return this.#members[index]!.initializers.reduce(
      (each, initializer) => initializer.call(holder, each),
      value,
    );
  }

  initialized(holder: object, index: number): void {
    runAll(this.#members[index]!.extras, holder);
  }

  /** The class that holds the private statics, for the one that replaced it. */
  original<T>(value: T): T | Function {
    return value === this.class ? this.#original : value;
  }

  #decorate(member: DecoratedMember, metadata: unknown): void {
    const { kind, isStatic, name, key, initializers } = member;
    const isPrivate = key !== name;
    const target: object = isStatic ? this.#original : this.#original.prototype;
    const descriptor: Record<string, unknown> =
      kind === 'field' ? {} : { ...Object.getOwnPropertyDescriptor(target, key) };
    const slot = kind === 'getter' ? 'get' : kind === 'setter' ? 'set' : 'value';
    for (const each of isPrivate ? ['value', 'get', 'set'] : [])
      if (descriptor[each])
        setName(descriptor[each], each === 'value' ? String(name) : `${each} ${String(name)}`);

    for (const decorator of member.decorators.toReversed()) {
      const value =
        kind === 'accessor' ? { get: descriptor['get'], set: descriptor['set'] } : descriptor[slot];
      const context = {
        kind,
        name,
        static: isStatic,
        private: isPrivate,
        access: { ...member.access },
        metadata,
      };
      const result = call(decorator, value, context, member.extras);
      if (result === undefined) continue;
      if (kind === 'field') initializers.unshift(asFunction(result)!);
      else if (kind !== 'accessor') descriptor[slot] = asFunction(result);
      else if (typeof result !== 'object' || result === null) throw new TypeError('Object expected');
      else {
        const { get, set, init } = result as Record<string, unknown>;
        Object.assign(descriptor, {
          get: asFunction(get) ?? descriptor['get'],
          set: asFunction(set) ?? descriptor['set'],
        });
        if (init !== undefined) initializers.unshift(asFunction(init)!);
      }
    }
    member.descriptor = descriptor;
    if (isPrivate) Reflect.deleteProperty(target, key);
    else if (kind !== 'field') Object.defineProperty(target, key, descriptor);
  }
}

const ordinary = { enumerable: true, configurable: true, writable: true };

function call(decorator: unknown, value: unknown, context: object, extras: Function[]): unknown {
  if (typeof decorator !== 'function')
    throw new TypeError(`A decorator must be a function, and this one is ${typeof decorator}`);
  let isDone = false;
  const addInitializer = (initializer: unknown): void => {
    if (isDone) throw new TypeError('Cannot add initializers after decoration has completed');
    extras.push(asFunction(initializer ?? null)!);
  };
  const result: unknown = decorator(value, { ...context, addInitializer });
  isDone = true;
  return result;
}

function asFunction(value: unknown): Function | undefined {
  if (value !== undefined && typeof value !== 'function') throw new TypeError('Function expected');
  return value;
}

function runAll(initializers: readonly Function[], holder: object): void {
  for (const initializer of initializers) initializer.call(holder);
}

/** A static method or getter called `name` stays. */
function named(type: Function, name: string): Function {
  if (typeof Object.getOwnPropertyDescriptor(type, 'name')?.value === 'string') setName(type, name);
  return type;
}

function setName(target: unknown, value: string): void {
  Object.defineProperty(target, 'name', { value, configurable: true });
}

/** What lowered code calls. */
export const decoration: object = Object.assign(
  (decorators: readonly unknown[]) => new Decoration(decorators),
  {
    named,
    bound(object: unknown, read: (object: unknown) => unknown): unknown {
      const decorator = read(object);
      return typeof decorator === 'function' ? decorator.bind(object) : decorator;
    },
    /** The class, or the base class, that has a private static. */
    holder(type: object, has: (type: object) => boolean): object {
      let holder: object | null = type;
      while (holder && !has(holder)) holder = Object.getPrototypeOf(holder);
      return holder ?? type;
    },
  },
);
