import { contract, type Token } from '../../../decorators/contract.js';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { membersOf } from '../../catalog/class-shape.js';
import { diagnose, quote } from '../../catalog/diagnostic.js';
import type { Entry, TokenRef } from '../../catalog/entry.js';
import { value, type Provision } from '../../catalog/provision.js';
import type { Channel } from '../../catalog/trace.js';
import type { Filter } from '../../container/api.js';
import { startContainer, preparePlan } from '../../host/discover.js';
import type { Container } from '../../live/api.js';
import { nodePlatform, openFiles } from '../../host/node-platform.js';
import type { Plan } from '../../plan/plan.js';
import type { Platform } from '../../host/platform.js';
import { reviveToken } from '../../store/compare.js';
import type { Link } from '../rpc/endpoint.js';
import { canCross, packParts } from '../rpc/serialization.js';
import { defineMembers, shapeOf, targetOf } from '../rpc/proxy.js';
import { firstTarget } from '../protocol.js';
import type { Control, Instance, Notice, Obtained, Setup, Started, States } from '../protocol.js';
import { Activity } from './plug-tracker.js';
import { BufferScale } from './buffer-limit.js';

/** Runs the usual pipeline, and lets the host reach what comes of it. */
export class Server implements Control {
  readonly activity: Activity;
  readonly #link: Link;
  readonly #tell: (notice: Notice) => void;
  /** The container remembers its lookups by token, so each is made once. */
  readonly #tokens = new Map<string, Token>();
  readonly #served = new WeakMap<object, Instance>();
  #lastTarget: number = firstTarget;
  #scale: BufferScale | undefined;
  #container!: Container;
  #plan!: Plan;

  constructor(link: Link, tell: (notice: Notice) => void) {
    this.#link = link;
    this.#tell = tell;
    this.activity = new Activity((subject) => {
      this.#scale?.turn(subject);
      tell({ notice: 'running', subject });
    });
  }

