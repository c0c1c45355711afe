import type { Container, PlugInfo } from 'plugwell';
import { z } from 'zod';
import { messageOf } from '../shared/refusal.js';
import {
  Branch,
  Command,
  type BranchMetadata,
  type CommandMetadata,
  type Entry,
  type Group,
} from './contracts.js';
import { EntryShape } from './file-store.js';

export interface BranchView extends PlugInfo<BranchMetadata> {
  readonly editor: readonly Group[];
  readonly entries: readonly Entry[];
}
export type CommandView = PlugInfo<CommandMetadata>;

/** All that the page shows. */
export interface Workspace {
  readonly branches: readonly BranchView[];
  readonly commands: readonly CommandView[];
  readonly notices: readonly string[];
}

// A file that is dropped in has met no compiler, and what it returns must not break the page.
const FieldShape = z.object({
  name: z.string(),
  label: z.string(),
  kind: z.enum(['text', 'notes', 'email', 'count', 'date', 'choice']),
  required: z.boolean().optional(),
  choices: z.array(z.string()).optional(),
});
const ContentShape = z.object({
  editor: z.array(z.object({ title: z.string(), fields: z.array(FieldShape) })),
  entries: z.array(EntryShape),
});

/** Resolves the plugs anew on each call, since any of them may have been replaced. */
export function describeWorkspace(container: Container): Workspace {
  const branches: BranchView[] = [];
  const faults: string[] = [];

  for (const plug of container.plugs(Branch)) {
    // Unlike `resolve`, this leaves a plug that cannot be built to the diagnostics.
    const [branch] = container.resolveAll(Branch, { id: plug.id });
    if (!branch) continue;
    try {
      const content = ContentShape.parse({ editor: branch.editor(), entries: branch.records.all() });
      branches.push({ ...plug, ...content });
    } catch (error) {
      const fault = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
      faults.push(`${plug.file}: "${plug.displayName}" cannot be shown: ${fault}`);
    }
  }
  // What concerns one plug is shown beside it, on the Plugs page.
  const listed = new Set([...container.plugs(), ...container.leftOutPlugs()].map(({ id }) => id));
  const general = container.diagnostics.filter(({ id = '' }) => !listed.has(id));
  const notices = [...general.map(({ message }) => message), ...faults];
  return { branches, commands: container.plugs(Command), notices };
}
