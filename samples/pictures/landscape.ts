import sharp from 'sharp';

const [width, height, shore] = [1200, 800, 560];

/** The starting picture: hills at sunset, and their reflection in a lake. */
export function paintLandscape(): Promise<Uint8Array> {
  const hills = ['#d9667b', '#a04a7c', '#63356f', '#33224f'].map(ridge).join('');
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    <linearGradient id="sky" x2="0" y2="1">
      <stop stop-color="#35408f"/><stop offset=".4" stop-color="#e2738b"/><stop offset=".7" stop-color="#ffc57d"/>
    </linearGradient>
    <g id="land">
      <rect width="${width}" height="${shore}" fill="url(#sky)"/>
      <circle cx="400" cy="290" r="125" fill="#fff1c9" opacity=".18"/>
      <circle cx="400" cy="290" r="84" fill="#fff1c9"/>
      ${hills}
    </g>
    <use href="#land" transform="translate(0 ${shore * 1.5}) scale(1 -.5)"/>
    <rect y="${shore}" width="${width}" height="${height - shore}" fill="#27508f" opacity=".45"/>
    <path d="M700 682h110l-18 18h-76z" fill="#1d1533"/>
    <path d="M752 676V570l-48 106zM759 676v-82l42 82z" fill="#fff1c9"/>
  </svg>`;
  return sharp(Buffer.from(svg)).png().toBuffer();
}

/** Each wave is twice as quick as the last and half as high, which reads as rock. */
function ridge(colour: string, nearness: number): string {
  const points = Array.from({ length: width / 4 + 1 }, (_, at) => {
    const waves = [1, 2.1, 4.3, 8.9, 17].map(
      (pace) => Math.sin((at * pace) / 31 + nearness * 2.3 + pace) / pace,
    );
    const rise = waves.reduce((sum, wave) => sum + wave) * (44 - nearness * 9);
    return `${at * 4},${345 + nearness * 58 - rise}`;
  });
  return `<polygon points="0,${shore} ${points.join(' ')} ${width},${shore}" fill="${colour}"/>`;
}
