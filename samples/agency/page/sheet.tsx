import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { Icon } from '../../shared/page/icon.js';
import type { Entry, Field } from '../contracts.js';
import type { BranchView } from '../workspace.js';
import { nameOf, type Desk } from './desk.js';

interface Props {
  readonly desk: Desk;
  readonly branch: BranchView;
}

/** A branch's records as a table of their first short fields. */
export function Overview({ desk, branch }: Props) {
  const fields = branch.editor.flatMap((group) => group.fields);
  const columns = fields.filter(({ name, kind }) => name !== 'name' && kind !== 'notes').slice(0, 3);
  return (
    <article>
      <Heading branch={branch} title={branch.displayName} note={branch.description} />
      <table>
        <thead>
          <tr>
            <th>Name</th>
            {columns.map(({ label }) => (
              <th>{label}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {desk.entriesOf(branch).map((entry) => (
            <tr key={entry.id}>
              <td>
                <button onClick={() => desk.go({ branch: branch.id, entry: entry.id })}>
                  {nameOf(entry)}
                </button>
              </td>
              {columns.map(({ name }) => (
                <td>{entry.values[name]}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </article>
  );
}

/** Draws the editor that the branch's plug supplies. */
export function Editor({ desk, branch, entry }: Props & { entry: Entry }) {
  const sheet = useRef<HTMLElement>(null);
  const focus = (selector: string) => sheet.current?.querySelector<HTMLElement>(selector)?.focus();
  useLayoutEffect(() => {
    if (!document.activeElement?.closest('[role=tree]')) focus('input');
  }, []);
  useLayoutEffect(() => {
    if (desk.message) focus('[aria-invalid=true]');
  }, [desk.message]);

  return (
    <article ref={sheet}>
      <Heading
        branch={branch}
        title={nameOf(entry)}
        note={`${branch.displayName}${desk.draft ? ' · not saved' : ''}`}
      />
      {branch.editor.map(({ title, fields }) => (
        <fieldset key={title}>
          <legend>{title}</legend>
          <div class="fields">
            {fields.map((field) => (
              <Control key={field.name} desk={desk} field={field} value={entry.values[field.name] ?? ''} />
            ))}
          </div>
        </fieldset>
      ))}
    </article>
  );
}

function Heading({ branch, title, note }: { branch: BranchView; title: string; note?: string }) {
  return (
    <div class="heading">
      <Icon path={branch.metadata.icon} />
      <h1>{title}</h1>
      <p>{note}</p>
    </div>
  );
}

function Control({ desk, field, value }: { desk: Desk; field: Field; value: string }) {
  const { name, label, kind, required, choices = [] } = field;
  const id = useId();
  const problem = desk.draft?.problems?.[name];
  const common = {
    id,
    value,
    required,
    'aria-invalid': Boolean(problem),
    'aria-describedby': `${id}-problem`,
    onInput: (event: Event) => desk.edit(name, (event.target as HTMLInputElement).value),
  };

  return (
    <div class={`field ${kind}`}>
      <label for={id}>{label}</label>
      {kind === 'notes' ? (
        <textarea {...common} rows={2} />
      ) : kind === 'choice' ? (
        <select {...common}>
          {[...new Set(['', ...choices, value])].map((choice) => (
            <option key={choice} value={choice}>
              {choice}
            </option>
          ))}
        </select>
      ) : kind === 'date' ? (
        <input {...common} type="date" />
      ) : (
        <input {...common} type="text" inputMode={kind === 'count' ? 'numeric' : kind} />
      )}
      <p class="problem" id={`${id}-problem`}>
        {problem}
      </p>
      {/* On paper, a control would cut off a long value. */}
      <p class="printed">{value || '—'}</p>
    </div>
  );
}
