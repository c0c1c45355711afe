import type { Benchmark, Outcome } from './frame/benchmark.js';
import { timeAsyncCalls } from './frame/time-async-calls.js';
import { timeCalls } from './frame/time-calls.js';
import { Single, hookCalls, memberClasses, objectsIn, shapeOf } from './inputs/object-graph.js';
import { treeClasses, treeWith, type Part } from './inputs/object-graph.js';

const tree = 'Root(Left(A, B), Right(C, D))';

const graph = { shape: tree, objects: 28, hooks: 0 };

/** What each work returns, how many different objects four of its results hold together, and how many hooks one call runs. */
const works = {
  singleton: { shape: 'Single', objects: 1, hooks: 0 },
  'transient graph': graph,
  '100 singletons': { shape: Array.from({ length: 100 }, (_, index) => index), objects: 100, hooks: 0 },
  'graph by fields': graph,
  'graph with onStart': { ...graph, hooks: 7 },
  'scope + transient graph': graph,
  'scope + scoped graph': graph,
  'scope + scoped graph + dispose': { ...graph, hooks: 7 },
};

type Work = keyof typeof works;

/** Of the peers, only inversify injects fields and has a start hook. */
const lacking: Record<string, Work[]> = {
  tsyringe: ['graph by fields', 'graph with onStart'],
  awilix: ['graph by fields', 'graph with onStart'],
  'hand-written new': ['graph by fields', 'graph with onStart', 'scope + scoped graph + dispose'],
};

const [transient, scoped, members] = [treeClasses(), treeClasses(), memberClasses()];
const [byFields, starting, stopping] = [treeWith('fields'), treeWith('onStart'), treeWith('onStop')];

/** `twice` asks one scope for the scoped graph two times. */
async function run(calls: Partial<Record<Work, () => object>>, twice: () => object[]): Promise<Outcome> {
  // Child containers slow a peer's parent down, so the calls that make none are timed first.
  const { 'scope + scoped graph + dispose': disposing, ...others } = calls;
  const timings = [false, true].flatMap((inScope) => [
    ...timeCalls(
      Object.fromEntries(Object.entries(others).filter(([name]) => name.startsWith('scope') === inScope)),
    ),
  ]);
  if (disposing) timings.push(['scope + scoped graph + dispose', await timeAsyncCalls(disposing)]);

  const result: Record<string, unknown> = { rootsInOneScope: new Set(twice()).size };
  for (const [name, { results }] of timings) {
    hookCalls.count = 0;
    await calls[name as Work]!();
    const objects = new Set(results.flatMap(objectsIn)).size;
    result[name] = { shape: shapeOf(results[0]!), objects, hooks: hookCalls.count };
  }
  return {
    result,
    figures: Object.fromEntries(timings.map(([name, { nanoseconds }]) => [`${name} ns`, nanoseconds])),
  };
}

/** Gives each field of the tree to `mark`, with the class that it needs. */
function markFields(mark: (need: Part['cls'], cls: Part['cls'], field: string) => void): void {
  for (const { cls, needs } of byFields.parts)
    for (const need of needs) mark(need, cls, need.name.toLowerCase());
}

async function plugwell(entry: 'index' | 'browser'): Promise<Outcome> {
  const url = new URL(`${entry}.js`, import.meta.resolve('plugwell')).href;
  const { contract, discover, Inject, Plug, Service }: typeof import('plugwell') = await import(url);
  const Member = contract<object>('bench.Member');
  markFields((need, cls, field) => Inject(need)(cls.prototype, field));
  let count = 0;
  const mark = ({ cls, needs }: Part, lifetime: 'transient' | 'scoped'): object =>
    Service([], { id: `part-${count++}`, inject: needs as [], lifetime })(cls as new () => object);
  const container = await discover({
    modules: [
      Service()(Single),
      ...[...transient.parts, ...starting.parts].map((each) => mark(each, 'transient')),
      ...byFields.parts.map((each) => mark({ ...each, needs: [] }, 'transient')),
      ...[...scoped.parts, ...stopping.parts].map((each) => mark(each, 'scoped')),
      ...members.map((cls, at) => Plug(Member, { id: `member-${at}` })(cls as new () => object)),
    ],
  });
  return run(
    {
      singleton: () => container.resolve(Single),
      'transient graph': () => container.resolve(transient.Root),
      '100 singletons': () => container.resolveAll(Member),
      'graph by fields': () => container.resolve(byFields.Root),
      'graph with onStart': () => container.resolve(starting.Root),
      'scope + transient graph': () => container.createScope().resolve(transient.Root),
      'scope + scoped graph': () => container.createScope().resolve(scoped.Root),
      async 'scope + scoped graph + dispose'() {
        const scope = container.createScope();
        const root = scope.resolve(stopping.Root);
        await scope.dispose();
        return root;
      },
    },
    (scope = container.createScope()) => [scope.resolve(scoped.Root), scope.resolve(scoped.Root)],
  );
}

