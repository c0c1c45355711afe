/** Draws an SVG path on a grid of 24 by 24. */
export function Icon({ path }: { path: string | undefined }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}
