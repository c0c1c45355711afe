import type { Benchmark, Outcome } from './frame/benchmark.js';
import { timeCalls } from './frame/time-calls.js';
import { Single, memberClasses, objectsIn, shapeOf, treeClasses, type Part } from './inputs/object-graph.js';

const tree = 'Root(Left(A, B), Right(C, D))';

/** What each work returns, and how many different objects four of its results hold together. */
const works = {
  singleton: { shape: 'Single', objects: 1 },
  'transient graph': { shape: tree, objects: 28 },
  '100 singletons': { shape: Array.from({ length: 100 }, (_, index) => index), objects: 100 },
  'scope + transient graph': { shape: tree, objects: 28 },
  'scope + scoped graph': { shape: tree, objects: 28 },
};

const [transient, scoped, members] = [treeClasses(), treeClasses(), memberClasses()];

/** `twice` asks one scope for the scoped graph two times. */
function run(calls: Record<keyof typeof works, () => object>, twice: () => object[]): Outcome {
  // Child containers slow a peer's parent down, so the calls that make none are timed first.
  const all = Object.entries(calls);
  const timings = [all.slice(0, 3), all.slice(3)].flatMap((some) => [...timeCalls(Object.fromEntries(some))]);
  const seen = timings.map(([name, { results }]) => [
    name,
    { shape: shapeOf(results[0]!), objects: new Set(results.flatMap(objectsIn)).size },
  ]);
  return {
    result: { ...Object.fromEntries(seen), rootsInOneScope: new Set(twice()).size },
    figures: Object.fromEntries(timings.map(([name, { nanoseconds }]) => [`${name} ns`, nanoseconds])),
  };
}

async function plugwell(entry: 'index' | 'browser'): Promise<Outcome> {
  const url = new URL(`${entry}.js`, import.meta.resolve('plugwell')).href;
  const { contract, discover, Plug, Service }: typeof import('plugwell') = await import(url);
  const Member = contract<object>('bench.Member');
  const mark = ({ cls, needs, name }: Part, lifetime: 'transient' | 'scoped'): object =>
    Service([], { id: `${lifetime} ${name}`, inject: needs as [], lifetime })(cls as new () => object);
  const container = await discover({
    modules: [
      Service()(Single),
      ...transient.parts.map((each) => mark(each, 'transient')),
      ...scoped.parts.map((each) => mark(each, 'scoped')),
      ...members.map((cls, at) => Plug(Member, { id: `member-${at}` })(cls as new () => object)),
    ],
  });
  return run(
    {
      singleton: () => container.resolve(Single),
      'transient graph': () => container.resolve(transient.Root),
      '100 singletons': () => container.resolveAll(Member),
      'scope + transient graph': () => container.createScope().resolve(transient.Root),
      'scope + scoped graph': () => container.createScope().resolve(scoped.Root),
    },
    (scope = container.createScope()) => [scope.resolve(scoped.Root), scope.resolve(scoped.Root)],
  );
}

async function tsyringe(): Promise<Outcome> {
  await import('reflect-metadata');
  const { container, injectable, Lifecycle } = await import('tsyringe');
  const Member = Symbol('Member');
  for (const [{ parts }, lifecycle] of [
    [transient, Lifecycle.Transient],
    [scoped, Lifecycle.ContainerScoped],
  ] as const) {
    for (const { cls, needs } of parts) {
      Reflect.defineMetadata('design:paramtypes', needs, cls);
      injectable()(cls as new () => object);
      container.register(cls as new () => object, { useClass: cls as new () => object }, { lifecycle });
    }
  }
  container.registerSingleton(Single);
  for (const cls of members) container.registerSingleton(Member, cls as new () => object);
  return run(
    {
      singleton: () => container.resolve(Single),
      'transient graph': () => container.resolve(transient.Root),
      '100 singletons': () => container.resolveAll(Member),
      'scope + transient graph': () => container.createChildContainer().resolve(transient.Root),
      'scope + scoped graph': () => container.createChildContainer().resolve(scoped.Root),
    },
    (scope = container.createChildContainer()) => [scope.resolve(scoped.Root), scope.resolve(scoped.Root)],
  );
}