async function tsyringe(): Promise<Outcome> {
  await import('reflect-metadata');
  const { container, injectable, Lifecycle } = await import('tsyringe');
  const Member = Symbol('Member');
  const disposable = treeWith('dispose');
  for (const [{ parts }, lifecycle] of [
    [transient, Lifecycle.Transient],
    [scoped, Lifecycle.ContainerScoped],
    [disposable, Lifecycle.ContainerScoped],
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
      async 'scope + scoped graph + dispose'() {
        const scope = container.createChildContainer();
        const root = scope.resolve(disposable.Root);
        await scope.dispose();
        return root;
      },
    },
    (scope = container.createChildContainer()) => [scope.resolve(scoped.Root), scope.resolve(scoped.Root)],
  );
}

async function inversify(jitless: boolean): Promise<Outcome> {
  const { Container, decorate, inject, injectable, postConstruct, preDestroy } = await import('inversify8');
  const Member = Symbol('Member');
  for (const { cls, needs } of [transient, scoped, starting, stopping].flatMap((each) => each.parts)) {
    needs.forEach((need, at) => decorate(inject(need), cls, at));
    decorate(injectable(), cls);
  }
  markFields((need, cls, field) => decorate(inject(need), cls, field));
  for (const { cls } of byFields.parts) decorate(injectable(), cls);
  for (const { cls } of starting.parts) decorate(postConstruct(), cls, 'onStart');
  for (const { cls } of stopping.parts) decorate(preDestroy(), cls, 'onStop');
  const container = new Container({ jitless });
  container.bind(Single).toSelf().inSingletonScope();
  for (const { cls } of [transient, byFields, starting].flatMap((each) => each.parts))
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
      'graph by fields': () => container.get(byFields.Root),
      'graph with onStart': () => container.get(starting.Root),
      'scope + transient graph': () => child().get(transient.Root),
      'scope + scoped graph': () => child(scoped.parts).get(scoped.Root),
      async 'scope + scoped graph + dispose'() {
        const scope = child(stopping.parts);
        const root = scope.get(stopping.Root);
        await scope.unbindAllAsync();
        return root;
      },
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
  const disposable = createContainer({ injectionMode: InjectionMode.CLASSIC, strict: true });
  for (const { cls, name } of stopping.parts) {
    const resolver = asClass(cls as new () => { onStop(): void }).scoped();
    disposable.register(
      name,
      resolver.disposer((each) => each.onStop()),
    );
  }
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
      async 'scope + scoped graph + dispose'() {
        const scope = disposable.createScope();
        const root = scope.resolve<object>('root');
        await scope.dispose();
        return root;
      },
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
  method: `The graph is a tree of 7 classes with empty constructors. "By fields" injects the same tree into fields, and
"with onStart" gives each class a start hook that only counts its calls (\`@postConstruct\` in inversify). The other peers
have neither. Each process times the calls without a scope in turn, then those with one, in 15 batches of about 10 ms after
15 to warm up, and gives the median batch. Every result is stored, and the last are checked for their classes, for which
objects they share and for the hooks that ran. The loop's own cost is in every figure.

A scope is made and dropped, except in the last column: there each class has a stop hook, and the scope's disposal is
awaited. For tsyringe and inversify a scope is a child container. inversify has no
lifetime for one, so its scoped graph is 7 singletons bound in the child; its JIT is \`jitless: false\`. awilix runs in
its strict and \`CLASSIC\` modes, and has no call for a list, so it resolves 100 names. plugwell returns the same
frozen array of singletons each time, where the peers fill a new one.

On Node, plugwell generates a small function for a class after its 1,000th build. In a browser, and under
\`--disallow-code-generation-from-strings\`, all classes share one closure, whose \`new\` the engine cannot inline.
That is the row "plugwell, closures", which is measured with the browser's entry point.`,
  rounds: 9,
  contenders: {
    plugwell: () => plugwell('index'),
    'plugwell, closures': () => plugwell('browser'),
    ...peers,
    'hand-written new': byHand,
  },
  expected: (contender) => ({
    ...Object.fromEntries(
      Object.entries(works).filter(([name]) => !lacking[contender]?.includes(name as Work)),
    ),
    rootsInOneScope: 1,
  }),
  comparisons: [
    { figure: 'singleton ns', ...against, atMost: 1 },
    { figure: 'transient graph ns', ...against, atMost: 0.6 },
    { figure: '100 singletons ns', ...against, atMost: 0.1 },
    { figure: 'graph by fields ns', of: 'plugwell', over: 'inversify, JIT', atMost: 0.6 },
    { figure: 'graph with onStart ns', of: 'plugwell', over: 'inversify, JIT', atMost: 0.6 },
    { figure: 'scope + transient graph ns', ...against, atMost: 0.4 },
    { figure: 'scope + scoped graph ns', ...against, atMost: 0.4 },
    { figure: 'scope + scoped graph + dispose ns', ...against },
  ],
} satisfies Benchmark;
