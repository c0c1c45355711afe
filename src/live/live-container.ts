import { aFunction, check, oneOf } from '../../decorators/rules.js';
import { PlugContainer } from '../container/container.js';
import type { Generation } from '../container/generation.js';
import { ignore } from '../container/pending.js';
import type { LoadedCatalog, Host } from '../host/load-catalog.js';
import { isLazy } from '../host/options.js';
import type { Plan } from '../plan/plan.js';
import type { Sources } from '../scan/sources.js';
import type { Change } from './api.js';
import type { Editor } from './editor.js';
import type { Follower } from './follower.js';
import type { Stage } from './transition.js';

/** A container whose plan can change while it runs. Its public type is `Container` in api.ts. */
export class LiveContainer extends PlugContainer {
  readonly #stage: Stage;
  #editor: Editor | undefined;
  #follower: Follower | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(plan: Plan, host: Host, gathered: LoadedCatalog) {
    super(plan, host.runtime);
    const stage: Stage = {
      host,
      owner: this.owner,
      succession: this.succession,
      listeners: new Set(),
      composition: { gathered, disabled: new Set(host.options.disabled), removed: new Set() },
      current: () => this.generation,
      commit: (next: Generation) => this.commit(next),
    };
    this.#stage = stage;
    if (!isLazy(host.options)) return;
    host.runtime.onDemand = {
      guess: (token) => stage.composition.gathered.stock?.guess(token),
      identify: async (token) => stage.composition.gathered.stock?.identify(token),
      load: async (entries) =>
        ((await stage.composition.gathered.stock?.load(entries)) ?? true)
          ? undefined
          : this.#enqueue((editor) => editor.replan()),
    };
  }

  override async start(): Promise<void> {
    await super.start();
    if (!this.#stage.host.options.watch) return;
    const { Follower } = await import('./follower.js');
    this.#follower = new Follower(this.#stage.host, (work) => this.#enqueue(work));
    await this.#follower.start();
  }

  async add(sources: Sources): Promise<Change> {
    const change = await this.#enqueue((editor) => editor.add(sources));
    this.#follower?.widen();
    return change;
  }

  remove(id: string): Promise<Change> {
    return this.#enqueue((editor) => editor.remove(id));
  }

  reload(id?: string): Promise<Change> {
    return this.#enqueue((editor) => editor.reload(id));
  }

  enable(id: string): Promise<Change> {
    return this.#enqueue((editor) => editor.enable(id));
  }

  disable(id: string): Promise<Change> {
    return this.#enqueue((editor) => editor.disable(id));
  }

  on(event: 'change', listener: (change: Change) => void): () => void {
    this.owner.assertOpen();
    check('on(): the event', event, oneOf('change'));
    check('on(): the listener', listener, aFunction);
    const { listeners } = this.#stage;
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }

  /** A change that is under way finds the container disposed, and undoes itself. */
  protected override async finishChanges(): Promise<void> {
    await this.#follower?.close();
    await this.#queue;
  }

  /** The editor is loaded on first need: most hosts never change. */
  #enqueue<T>(work: (editor: Editor) => Promise<T>): Promise<T> {
    const result = this.#queue.then(async () => {
      this.owner.assertOpen();
      this.#editor ??= new (await import('./editor.js')).Editor(this.#stage);
      return work(this.#editor);
    });
    this.#queue = result.then(ignore, ignore);
    return result;
  }
}
