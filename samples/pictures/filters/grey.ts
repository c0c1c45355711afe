import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import sharp from 'sharp';
import { Filter } from '../contracts.js';

@Plug(Filter)
@PlugDisplayName('Grey')
@PlugDescription('Takes out the colour')
export default class Grey implements Filter {
  apply(png: Uint8Array): Promise<Uint8Array> {
    return sharp(png).greyscale().png().toBuffer();
  }
}
