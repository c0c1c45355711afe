import { isContract, type Token } from '../../decorators/contract.js';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { TokenRegistry } from '../catalog/token-registry.js';
import { isUnique } from '../catalog/stored.js';
import type { Subject } from '../catalog/trace.js';
import type { DiscoverOptions } from '../host/options.js';
import type { Compile, Compiled } from '../loader/compiler.js';
import type { FoundFiles } from '../scan/find-files.js';
import type { Parcel } from './rpc/serialization.js';

/** The target that a domain's {@link Control} answers to. The host's services count up from it too. */
export const firstTarget: number = 0;

export const insideMarker: string = 'plugwell:domain';

/** What the host may ask of a domain, beside calling plugs. */
export interface Control {
  start(setup: Setup): Promise<Started>;
  /** One implementation. `among` stands for the host's `where`, which cannot cross. */
  resolve(token: TokenRef, id: string | undefined, among: readonly string[] | undefined): Promise<Obtained>;
  resolveAll(token: TokenRef, ids: readonly string[]): Promise<Obtained>;
  release(target: number): void;
  stop(): Promise<void>;
}

export interface Setup {
  readonly options: DiscoverOptions;
  /** The host scans, since a process may not look at what lies around its files. */
  readonly scan: FoundFiles;
  readonly contracts: readonly TokenRef[];
  readonly conventions: readonly TokenRef[];
  /** By target. */
  readonly services: readonly Service[];
  readonly data: Readonly<Record<string, unknown>>;
  /** Milliseconds between beats. */
  readonly beat: number;
  readonly memoryMb: number | undefined;
}

/** The members that can be reached from the other side. */
export interface Shape {
  readonly methods: readonly string[];
  readonly fields: readonly string[];
}

export interface Service extends Shape {
  readonly token: TokenRef;
}

/** By id, for each plug whose state is not `'imported'`. */
export type States = ReadonlyMap<string, 'started' | 'failed'>;

export interface Started {
  /** Those that were accepted. */
  readonly entries: readonly Entry[];
  readonly diagnostics: readonly Diagnostic[];
  readonly states: States;
}

export interface Instance extends Shape {
  readonly target: number;
}

export interface Obtained {
  /** `undefined` for one that failed. */
  readonly instances: readonly (Instance | undefined)[];
  readonly states: States;
}

/** What a domain says unasked. */
export type Notice =
  | { readonly notice: 'beat' }
  | { readonly notice: 'running'; readonly subject: Subject }
  | { readonly notice: 'diagnostic'; readonly diagnostic: Parcel }
  | { readonly notice: 'uncaught'; readonly error: Parcel }
  | { readonly notice: 'overweight'; readonly culprit: Subject | undefined }
  /** The domain's thread waits for the {@link CompileAnswer}. */
  | { readonly notice: 'compile'; readonly args: Parameters<Compile> };

export type CompileAnswer = Compiled | { readonly message: string; readonly position: string | undefined };

/** A token as it crosses. Throws `INVALID_OPTION` for one whose identity stays in the host. */
export function refOf(token: Token, place: string): TokenRef {
  const ref = new TokenRegistry().refOf(token);
  if (isContract(token) || !isUnique(token)) return ref;
  throw new PlugError(
    'INVALID_OPTION',
    `${place}: a domain cannot recognise ${ref.name}, as it has its own classes and symbols. ` +
      'Use a contract, a string or Symbol.for().',
  );
}
