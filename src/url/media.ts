import { MEDIUM } from './domains.ts';
import { percentEncode } from './parts.ts';

/** Medium's own page for an embed. It is the link of last resort when the embed's real URL is unknown. */
export function mediaUrl(id: string, origin = MEDIUM): string {
  return `${origin}/media/${percentEncode(id)}`;
}

export function parseMediaId(url: string): string | undefined {
  return /^https:\/\/medium\.com\/media\/([0-9a-f]{32})(?:\/href)?$/.exec(url)?.[1];
}
