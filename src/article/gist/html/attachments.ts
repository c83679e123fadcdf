import { percentDecode } from '../../../url/parts.ts';
import type { PictureData } from '../picture.ts';

const DATA_URL = /^data:image\/(?:png|jpe?g|gif|webp);base64,/i;
/** As an <img>'s source, or as the destination of a Markdown image or reference. */
const DATA_URL_AS_SOURCE =
  /(?<=src=["']|\]\(|\]: <?)data:image\/(?:png|jpe?g|gif|webp);base64, ?[\w+/=]+(?=["')>]|\s*$)/gm;
/** A shorter one costs the parsers nothing, and may be quoted in code. */
const MIN_EXTRACTED_LENGTH = 1000;
const SCHEME = 'attachment:';

/** The pictures that a text holds itself: those pasted into a notebook's cell, and those in `data:` URLs. */
export class Attachments {
  readonly #byName: Map<string, PictureData>;

  constructor(pasted: ReadonlyMap<string, PictureData> = new Map()) {
    this.#byName = new Map(pasted);
  }

  /** Replaces each long `data:` URL with a name, since a parser would take seconds over megabytes of base64. */
  extractFrom(text: string): string {
    return text.replace(DATA_URL_AS_SOURCE, (url) => {
      if (url.length < MIN_EXTRACTED_LENGTH) return url;
      const name = `inline-picture-${this.#byName.size}`;
      this.#byName.set(name, url.replace(DATA_URL, ''));
      return SCHEME + name;
    });
  }

  /** Undefined if the URL does not refer to one of these pictures. */
  find(url: string): PictureData | undefined {
    if (DATA_URL.test(url)) return percentDecode(url.replace(DATA_URL, '')) || undefined;
    return url.startsWith(SCHEME) ? this.#byName.get(percentDecode(url.slice(SCHEME.length))) : undefined;
  }
}
