import sharp from 'sharp';
import { messageOf, Refusal } from '../shared/refusal.js';

export const formats = ['png', 'jpeg'] as const;
export type Format = (typeof formats)[number];

const megapixels = 50;

/** Reads a PNG or a JPEG into the editor's own form: an upright PNG, which no step degrades. */
export async function decode(name: string, file: Uint8Array): Promise<Uint8Array> {
  try {
    const image = sharp(file, { limitInputPixels: megapixels * 1e6 });
    const { format } = await image.metadata();
    if (!formats.some((each) => each === format)) throw new Error(`its format is ${format}`);
    return await image.autoOrient().png().toBuffer();
  } catch (error) {
    const cure = `Choose a PNG or a JPEG of up to ${megapixels} megapixels.`;
    throw new Refusal(415, `${name} could not be opened: ${messageOf(error)}\n${cure}`);
  }
}

export async function encode(png: Uint8Array, format: Format): Promise<Buffer> {
  if (format === 'png') return Buffer.from(png);
  return sharp(png).flatten({ background: 'white' }).jpeg({ quality: 92 }).toBuffer();
}

export async function sizeOf(png: Uint8Array): Promise<{ width: number; height: number }> {
  const { width, height } = await sharp(png).metadata();
  return { width, height };
}

/** Passes a filter's result only if all of it can be read. */
export async function checkPng(result: unknown): Promise<Uint8Array> {
  if (!(result instanceof Uint8Array) || (await sharp(result).metadata()).format !== 'png') {
    throw new Error('it returned no PNG.');
  }
  await sharp(result).raw().toBuffer();
  return result;
}
