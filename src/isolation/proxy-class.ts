import type { Class, Token } from '../../decorators/contract.js';
import { declare, markedMethodsHeldBy, type Declaration } from '../../decorators/declaration.js';
import type { Entry } from '../catalog/entry.js';
import type { Invoke } from './rpc/messages.js';
import { defineProxyMembers, type Members } from './rpc/proxy.js';

/** One instance in a domain. A plug has one for each of its contracts, as each may have its own wrappers. */
export interface Forwarder {
  readonly entry: Entry;
  readonly instance: Members;
  readonly forward: Invoke;
}

/** What `resolve` returns: an object or a function that forwards, and that `describePlug` can read. */
export function remoteOf(forwarder: Forwarder): object {
  const { entry, instance, forward } = forwarder;
  if (!instance.isFunction) return new (proxyClass([forwarder], []) as new () => object)();
  const remote = (...args: unknown[]): unknown => forward('', args);
  declare(remote, declarationFor(entry, []));
  return defineProxyMembers(remote, instance, forward);
}

/** A class that forwards to one plug, and has its id, name and metadata. For a function, a method of it does. */
export function proxyClass(forwarders: readonly Forwarder[], contracts: readonly Token[]): Class {
  const [{ entry, instance, forward }] = forwarders as [Forwarder];
  if (instance.isFunction) {
    class RemoteFunction {
      call(...args: unknown[]): unknown {
        return forward('', args);
      }
    }
    declare(RemoteFunction, { kind: 'service', contracts: [], options: { id: `${entry.id}#proxy` } });
    markedMethodsHeldBy(RemoteFunction).set('call', declarationFor(entry, contracts));
    return RemoteFunction;
  }
  class RemotePlug {}
  for (const each of forwarders) defineProxyMembers(RemotePlug.prototype, each.instance, each.forward);
  declare(RemotePlug, declarationFor(entry, contracts));
  return RemotePlug;
}

function declarationFor(entry: Entry, contracts: readonly Token[]): Declaration {
  const { id, displayName, description, version, metadata, order, before, after, fallback } = entry;
  const options = { id, version, metadata, order, before, after, fallback };
  return { kind: 'plug', contracts, displayName, description, options };
}
