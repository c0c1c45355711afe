import type { Benchmark, Outcome } from './frame/benchmark.js';
import { timeAsyncCalls } from './frame/time-async-calls.js';
import { timeCalls } from './frame/time-calls.js';

interface Page {
  readonly title: string;
  /** The sum of the numbers of the listeners that have seen it. */
  seen: number;
}

interface Listener {
  saved(page: Page): void;
  savedAsync(page: Page): Promise<void>;
}

type ListenerClass = new () => Listener;

/** One call of every listener. */
interface Emitter {
  sync(page: Page): unknown;
  async(page: Page): Promise<unknown>;
}

const sizes = [10, 100];

/** Each class has code of its own, as plugs by different authors have. */
function listenerClasses(count: number): ListenerClass[] {
  return Array.from({ length: count }, (_, at) =>
    new Function(`return class Listener${at} {
      saved(page) { if (page.title.endsWith('.md')) page.seen += ${at + 1}; }
      async savedAsync(page) { if (page.title.endsWith('.md')) page.seen += ${at + 1}; }
    }`)(),
  );
}

async function run(open: (classes: ListenerClass[]) => Emitter | Promise<Emitter>): Promise<Outcome> {
  const figures: Record<string, number> = {};
  const result: Record<string, number[]> = {};
  for (const size of sizes) {
    const emitter = await open(listenerClasses(size));
    const page = (): Page => ({ title: 'notes.md', seen: 0 });
    const timed = page();
    const sync = timeCalls({ sync: () => ((timed.seen = 0), emitter.sync(timed)) }).get('sync')!;
    const async = await timeAsyncCalls(() => ((timed.seen = 0), emitter.async(timed)));
    figures[`${size} sync ns`] = sync.nanoseconds;
    figures[`${size} async ns`] = async.nanoseconds;
    const checked = page();
    emitter.sync(checked);
    result[size] = [checked.seen, timed.seen];
  }
  return { result, figures };
}

async function plugwell(classes: ListenerClass[]): Promise<Emitter> {
  const { contract, discover, Plug } = await import('plugwell');
  const Listener = contract<Listener>('bench.Listener');
  const container = await discover({ modules: classes.map((cls) => Plug(Listener)(cls)) });
  const listeners = container.calls(Listener);
  return {
    sync: (page) => listeners.eachSync((each) => each.saved(page)),
    async: (page) => listeners.each((each) => each.savedAsync(page)),
  };
}

/** A function for each listener, with a call site of its own, as each plugin of a peer writes one. */
function tapsOf(classes: ListenerClass[], method: keyof Listener): ((page: Page) => Promise<void>)[] {
  return classes.map((Class, at) =>
    new Function('listener', `return function tap${at}(page) { return listener.${method}(page); }`)(
      new Class(),
    ),
  );
}

async function tapable(classes: ListenerClass[]): Promise<Emitter> {
  const { SyncHook, AsyncSeriesHook } = await import('tapable');
  const [sync, async] = [new SyncHook<[Page]>(['page']), new AsyncSeriesHook<[Page]>(['page'])];
  for (const tap of tapsOf(classes, 'saved')) sync.tap(tap.name, tap);
  for (const tap of tapsOf(classes, 'savedAsync')) async.tapPromise(tap.name, tap);
  return { sync: (page) => sync.call(page), async: (page) => async.promise(page) };
}

async function hookable(classes: ListenerClass[]): Promise<Emitter> {
  const hooks = (await import('hookable')).createHooks<Listener>();
  for (const method of ['saved', 'savedAsync'] as const)
    for (const tap of tapsOf(classes, method)) hooks.hook(method, tap);
  return {
    sync: (page) => hooks.callHook('saved', page),
    async: (page) => hooks.callHook('savedAsync', page) as Promise<void>,
  };
}

function byHand(classes: ListenerClass[]): Emitter {
  const listeners = classes.map((Class) => new Class());
  return {
    sync(page) {
      for (const each of listeners) each.saved(page);
    },
    async async(page) {
      for (const each of listeners) await each.savedAsync(page);
    },
  };
}

const figures = sizes.flatMap((size) => [`${size} sync ns`, `${size} async ns`]);

export default {
  title: 'one call of 10 and of 100 listeners',
  method: `Each listener is a class of its own, whose method tests a string and adds to a number. The asynchronous ones are
awaited in turn. plugwell runs \`eachSync\` and \`each\` with their defaults: it looks the plugs up, contains their faults, times
the asynchronous ones and returns an outcome for each. tapable (\`SyncHook\`, \`AsyncSeriesHook\`) and hookable (\`callHook\`) do none
of that. tapable generates a function with one call site for each listener, which the engine can inline. With plugwell, all
listeners pass through the one call site in the host's callback, as they do in the bare loop.`,
  rounds: 5,
  contenders: {
    plugwell: () => run(plugwell),
    tapable: () => run(tapable),
    hookable: () => run(hookable),
    'a bare loop': () => run(byHand),
  },
  expected: () => ({ 10: [55, 55], 100: [5050, 5050] }),
  comparisons: figures.flatMap((figure) => [
    { figure, of: 'plugwell', over: 'hookable', atMost: 1 },
    { figure, of: 'plugwell', over: 'tapable', atMost: 2 },
  ]),
} satisfies Benchmark;