async function inversify(jitless: boolean): Promise<Outcome> {
  const { Container, decorate, inject, injectable } = await import('inversify8');
  const Member = Symbol('Member');
  for (const { cls, needs } of [...transient.parts, ...scoped.parts]) {
    needs.forEach((need, at) => decorate(inject(need), cls, at));
    decorate(injectable(), cls);
  }
  const container = new Container({ jitless });
  container.bind(Single).toSelf().inSingletonScope();
  for (const { cls } of transient.parts)
    container
      .bind(cls as new () => object)
      .toSelf()
      .inTransientScope();
  for (const cls of members) container.bind(Member).to(cls).inSingletonScope();

  const child = (singletons: readonly Part[] = []): InstanceType<typeof Container> => {
    const scope = new Container({ parent: container, jitless });
    for (const { cls } of singletons)
      scope
        .bind(cls as new () => object)
        .toSelf()
        .inSingletonScope();
    return scope;
  };
  return run(
    {
      singleton: () => container.get(Single),
      'transient graph': () => container.get(transient.Root),
      '100 singletons': () => container.getAll(Member),
      'scope + transient graph': () => child().get(transient.Root),
      'scope + scoped graph': () => child(scoped.parts).get(scoped.Root),
    },
    (scope = child(scoped.parts)) => [scope.get(scoped.Root), scope.get(scoped.Root)],
  );
}

async function awilix(): Promise<Outcome> {
  const { asClass, createContainer, InjectionMode } = await import('awilix');
  // Names are its tokens, so the two trees cannot share a container.
  const [container, scopes] = (['TRANSIENT', 'SCOPED'] as const).map((lifetime) => {
    const made = createContainer({ injectionMode: InjectionMode.CLASSIC, strict: true });
    for (const { cls, name } of (lifetime === 'SCOPED' ? scoped : transient).parts)
      made.register(name, asClass(cls as new () => object, { lifetime }));
    return made;
  }) as [ReturnType<typeof createContainer>, ReturnType<typeof createContainer>];
  container.register('single', asClass(Single).singleton());
  const names = members.map((_, at) => `member${at}`);
  members.forEach((cls, at) => container.register(names[at]!, asClass(cls as new () => object).singleton()));
  return run(
    {
      singleton: () => container.resolve('single'),
      'transient graph': () => container.resolve('root'),
      '100 singletons': () => names.map((name) => container.resolve(name)),
      'scope + transient graph': () => container.createScope().resolve('root'),
      'scope + scoped graph': () => scopes.createScope().resolve('root'),
    },
    (scope = scopes.createScope()) => [scope.resolve('root'), scope.resolve('root')],
  );
}

async function byHand(): Promise<Outcome> {
  const single = new Single();
  const all = members.map((Member) => new Member());
  const createScope = (root?: object) => (): object => (root ??= scoped.byHand());
  return run(
    {
      singleton: () => single,
      'transient graph': transient.byHand,
      '100 singletons': () => all,
      'scope + transient graph': transient.byHand,
      'scope + scoped graph': () => createScope()(),
    },
    (scope = createScope()) => [scope(), scope()],
  );
}

const peers = {
  tsyringe,
  inversify: () => inversify(true),
  'inversify, JIT': () => inversify(false),
  awilix,
};
const against = { of: 'plugwell', over: Object.keys(peers) };

export default {
  title: 'one call to a warm container',
  method: `The graph is a tree of 7 classes with empty constructors. Each process times the three kinds of call without
a scope in turn, then the two with one, in 15 batches of about 10 ms after 15 to warm up, and gives the median batch. Every result is stored, and the last
are checked for their classes and for which objects they share. The loop's own cost is in every figure.

A scope is made and dropped, never disposed. For tsyringe and inversify it is a child container. inversify has no
lifetime for one, so its scoped graph is 7 singletons bound in the child; its JIT is \`jitless: false\`. awilix runs in
its strict and \`CLASSIC\` modes, and has no call for a list, so it resolves 100 names. plugwell returns the same
frozen array of singletons each time, where the peers fill a new one.

On Node, plugwell generates a small function for a class after its 1,000th build. In a browser, and under
\`--disallow-code-generation-from-strings\`, all classes share one closure, whose \`new\` the engine cannot inline.
That is the row "plugwell, closures", which is measured with the browser's entry point.`,
  rounds: 5,
  contenders: {
    plugwell: () => plugwell('index'),
    'plugwell, closures': () => plugwell('browser'),
    ...peers,
    'hand-written new': byHand,
  },
  expected: () => ({ ...works, rootsInOneScope: 1 }),
  comparisons: [
    { figure: 'singleton ns', ...against, atMost: 1 },
    { figure: 'transient graph ns', ...against, atMost: 0.6 },
    { figure: '100 singletons ns', ...against, atMost: 0.1 },
    { figure: 'scope + transient graph ns', ...against, atMost: 0.4 },
    { figure: 'scope + scoped graph ns', ...against, atMost: 0.4 },
  ],
} satisfies Benchmark;
