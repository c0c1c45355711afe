import { contract } from 'plugwell/decorators';

/** What a form holds, by the names of its fields. */
export type Values = Readonly<Record<string, string>>;

/** One record. The tree shows the value called `name`. */
export interface Entry {
  readonly id: string;
  readonly values: Values;
}

export interface Collection {
  all(): readonly Entry[];
  put(entry: Entry): void;
  remove(id: string): void;
}

/** The host's storage. It outlives the plugs, so a reload loses nothing. */
export interface Store {
  /** A collection holds its `samples` until it is first changed. */
  open(name: string, samples?: readonly Entry[]): Collection;
}
export const Store = contract<Store>('agency.Store');

export interface Field {
  readonly name: string;
  readonly label: string;
  readonly kind: 'text' | 'notes' | 'email' | 'count' | 'date' | 'choice';
  readonly required?: boolean;
  readonly choices?: readonly string[];
}

export interface Group {
  readonly title: string;
  readonly fields: readonly Field[];
}

/** Messages by the names of the fields at fault. */
export type Problems = Readonly<Record<string, string>>;

/** A branch of the tree: its records, and the editor for one of them. */
export interface Branch {
  readonly records: Collection;
  editor(): readonly Group[];
  /** The branch's own rules. It is asked once each value fits its field. */
  check?(values: Values): Problems;
}
export interface BranchMetadata {
  /** An SVG path on a grid of 24 by 24. */
  readonly icon: string;
}
export const Branch = contract<Branch, BranchMetadata>('agency.Branch', {
  version: '1.0.0',
  members: ['editor'],
});

/** What the page does after a command. */
export interface Outcome {
  readonly message?: string;
  readonly problems?: Problems;
  /** Opens a record that is not saved yet. */
  readonly draft?: Entry;
  readonly dropEdits?: boolean;
  readonly print?: boolean;
}

/** A button of the toolbar. `entry` is the open record with its edits, or a blank one if none is open. */
export type Command = (branch: Branch, entry: Entry) => Outcome | Promise<Outcome>;
export interface CommandMetadata {
  readonly icon: string;
  readonly needs: 'branch' | 'record' | 'edits';
  /** The letter that runs it, with Ctrl or ⌘. */
  readonly key?: string;
  /** A question to ask first. */
  readonly confirm?: string;
}
export const Command = contract<Command, CommandMetadata>('agency.Command', { version: '2.0.0' });
