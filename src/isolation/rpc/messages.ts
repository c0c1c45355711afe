import type { Subject } from '../../catalog/trace.js';

/** A value that is ready for structured clone. Markers replace the parts that it would reject or damage. */
export interface SerializedValue {
  /** Absent for `undefined`, which would keep a message from going as JSON. */
  readonly value?: unknown;
  /** Found in `value` by identity, which a clone preserves, so user data is never mistaken for a marker. */
  readonly markers?: readonly Marker[];
  readonly transfers?: readonly ArrayBuffer[];
  /** Set if `value` holds the bytes of another serialized value, which may be too deep for its reader. */
  readonly isPacked?: true;
}

export type Marker =
  | Reference
  | { readonly kind: 'error'; readonly properties: SerializedProperties }
  | { readonly kind: 'buffer'; readonly bytes: Uint8Array };

export type SerializedProperties = Readonly<Record<string, SerializedValue>>;

/** Refers to something that stays with the sender. `reason` is that of a signal which is aborted already. */
export type Reference =
  | { readonly kind: 'callback'; readonly target: number }
  | { readonly kind: 'signal'; readonly target: number; readonly reason?: SerializedValue }
  | { readonly kind: 'stream'; readonly target: number; readonly shape: StreamShape };

/** What the receiver needs to make a stream of the sender's kind. */
export type StreamShape =
  | { readonly type: 'iterator' | 'iterable'; readonly fields: SerializedValue }
  | { readonly type: 'web-readable' | 'web-writable' }
  | {
      readonly type: 'node';
      readonly readable?: { readonly objectMode: boolean; readonly encoding?: BufferEncoding };
      readonly writable?: { readonly objectMode: boolean };
    };

export interface CallMessage {
  readonly type: 'call';
  readonly id: number;
  readonly target: number;
  readonly member: string;
  readonly args: SerializedValue;
  /** The id of the receiver's own call that led to this one, or 0. */
  readonly during: number;
}

export type Answer =
  | { readonly type: 'return' | 'throw'; readonly id: number; readonly value: SerializedValue }
  | {
      readonly type: 'refuse';
      readonly id: number;
      readonly part: 'arguments' | 'result';
      readonly what: string;
      readonly path: readonly string[];
    };

export type RpcMessage =
  | CallMessage
  | Answer
  | { readonly type: 'abort'; readonly target: number; readonly reason: SerializedValue };

export type Post = (message: object, transfers?: readonly ArrayBuffer[]) => void;

/** Uses a member of an object. `args` is `undefined` to read a field, and `member` is empty to call a function. */
export type Invoke = (member: string, args: unknown[] | undefined) => unknown;

/** Something that the other side may call. */
export interface RpcTarget {
  readonly invoke: Invoke;
  /** Runs the whole of a call, with the copying of its arguments and result, in the target's own context. */
  readonly within?: (work: () => Promise<void> | void) => void;
}

/** Names a call in error messages. */
export interface CallSite extends Subject {
  /** Such as `render() of "CSV"`. */
  readonly name: string;
}