  async start(setup: Setup): Promise<Started> {
    this.#beat(setup);
    const surveyed = await preparePlan(this.#platform(setup), {
      ...setup.options,
      contracts: setup.contracts.map((each) => this.#tokenOf(each)),
      conventions: setup.conventions.map((each) => ({ contract: this.#tokenOf(each) })),
      provide: this.#provisions(setup),
      onDiagnostic: (diagnostic) => {
        if (this.#container) this.#tell({ notice: 'diagnostic', diagnostic: packParts({ ...diagnostic }) });
      },
    });
    this.#plan = surveyed.plan;
    this.#container = await startContainer(surveyed);

    const entries = this.#plan.steps.map(({ entry }) => entry);
    const spoilt = entries.filter(({ metadata }) => !canCross(metadata));
    return {
      entries: entries.map((each) => (spoilt.includes(each) ? { ...each, metadata: undefined } : each)),
      diagnostics: [...this.#container.diagnostics.map(withCauseThatCrosses), ...spoilt.map(lostMetadata)],
      states: this.#states(),
    };
  }

  async resolve(
    ref: TokenRef,
    id: string | undefined,
    among: readonly string[] | undefined,
  ): Promise<Obtained> {
    const filter: Filter = { id, where: among && ((plug) => among.includes(plug.id)) };
    const instance = await this.#container.resolveAsync(this.#tokenOf(ref), filter);
    const { entry } = this.#plan
      .select(ref, 'all')
      .steps.find(
        (each) => (id ?? each.entry.id) === each.entry.id && (among?.includes(each.entry.id) ?? true),
      )!;
    return { instances: [this.#serve(instance, entry, ref)], states: this.#states() };
  }

  async resolveAll(ref: TokenRef, ids: readonly string[]): Promise<Obtained> {
    const token = this.#tokenOf(ref);
    // This reports the plugs that do not fit the host's contract, even when none is left.
    await this.#container.resolveAllAsync(token, { where: () => false });
    const entries = new Map(this.#plan.select(ref, 'all').steps.map(({ entry }) => [entry.id, entry]));
    const instances = await Promise.all(
      ids.map(async (id) => {
        const found = await this.#container.resolveAllAsync(token, { id });
        return found.length > 0 ? this.#serve(found[0], entries.get(id)!, ref) : undefined;
      }),
    );
    return { instances, states: this.#states() };
  }

  release(target: number): void {
    this.#link.targets.delete(target);
  }

  async stop(): Promise<void> {
    await this.#container.dispose();
    // The host ends the thread next, and what the plugs have printed would be cut off.
    for (const stream of [process.stdout, process.stderr])
      await new Promise((done) => stream.write('', done));
  }

  #beat({ beat, memoryMb }: Setup): void {
    if (memoryMb)
      this.#scale = new BufferScale(memoryMb, (culprit) => this.#tell({ notice: 'overweight', culprit }));
    setInterval(() => {
      this.#tell({ notice: 'beat' });
      void this.#scale?.check();
    }, beat);
  }

  #platform({ scan }: Setup): Platform {
    const seen = new Set<string>();
    const channel: Channel = {
      hasSubscribers: true,
      // Start-up may keep the thread from its timers for long, one short step after another.
      publish: ({ id, file }) => {
        if (seen.size < seen.add(`${id} ${file}`).size) this.#tell({ notice: 'beat' });
      },
      within: (subject, work) => this.activity.within(subject, work),
    };
    return {
      ...nodePlatform,
      openFiles: (options, debug) => openFiles(options, debug, () => scan),
      channels: { import: channel, construct: channel, start: channel, stop: channel },
    };
  }

  #provisions({ services, data }: Setup): Provision[] {
    return [
      ...services.map((service, at) => {
        const standIn = defineMembers({}, service, (member, args) =>
          this.#link.call(firstTarget + at, member, args, { name: `${member}() of ${service.token.name}` }),
        );
        return value(this.#tokenOf(service.token), standIn);
      }),
      ...Object.entries(data).flatMap(([key, each]) => [value(key, each), value(contract(key), each)]),
    ];
  }

  #serve(resolved: unknown, entry: Entry, { members = [] }: TokenRef): Instance {
    const instance = Object(resolved) as object;
    const known = this.#served.get(instance);
    if (known && this.#link.targets.has(known.target)) return known;

    const names = new Set([
      ...members,
      ...membersOf(instance.constructor as never),
      ...Object.keys(instance),
    ]);
    const shape = shapeOf(
      instance,
      [...names].filter((name) => name !== 'onStart' && name !== 'onStop'),
    );
    const reach = targetOf(instance, shape);
    const served = { ...shape, target: ++this.#lastTarget };
    this.#link.targets.set(served.target, (member, args) =>
      this.activity.within(entry, () => reach(member, args)),
    );
    this.#served.set(instance, served);
    return served;
  }

  #states(): States {
    const plugs = this.#container.plugs();
    return new Map(
      plugs.flatMap(({ id, state }) => (state === 'started' || state === 'failed' ? [[id, state]] : [])),
    );
  }

  #tokenOf(ref: TokenRef): Token {
    const key = JSON.stringify(ref);
    if (!this.#tokens.has(key)) this.#tokens.set(key, reviveToken(ref)!);
    return this.#tokens.get(key)!;
  }
}

function withCauseThatCrosses(diagnostic: Diagnostic): Diagnostic {
  return canCross(diagnostic.cause) ? diagnostic : { ...diagnostic, cause: undefined };
}

function lostMetadata(entry: Entry): Diagnostic {
  const problem = `${quote(entry.displayName)} is listed without its metadata, which cannot cross from a domain.`;
  return diagnose(entry, {
    code: 'NOT_CLONEABLE',
    severity: 'warning',
    problem,
    cure: 'Keep metadata to plain data.',
  });
}
