import type { Token } from '../../decorators/contract.js';
import type { Factories } from '../catalog/definition.js';
import type { ClassBuilder } from '../catalog/read-class.js';
import type { Entry } from '../catalog/entry.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import type { ExternalResolver } from './interfaces.js';

/** All that an outside source of instances adds to the pipeline: one part each for the catalog, the plan and the container. */
export interface Connection extends ClassBuilder, ExternalResolver {
  /** The keys of the tokens that it answers for, among those that the entries name or need. */
  externalKeys(entries: readonly Entry[], factories: Factories): Set<string>;
}

/** What the option `adapter` takes. It is opaque: pass it on, and read nothing from it. */
export interface Adapter {
  readonly '~connect': (contracts: readonly Token[], tokens: never) => unknown;
}

/** `contracts` are the host's own, which plugs may implement without naming them. Each container connects anew. */
export type Connect = (contracts: readonly Token[], tokens: TokenRegistry) => Connection;
