import { Icon } from './icon.js';

/** What went wrong, such as a plug that was left out. */
export function Notices({ texts }: { texts: readonly (string | false | undefined)[] }) {
  return (
    <div class="notices">
      {[...new Set(texts)].filter(Boolean).map((text) => (
        <p key={text} role="alert">
          <Icon path="M12 4 3 20h18zM12 10v5M12 17.5v.1" />
          {text}
        </p>
      ))}
    </div>
  );
}
