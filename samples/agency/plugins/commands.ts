import { randomUUID } from 'node:crypto';
import { Plug, PlugDescription, PlugDisplayName, Service } from 'plugwell/decorators';
import { z } from 'zod';
import { Command } from '../contracts.js';
import type { Branch, Entry, Field, Outcome, Problems, Values } from '../contracts.js';

const plus = 'M12 5v14M5 12h14';
const disk = 'M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7';
const arrow = 'M9 5 4 10l5 5M4 10h11a5 5 0 0 1 0 10h-3';
const bin = 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5';
const printer = 'M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z';

@Service()
export class Commands {
  @Plug(Command, { order: 1, metadata: { icon: plus, needs: 'branch' } })
  @PlugDisplayName('New')
  @PlugDescription('Starts a record in this branch')
  create(): Outcome {
    return { draft: { id: randomUUID(), values: {} } };
  }

  @Plug(Command, { order: 2, metadata: { icon: disk, needs: 'edits', key: 'S' } })
  @PlugDisplayName('Save')
  @PlugDescription('Checks this record and keeps it')
  save(branch: Branch, entry: Entry): Outcome {
    const problems = problemsOf(branch, entry.values);
    if (Object.keys(problems).length > 0) return { problems, message: 'Not saved: fix the marked fields' };

    branch.records.put(entry);
    return { dropEdits: true, message: 'Saved' };
  }

  @Plug(Command, { order: 3, metadata: { icon: arrow, needs: 'edits' } })
  @PlugDisplayName('Revert')
  @PlugDescription('Drops the edits that are not saved')
  revert(): Outcome {
    return { dropEdits: true, message: 'Edits dropped' };
  }

  @Plug(Command, {
    order: 4,
    metadata: { icon: bin, needs: 'record', confirm: 'Delete this record for good?' },
  })
  @PlugDisplayName('Delete')
  @PlugDescription('Takes this record off the books')
  delete(branch: Branch, entry: Entry): Outcome {
    branch.records.remove(entry.id);
    return { dropEdits: true, message: 'Deleted' };
  }

  @Plug(Command, { order: 5, metadata: { icon: printer, needs: 'record', key: 'P' } })
  @PlugDisplayName('Print')
  @PlugDescription('Prints this record alone')
  print(): Outcome {
    return { print: true };
  }
}

function problemsOf(branch: Branch, values: Values): Problems {
  const misfits = branch
    .editor()
    .flatMap((group) => group.fields)
    .map((field) => [field.name, misfit(field, values[field.name] ?? '')])
    .filter(([, problem]) => problem);
  return misfits.length > 0 ? Object.fromEntries(misfits) : (branch.check?.(values) ?? {});
}

function misfit({ kind, required, choices = [] }: Field, value: string): string | undefined {
  if (value.trim() === '') return required ? 'Fill this in.' : undefined;
  if (kind === 'count' && !/^\d{1,9}$/.test(value)) return 'Give a whole number of up to nine digits.';
  if (kind === 'email' && !z.email().safeParse(value).success)
    return 'Give an address such as act@example.com.';
  if (kind === 'date' && !z.iso.date().safeParse(value).success) return 'Give a day of the calendar.';
  if (kind === 'choice' && !choices.includes(value)) return `"${value}" is not on offer. Choose another.`;
  return undefined;
}
