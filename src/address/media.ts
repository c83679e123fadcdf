import { MEDIUM } from './domains.ts';
import { encoded } from './parts.ts';

/** Medium's own page for an embed, which stands in where the embedded thing's address is not known. */
export function mediaOnMedium(id: string, origin = MEDIUM): string {
  return `${origin}/media/${encoded(id)}`;
}

export function mediaIdIn(address: string): string | undefined {
  return /^https:\/\/medium\.com\/media\/([0-9a-f]{32})(?:\/href)?$/.exec(address)?.[1];
}
