import { contract, isContract, type Contract, type Metadata } from './contract.js';

/** `AbortSignal`, spelt so that a project with neither the DOM's types nor Node's still compiles. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer S } }
  ? S
  : { readonly aborted: boolean };

/** Who a plug is, and a way to clean up after it. A transient gets that of the plug for which it is built. */
export interface PlugContext {
  readonly id: string;
  readonly displayName: string;
  readonly metadata: Metadata;
  /** The path from `root`, with `/`. */
  readonly file: string | undefined;
  /** Aborts when the plug stops, is replaced, or fails to build or start. */
  readonly signal: Signal;
  /** Runs `undo` when the signal aborts. What was deferred last runs first. */
  defer(undo: () => unknown): void;
}

/** The container provides this contract itself. */
export const PlugContext: Contract<PlugContext> = contract('plugwell.PlugContext');

/** Also true of the contract from another copy of plugwell. */
export function isPlugContext(token: unknown): boolean {
  return isContract(token) && token.id === PlugContext.id;
}
