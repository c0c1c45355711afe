import { setEnvironmentData } from 'node:worker_threads';
import { replaceCompiler } from '../loader/compiler.js';
import { SourceError } from '../files/read-source.js';
import { Link } from '../isolation/rpc/endpoint.js';
import { packLoosely } from '../isolation/rpc/serialization.js';
import {
  firstTarget,
  insideMarker,
  type CompileAnswer,
  type Control,
  type Notice,
} from '../isolation/protocol.js';
import { Server } from '../isolation/guest/server.js';
import { openWire } from '../isolation/guest/host-connection.js';

const wire = openWire();
const tell = (notice: Notice): void => wire.post(notice, undefined);
const link = new Link(wire.post);
const server = new Server(link, tell);

setEnvironmentData(insideMarker, true);

replaceCompiler((...args) => {
  const answer = wire.ask({ notice: 'compile', args } satisfies Notice) as CompileAnswer;
  if ('code' in answer) return answer;
  throw answer.position
    ? new SourceError(answer.message, args[0], answer.position)
    : new Error(answer.message);
});

function crash(error: unknown): void {
  try {
    tell({ notice: 'uncaught', error: packLoosely(error) });
  } finally {
    process.exit(1);
  }
}
process.on('uncaughtException', crash).on('unhandledRejection', (reason, promise) => {
  server.activity.resume(promise as object);
  crash(reason);
});

link.targets.set(firstTarget, (member, args = []) =>
  Reflect.apply(server[member as keyof Control], server, args),
);
wire.listen((message) => link.receive(message));
tell({ notice: 'beat' });
