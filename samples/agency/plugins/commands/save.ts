import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { z } from 'zod';
import {
  Command,
  type Branch,
  type Entry,
  type Field,
  type Outcome,
  type Problems,
  type Values,
} from '../../contracts.js';

const disk = 'M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7';

@Plug(Command, { id: 'save', order: 2, metadata: { icon: disk, needs: 'edits', key: 'S' } })
@PlugDisplayName('Save')
@PlugDescription('Checks this record and keeps it')
export class Save implements Command {
  run(branch: Branch, entry: Entry): Outcome {
    const problems = problemsOf(branch, entry.values);
    if (Object.keys(problems).length > 0) return { problems, message: 'Not saved: fix the marked fields' };

    branch.records.put(entry);
    return { dropEdits: true, message: 'Saved' };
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
