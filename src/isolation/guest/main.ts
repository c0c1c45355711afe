import { AsyncLocalStorage } from 'node:async_hooks';
import { setEnvironmentData } from 'node:worker_threads';
import { configure, nodePlatform, openFiles } from '../../host/node-platform.js';
import { checkSize } from '../../loader/compile/limits.js';
import type { Compile } from '../../loader/compile/request.js';
import { compiledFrom, type CompileAnswer } from '../compile/answer.js';
import { firstTarget, inDomainKey, type GuestApi, type Notice } from '../protocol.js';
import { RpcEndpoint } from '../rpc/endpoint.js';
import type { RpcMessage } from '../rpc/messages.js';
import { serializeThrown } from '../rpc/serialization.js';
import { connectToHost } from './host-connection.js';
import { GuestServer } from './server.js';

/** The main function of a domain's worker or process. */
export function runGuest(): void {
  setEnvironmentData(inDomainKey, true);
  const host = connectToHost();
  const notify = (notice: Notice): void => host.post(notice);
  const rpc = new RpcEndpoint({ post: host.post, served: new AsyncLocalStorage() });

  const compile: Compile = (request) => {
    checkSize(request.file, request.text);
    const answer = host.requestSync({ notice: 'compile', request } satisfies Notice);
    return compiledFrom(answer as CompileAnswer, request.file);
  };
  const server = new GuestServer(rpc, notify, compile);
  // A plug that calls discover() itself cannot be passed the compiler, and may not load the native one.
  nodePlatform.openFiles = (options, debug) => openFiles(options, debug, undefined, compile);
  nodePlatform.configure = (options) => configure(options, compile);

  const crash = (error: unknown, promise?: object): void => {
    try {
      server.tracker.blame(promise);
      notify({ notice: 'uncaught', error: serializeThrown(error) });
    } finally {
      process.exit(1);
    }
  };
  process
    .on('uncaughtException', (error) => crash(error))
    .on('unhandledRejection', crash)
    .on('exit', () => server.tracker.blame());

  rpc.targets.set(firstTarget, {
    invoke: (member, args = []) => Reflect.apply(server[member as keyof GuestApi], server, args),
  });
  host.listen((message) => rpc.receive(message as RpcMessage));
  notify({ notice: 'heartbeat' });
}
