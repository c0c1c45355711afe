import { useEffect, useState } from 'preact/hooks';
import { ask } from '../../shared/page/ask.js';
import { Icon } from '../../shared/page/icon.js';
import { messageOf } from '../../shared/refusal.js';
import type { PlugView } from '../plugs.js';
import { SettingsForm } from './settings-form.js';

export const plugIcon = 'M9 3v5M15 3v5M6 8h12v4a6 6 0 0 1-12 0zM12 18v3';

/** Every plug, taken or not. It is fetched again whenever `news` is another value. */
export function Plugs({ news }: { news: unknown }) {
  const [plugs, setPlugs] = useState<readonly PlugView[]>([]);
  useEffect(() => {
    let isLatest = true;
    // The page has one notice for a server that does not answer.
    ask<PlugView[]>('GET', 'plugs').then(
      (all) => isLatest && setPlugs(all.toSorted((a, b) => a.displayName.localeCompare(b.displayName))),
      () => {},
    );
    return () => void (isLatest = false);
  }, [news]);

  return (
    <article>
      <div class="heading">
        <Icon path={plugIcon} />
        <h1>Plugs</h1>
        <p>What this workspace is made of. A change applies at once, and lasts until the server stops.</p>
      </div>
      <ul class="plugs" aria-label="Plugs">
        {plugs.map((plug) => (
          <Row key={plug.id} plug={plug} />
        ))}
      </ul>
    </article>
  );
}

function Row({ plug }: { plug: PlugView }) {
  const { id, displayName, description, state, reason, schema, settings } = plug;
  const [report, setReport] = useState<{ message?: string; failure?: string }>({});
  const send = (path: string, body: object, message?: string) =>
    ask('POST', `plugs/${path}`, { id, ...body }).then(
      () => setReport({ message }),
      (error) => setReport({ failure: messageOf(error) }),
    );

  return (
    <li aria-label={displayName}>
      <h2>{displayName}</h2>
      <span class="state" data-state={state}>
        {state}
      </span>
      <button
        role="switch"
        aria-label={`Enable ${displayName}`}
        aria-checked={state !== 'disabled'}
        onClick={() => send('switch', { isEnabled: state === 'disabled' })}
      />
      <p>{description}</p>
      {(report.failure ?? reason) && <p class="reason">{report.failure ?? reason}</p>}
      {schema && (
        <SettingsForm
          id={id}
          schema={schema}
          settings={settings}
          onSubmit={(settings) => send('settings', { settings }, 'Applied')}
        />
      )}
      {report.message && <output>{report.message}</output>}
    </li>
  );
}
