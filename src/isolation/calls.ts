import type { Calls } from '../../decorators/calls.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { Filter } from '../container/api.js';
import { Caller, type Callee, type Roster } from '../container/calls/caller.js';
import { PlugFailure, UsageError } from '../container/errors.js';
import { Pending, ignore } from '../container/pending.js';
import { nodePlatform } from '../host/node-platform.js';
import type { Handles } from './handles.js';
import type { Session } from './session.js';
import type { Supervisor } from './supervisor.js';

interface RemoteCallee extends Callee {
  readonly plug: Entry;
}

/** The container's own runner, over the plugs of a domain. */
export function callsOf<T>(
  supervisor: Supervisor,
  handles: Handles,
  ref: TokenRef,
  filter: Filter | undefined,
): Calls<T> {
  const { reporter, config } = supervisor;
  let checked: Session | undefined;

  /** Each plug waits for a restart by itself, so one that ends the domain costs the next ones nothing. */
  async function remoteOf(plug: Entry): Promise<object> {
    try {
      const session = await supervisor.sessionFor(plug.id);
      return (handles.known(session, ref, plug.id) ?? (await handles.one(ref, { id: plug.id }))).remote;
    } catch (error) {
      supervisor.assertOpen();
      const reported = reporter.diagnostics.find(({ message }) => message === (error as Error).message);
      throw reported ? new PlugFailure(plug, reported) : error;
    }
  }

  async function open(): Promise<Roster<RemoteCallee>> {
    const session = await supervisor.sessionFor();
    if (session !== checked && !session.crash) {
      // This reports the plugs that do not fit the host's contract, and throws under `strict`.
      await handles.all(ref, { where: () => false });
      checked = session;
    }
    return {
      callees: handles.matches(session, ref, filter).map((plug) => ({ plug, value: undefined })),
      get isOpen() {
        return supervisor.isOpen;
      },
      assertOpen: () => supervisor.assertOpen(),
      obtain: ({ plug }) => Pending.of(remoteOf(plug)),
      release: ignore,
    };
  }

  // The domain times each call itself. A plug that loops must end it before the next plug is called.
  const timeout = config.timeout * 2 + 1000;
  const options = { reporter, timeout, strict: config.strict ?? false, channels: nodePlatform.channels };
  return new Caller<T, RemoteCallee>(options, (wait) => (wait ? open() : refuseSync()));
}

function refuseSync(): never {
  throw new UsageError(
    'ASYNC_REQUIRED',
    'A plug in a domain answers only by promise. Use each() or first() in place of eachSync() or firstSync().',
  );
}
