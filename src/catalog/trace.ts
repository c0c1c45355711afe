import { probe } from './foreign.js';

/** The part of a `node:diagnostics_channel` channel that tracing uses. */
export interface Channel {
  readonly hasSubscribers: boolean;
  publish(event: TraceEvent): void;
  /** Runs the work. A domain has this, to know whose code is running should it never return. */
  within?<T>(subject: Subject, work: () => T): T;
}

export type Subject = Pick<TraceEvent, 'id' | 'file'>;

/** What the `plugwell:import`, `plugwell:construct`, `plugwell:start`, `plugwell:stop` and `plugwell:call` channels carry. */
export interface TraceEvent {
  /** Absent on an import, which is of a whole file. */
  readonly id?: string;
  readonly file?: string;
  /** In milliseconds. */
  readonly duration: number;
  /** What the work threw, if it failed. */
  readonly error?: unknown;
}

export type Channels = Readonly<
  Record<'import' | 'construct' | 'start' | 'stop', Channel> & { call?: Channel }
>;

/** Runs `work`, and publishes how long it took, to its end if it returns a promise. */
export function traced<T>(channel: Channel, subject: Subject, work: () => T): T {
  if (!channel.hasSubscribers) return work();
  const began = performance.now();
  const publish = (outcome?: { error: unknown }): void =>
    channel.publish({ id: subject.id, file: subject.file, duration: performance.now() - began, ...outcome });

  try {
    const result = channel.within ? channel.within(subject, work) : work();
    if (probe(() => result instanceof Promise))
      (result as Promise<unknown>).then(
        () => publish(),
        (error: unknown) => publish({ error }),
      );
    else publish();
    return result;
  } catch (error) {
    publish({ error });
    throw error;
  }
}
